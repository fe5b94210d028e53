/** The positions in the text of a stack trace. */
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
