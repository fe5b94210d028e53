/** A template is on no stack. EJS and Pug put its place and an excerpt in front of the message, once for each include. */

export interface TemplateError {
  readonly path: string;
  readonly line: number;
  readonly message: string;
}

const PREFACE = /^(\w+: )?(.+?):(\d+)(?::\d+)?\n(?:(?:[ >]*\d+\|.*|-*\^)\r?\n)+\n/;

/** The innermost template's. */
export function templateErrorIn(message: string): TemplateError | undefined {
  const [preface, name = '', path = '', line] = PREFACE.exec(message) ?? [];
  if (preface === undefined) return undefined;
  const rest = name + message.slice(preface.length);
  return templateErrorIn(rest) ?? { path, line: Number(line), message: rest };
}
