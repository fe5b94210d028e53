/** The positions in the text of a stack trace. */
import type { SourceMap } from 'node:module';
import { isAbsolute } from 'node:path';

const { fileURLToPath } = process.getBuiltinModule('node:url');

export interface Spot {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

const ENTRY = /^(\s+at (?:async )?(?:.*? \()??)((?:file:\/\/|\/|[A-Za-z]:\\).*):(\d+):(\d+)(\)?)$/gm;

/** Those that lie in files, the innermost first. */
export function spotsIn(stack: string): Spot[] {
  const spots: Spot[] = [];
  mapSpots(stack, (spot) => void spots.push(spot));
  return spots;
}

/** An entry stays as it is where `change` gives nothing. */
export function mapSpots(stack: string, change: (spot: Spot) => Spot | undefined): string {
  return stack.replace(ENTRY, (entry, before: string, url: string, line: string, column: string, after: string) => {
    const path = before.includes('eval at ') ? undefined : pathOf(url);
    const spot = path === undefined ? undefined : change({ path, line: Number(line), column: Number(column) });
    return spot ? `${before}${spot.path}:${spot.line}:${spot.column}${after}` : entry;
  });
}

/** The file that a script's name stands for, if any. */
export function pathOf(name: string): string | undefined {
  if (!name.startsWith('file:')) return isAbsolute(name) ? name : undefined;
  try {
    return fileURLToPath(name);
  } catch {
    return undefined;
  }
}

/** As a stack trace has it: the start of the mapping that covers the spot. The path is as the map names it. */
export function originIn(map: SourceMap, { line, column }: Spot): Spot | undefined {
  const entry = map.findEntry(line - 1, column - 1);
  if (!('originalLine' in entry)) return undefined;
  return { path: entry.originalSource, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
}
