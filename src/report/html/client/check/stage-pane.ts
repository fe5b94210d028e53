/** The middle of the page: the map or a source, under the path that leads to it. */
import { type Child, element, fill } from '../shell/dom.ts';
import { mapPart } from './map.ts';
import { sourcePart } from './source.ts';
import { fileOf } from './state.ts';
import type { Part, Store } from './store.ts';
import { folderAt, wayTo } from './tree.ts';
import { describe, tallyOf } from './verdicts.ts';

const NO_SOURCE =
  'This source is not in the report. It is a dependency, lies outside the project, or could not be read.';

export function stagePane(store: Store): Part & { readonly focusTarget: () => HTMLElement } {
  const head = element('nav', { class: 'pane-head crumbs', 'aria-label': 'Path' });
  const missing = element('p', { class: 'empty', tabindex: -1 }, NO_SOURCE);
  const [map, source] = [mapPart(store), sourcePart(store)];
  const current = (): HTMLElement => {
    const file = fileOf(store.focus);
    if (!file) return map.node;
    return file.source === undefined ? missing : source.node;
  };
  const draw = (): void => {
    fill(head, headOf(store));
    for (const node of [map.node, source.node, missing]) node.hidden = node !== current();
    map.draw();
    source.draw();
  };
  const node = element('section', { class: 'pane stage' }, head, map.node, source.node, missing);
  return { node, draw, focusTarget: current };
}

function headOf(store: Store): Child[] {
  const { tree } = store.selection;
  const file = fileOf(store.focus);
  const path = file?.path ?? store.focus.folder ?? tree.path;
  const way = wayTo(path, tree).filter((folder) => folder.path && (!file || path.startsWith(`${folder.path}/`)));
  const above = way.at(-1)?.path;
  const tally = file ? tallyOf(file.places) : folderAt(path, tree).tally;
  return [
    element('a', { href: store.linkTo({}) }, 'Map'),
    ...way.map((folder) => element('a', { class: 'path', href: store.linkTo({ folder: folder.path }) }, folder.name)),
    file && element('h2', { class: 'path', title: path }, above ? path.slice(above.length + 1) : path),
    Boolean(store.focus.skip) && element('h2', {}, 'the smaller entries'),
    element('span', { class: 'faint' }, describe(tally)),
  ];
}
