// These searches work on text, so that they also serve files that cannot be parsed. They may find too much.

// Only at the start of a line, where it is unlikely to be part of a string.
const COMMENT = /^[ \t]*\/(?:\/.*|\*[^]*?\*\/)/;
const IMPORT = /\b(?:from|import|require)\s*(?:\(\s*(?:\/\*.*?\*\/\s*)?)?['"`]([^'"`\n]+)['"`](\s*\+)?/;
const IMPORT_OUTSIDE_COMMENTS = new RegExp(`${COMMENT.source}|${IMPORT.source}`, 'gm');
const GLOB_IMPORT = /\b(?:import\.meta\.glob\w*|require\.context)\s*(?:<[^(\n]*>)?\(\s*\[?\s*['"`]([^'"`\n*{]+)/g;
const QUOTED_PATH = /['"`](\.{1,2}\/[^'"`\n]*)['"`]/g;
const SRC_ATTRIBUTE = /\bsrc\s*=\s*['"]?([^'"\s>]+)/gi;

export interface Imports {
  readonly specifiers: readonly string[];
  /** How computed specifiers begin: `./rules/` for `require('./rules/' + name)`. */
  readonly prefixes: readonly string[];
}

export function importsIn(text: string): Imports {
  const specifiers = new Set<string>();
  const prefixes = new Set(captures(text, GLOB_IMPORT));
  for (const [, written, concatenated] of text.matchAll(IMPORT_OUTSIDE_COMMENTS)) {
    if (written === undefined) continue;
    const [start = ''] = written.split('${');
    (concatenated || start !== written ? prefixes : specifiers).add(start);
  }
  return { specifiers: [...specifiers], prefixes: [...prefixes].filter((prefix) => prefix.includes('/')) };
}

export function quotedPathsIn(text: string): string[] {
  return captures(text, QUOTED_PATH);
}

export function scriptUrlsIn(text: string): string[] {
  return captures(text, SRC_ATTRIBUTE).map((url) => url.replace(/[?#].*/, ''));
}

export function isRelative(specifier: string): boolean {
  return /^\.{1,2}(?:\/|$)/.test(specifier);
}

/** Whether no package can have such a name. */
export function isAlias(specifier: string): boolean {
  return /^(?:@\/|[~$#]|@[\w-]+$)/.test(specifier);
}

function captures(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].flatMap((match) => match[1] ?? []);
}
