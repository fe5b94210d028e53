/** Finds the scripts of a component. */
import type { Span } from '../../ir/program.ts';
import { attributeOf, type Framework, Malformed, type Markup, type Tag } from './markup.ts';

export type Lang = 'jsx' | 'ts' | 'tsx';

export interface Script extends Span {
  /** Whether it runs for each instance, and not once. */
  readonly isInstance: boolean;
  readonly lang: Lang;
  readonly src: string | undefined;
  /** With its tags. */
  readonly element: Span;
}

const LANGS = new Map<string, Lang>([
  ...['js', 'jsx', 'javascript', 'babel'].map((name) => [name, 'jsx'] as const),
  ...['ts', 'typescript'].map((name) => [name, 'ts'] as const),
  ['tsx', 'tsx'],
]);

/** Throws `Malformed`. */
export function scriptsIn({ tags }: Markup, framework: Framework): Script[] {
  const found = tags.filter(({ name, isTopLevel }) => name === 'script' && isTopLevel);
  const langs = found.map(langOf);
  // Svelte reads the whole file as TypeScript if one script says so.
  const shared = framework === 'svelte' ? langs.find((lang) => lang !== 'jsx') : undefined;
  const scripts = found.map((tag) => ({
    ...(tag.content ?? { start: tag.end, end: tag.end }),
    isInstance: framework === 'vue' ? attributeOf(tag, 'setup') !== undefined : !isSvelteModule(tag),
    lang: shared ?? langOf(tag),
    src: attributeOf(tag, 'src')?.value,
    element: tag,
  }));
  const extra = scripts.find(
    (it, index) => scripts.findIndex(({ isInstance }) => isInstance === it.isInstance) < index,
  );
  if (extra) throw new Malformed('a component can have only one script of this kind', extra.element.start);
  const merged = scripts.find(({ src }) => src !== undefined && framework === 'svelte');
  if (merged) throw new Malformed('a script with `src` needs a preprocessor', merged.element.start);
  return scripts;
}

const isSvelteModule = (tag: Tag): boolean =>
  attributeOf(tag, 'module') !== undefined || attributeOf(tag, 'context')?.value === 'module';

function langOf(tag: Tag): Lang {
  const type = attributeOf(tag, 'type')?.value?.endsWith('typescript') ? 'ts' : 'js';
  const name = attributeOf(tag, 'lang')?.value || type;
  const lang = LANGS.get(name.toLowerCase());
  if (!lang) throw new Malformed(`scripts in the language "${name}" are not read`, tag.start);
  return lang;
}

/** Spaces in place of all but the line breaks, so that offsets stay true. */
export const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));

export const onlyScript = (text: string, { start, end }: Span): string =>
  blank(text.slice(0, start)) + text.slice(start, end);

export function withoutScripts(text: string, scripts: readonly Script[]): string {
  return scripts.reduce(
    (rest, { element: { start, end } }) => rest.slice(0, start) + blank(rest.slice(start, end)) + rest.slice(end),
    text,
  );
}
