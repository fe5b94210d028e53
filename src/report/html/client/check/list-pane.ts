import { button, type Child, element, fill } from '../shell/dom.ts';
import { Rows } from '../shell/rows.ts';
import { counted, prose } from '../shell/words.ts';
import { isActive, NO_FILTER } from './filter.ts';
import { moveInList } from './moves.ts';
import { entry, positionOf } from './report.ts';
import type { Part, Selection, Store } from './store.ts';
import { nameOf } from './tree.ts';
import { labelOf, tallyOf } from './verdicts.ts';

const ROW_HEIGHT = 76;
const CHOSEN = 'chosen-place';

export function listPane(store: Store): Part {
  const head = element('div', { class: 'pane-head' });
  const empty = element('div', { class: 'empty' });
  const rows = new Rows(ROW_HEIGHT, { role: 'listbox', 'aria-label': 'Places', 'aria-activedescendant': CHOSEN });
  rows.node.addEventListener('keydown', (event) => {
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    moveInList(store, event.key === 'ArrowDown' ? 1 : -1);
  });
  let drawn: Selection | undefined;
  const draw = (): void => {
    const { list } = store.selection;
    fill(head, headOf(store));
    fill(empty, list.length === 0 ? excuseOf(store) : []);
    empty.hidden = list.length > 0;
    rows.node.hidden = list.length === 0;
    if (drawn !== store.selection) rows.node.scrollTop = 0;
    drawn = store.selection;
    const chosen = list.findIndex(({ place }) => place === store.focus.place);
    rows.show(list.length, (index) => rowOf(index, store), chosen < 0 ? undefined : chosen);
  };
  return { node: element('section', { class: 'pane list' }, head, empty, rows.node), draw };
}

function headOf({ filter, selection: { list }, report: { causes } }: Store): Child[] {
  if (isActive(filter)) return [element('h2', {}, counted(list.length, 'place'))];
  return [
    element('h2', {}, counted(list.length, 'report')),
    causes.length < list.length && element('span', { class: 'faint' }, `from ${counted(causes.length, 'cause')}`),
  ];
}

function excuseOf(store: Store): Child[] {
  if (isActive(store.filter))
    return ['No place matches.', button({}, () => store.narrow(NO_FILTER), 'Clear the filters')];
  const { unproven } = tallyOf(store.report.places);
  const listUnproven = (): void => store.narrow({ ...NO_FILTER, verdicts: ['unproven'] });
  return [
    'Nothing to report.',
    unproven > 0 && button({}, listUnproven, `List ${counted(unproven, 'unproven place')}`),
  ];
}

function rowOf(index: number, store: Store): HTMLElement {
  const { list } = store.selection;
  const { place, follows } = entry(list, index);
  const isChosen = place === store.focus.place;
  const position = element('span', { class: 'path' }, `${nameOf(place.file.path)}:${place.line}`);
  const row = element(
    'div',
    {
      class: follows ? 'item follows' : 'item',
      id: isChosen ? CHOSEN : undefined,
      title: positionOf(place),
      role: 'option',
      'aria-selected': isChosen,
      'aria-posinset': index + 1,
      'aria-setsize': list.length,
    },
    element('div', {}, labelOf(place.verdict), position, follows && element('span', { class: 'faint' }, 'same cause')),
    element('p', {}, ...prose(place.message)),
  );
  row.addEventListener('click', () => store.show({ place }));
  return row;
}
