import type { Sources } from './sources.ts';
import type { Paint } from './style.ts';
import { inert } from './visible.ts';

/** What a text report is laid out with. */
export interface Page {
  readonly paint: Paint;
  readonly sources: Sources;
  /** The columns that a code frame may fill. Prose is left to wrap. */
  readonly width: number;
}

/** Joins blocks of lines, with an empty line between them. */
export function joinBlocks(blocks: readonly (readonly string[])[]): string {
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => `${block.map(inert).join('\n')}\n`)
    .join('\n');
}
