import type { Verdict } from '../../../../rules/finding.ts';
import { button, element, fill } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';
import { isActive, NO_FILTER, testOf, toggled } from './filter.ts';
import type { Place } from './report.ts';
import type { Part, Selection, Store } from './store.ts';
import { labelOf, MEANINGS, tallyOf, VERDICTS } from './verdicts.ts';

export function filterBar(store: Store): Part & { readonly focusSearch: () => void } {
  const search = searchBox(store);
  const parts = [verdictChips(store), menuOf('rule', store), menuOf('reason', store), search, clearButton(store)];
  let drawn: Selection | undefined;
  return {
    node: element('div', { class: 'toolbar', role: 'search' }, ...parts.map(({ node }) => node)),
    focusSearch: () => search.node.focus(),
    draw() {
      if (drawn === store.selection) return;
      drawn = store.selection;
      for (const part of parts) part.draw();
    },
  };
}

/** Each count says how many places a choice would leave, given the other choices. */
function verdictChips(store: Store): Part {
  const node = element('div', { class: 'chips', role: 'group', 'aria-label': 'Verdict' });
  const chipOf = (verdict: Verdict, count: number): HTMLElement =>
    button(
      { title: MEANINGS[verdict], 'aria-pressed': store.filter.verdicts.includes(verdict), 'data-focus': verdict },
      () => store.narrow(toggled(store.filter, verdict)),
      labelOf(verdict),
      ` ${numeral(count)}`,
    );
  const draw = (): void => {
    const tally = tallyOf(store.report.places.filter(testOf({ ...store.filter, verdicts: [] })));
    const chips = VERDICTS.map((verdict) => chipOf(verdict, tally[verdict]));
    fill(node, chips);
  };
  return { node, draw };
}

function menuOf(field: 'rule' | 'reason', store: Store): Part {
  const node = element('select', { 'aria-label': field });
  node.addEventListener('change', () => store.narrow({ ...store.filter, [field]: node.value }));
  const draw = (): void => {
    const chosen = store.filter[field];
    const counts = countBy(field, store.report.places.filter(testOf({ ...store.filter, [field]: '' })));
    const options = [...new Set([...counts.keys(), chosen])]
      .filter((value) => value !== '')
      .sort()
      .map((value) => element('option', { value }, `${value} (${numeral(counts.get(value) ?? 0)})`));
    fill(node, [element('option', { value: '' }, `Any ${field}`), ...options]);
    node.value = chosen;
  };
  return { node, draw };
}

function countBy(field: 'rule' | 'reason', places: readonly Place[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const place of places) counts.set(place[field], (counts.get(place[field]) ?? 0) + 1);
  return counts;
}

function searchBox(store: Store): Part {
  const node = element('input', { type: 'search', placeholder: 'Path or message', 'aria-label': 'Path or message' });
  node.addEventListener('input', () => store.narrow({ ...store.filter, text: node.value }));
  node.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter' || key === 'Escape') node.blur();
  });
  const draw = (): void => {
    if (node.value !== store.filter.text) node.value = store.filter.text;
  };
  return { node, draw };
}

function clearButton(store: Store): Part {
  const node = button({}, () => store.narrow(NO_FILTER), 'Clear');
  return { node, draw: () => (node.hidden = !isActive(store.filter)) };
}
