import { element, fill, keepingFocus } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';
import { isActive } from './filter.ts';
import type { Box } from './squarify.ts';
import { fileOf } from './state.ts';
import type { Part, Store } from './store.ts';
import { type Tile, tilesOf } from './tiles.ts';
import { folderAt } from './tree.ts';
import { describe, sharesOf, SIGNS, type Tally } from './verdicts.ts';

/** In pixels. */
const SMALLEST_NAMED = { width: 44, height: 20 };

/** The folder in focus, or the whole project if the focus is on a file. */
export function mapPart(store: Store): Part {
  const node = element('nav', { class: 'map', 'aria-label': 'Map', tabindex: -1 });
  const draw = (): void => fill(node, node.clientWidth > 0 ? contentOf(store, node) : []);
  new ResizeObserver(() => keepingFocus(draw, () => node)).observe(node);
  return { node, draw };
}

function contentOf(store: Store, { clientWidth: width, clientHeight: height }: HTMLElement): HTMLElement[] {
  const { folder: path = '', skip = 0 } = store.focus;
  const folder = folderAt(path, store.selection.tree);
  if (folder.size === 0) {
    return [element('p', { class: 'empty' }, isActive(store.filter) ? 'No place matches.' : 'No place is listed.')];
  }
  const tiles = tilesOf(folder, { x: 0, y: 0, width, height }, skip < folder.entries.length ? skip : 0);
  return tiles.map((tile) => tileOf(tile, store));
}

function tileOf(tile: Tile, store: Store): HTMLElement {
  const { entry, box, isOpen } = tile;
  const href = store.linkTo(tile.target);
  const title = `${entry.path || entry.name}: ${describe(entry.tally)}`;
  const isNamed = box.width >= SMALLEST_NAMED.width && box.height >= SMALLEST_NAMED.height;
  const link = element(
    'a',
    {
      class: isOpen ? 'folder' : 'tile',
      href,
      title,
      'aria-label': title,
      'aria-current': isCurrent(tile, store),
      // The same tile of the other map must not inherit the focus.
      'data-focus': `${fileOf(store.focus) ? 'side' : 'stage'} ${href}`,
    },
    !isOpen && sharesOf(entry.tally),
    isNamed && element('span', { class: 'name' }, entry.entries.length > 0 ? `${entry.name}/` : entry.name),
    !isOpen && flagOf(entry.tally, box.width >= SMALLEST_NAMED.width),
  );
  Object.assign(link.style, edgesOf(box));
  return link;
}

function isCurrent({ covers, isOpen }: Tile, { focus }: Store): boolean {
  const file = fileOf(focus);
  return !isOpen && file !== undefined && covers.some(({ path }) => `${file.path}/`.startsWith(`${path}/`));
}

/** Edges are rounded, and not sizes, so that neighbours meet. */
function edgesOf({ x, y, width, height }: Box): Record<string, string> {
  const [left, top] = [Math.round(x), Math.round(y)];
  const [right, bottom] = [Math.round(x + width), Math.round(y + height)];
  return { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px` };
}

/** One report among a thousand places is too small a share to be seen. */
function flagOf({ confirmed, likely }: Tally, isWide: boolean): HTMLElement | undefined {
  if (confirmed + likely === 0) return undefined;
  const worst = confirmed > 0 ? 'confirmed' : 'likely';
  return element('span', { class: `flag ${worst}` }, SIGNS[worst], isWide && ` ${numeral(confirmed + likely)}`);
}
