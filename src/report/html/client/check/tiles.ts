/** Lays out the map. The room limits the number of tiles, whatever the size of the project. */
import { counted } from '../shell/words.ts';
import { entry as entryAt } from './report.ts';
import { type Box, squarify } from './squarify.ts';
import type { Focus } from './state.ts';
import type { Entry } from './tree.ts';
import { sumOf, totalOf } from './verdicts.ts';

export interface Tile {
  readonly entry: Entry;
  /** The files and folders that it stands for. */
  readonly covers: readonly Entry[];
  readonly box: Box;
  readonly target: Focus;
  /** For a folder whose entries have tiles of their own, inside its box. */
  readonly isOpen: boolean;
}

/** In pixels. */
const SMALLEST_AREA = 600;
const SMALLEST_OPEN = { width: 90, height: 70 };
const HEADING = 20;
const MARGIN = 3;

export function tilesOf(folder: Entry, box: Box, skip = 0): Tile[] {
  const shown = shownOf(folder, box, skip).sort((a, b) => b.entry.size - a.entry.size);
  const sizes = shown.map(({ entry }) => entry.size);
  return squarify(sizes, box).flatMap((inner, index) => {
    const tile = entryAt(shown, index);
    const isRoomy = inner.width >= SMALLEST_OPEN.width && inner.height >= SMALLEST_OPEN.height;
    const isOpen = isRoomy && tile.entry.entries.length > 0;
    return [{ ...tile, box: inner, isOpen }, ...(isOpen ? tilesOf(tile.entry, insideOf(inner)) : [])];
  });
}

/** Entries that are too small to see share one tile, which opens a map of them alone. */
function shownOf(folder: Entry, box: Box, skip: number): Omit<Tile, 'box' | 'isOpen'>[] {
  const entries = folder.entries.slice(skip);
  const room = roomFor(entries, box);
  const alone = entries.map((entry) => ({ entry, covers: [entry], target: targetOf(entry) }));
  const rest = entries.slice(room);
  if (rest.length < 2) return alone;
  const target = { folder: folder.path, skip: skip + room };
  return [...alone.slice(0, room), { entry: restOf(rest), covers: rest, target }];
}

/** How many entries get a tile of their own. Some always do, so that opening the rest makes headway. */
function roomFor(entries: readonly Entry[], { width, height }: Box): number {
  const most = (width * height) / SMALLEST_AREA;
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  const large = entries.filter(({ size }) => (size / total) * most >= 1).length;
  return large > 0 ? large : Math.ceil(most / 4);
}

function targetOf({ file, path }: Entry): Focus {
  return file ? { file } : { folder: path };
}

function restOf(entries: readonly Entry[]): Entry {
  const tally = sumOf(entries.map((entry) => entry.tally));
  return { name: `+${counted(entries.length, 'other')}`, path: '', tally, size: totalOf(tally), entries: [] };
}

function insideOf({ x, y, width, height }: Box): Box {
  return { x: x + MARGIN, y: y + HEADING, width: width - 2 * MARGIN, height: height - HEADING - MARGIN };
}
