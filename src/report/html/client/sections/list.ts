import { button, element, fill } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';

const FIRST = 100;
/** Thousands of rows at once would hold up the page for seconds. */
const FURTHER = 500;

/** A list that grows on request. Its rows differ in height, which `Rows` does not allow. */
export function listOf<Item>(items: readonly Item[], rowOf: (item: Item) => HTMLElement): HTMLElement {
  const list = element('ol', { class: 'entries' });
  const extend = (count: number): Element | undefined => {
    const shown = list.childElementCount;
    for (const item of items.slice(shown, shown + count)) list.append(element('li', {}, rowOf(item)));
    const left = items.length - list.childElementCount;
    more.hidden = left === 0;
    fill(more, [`Show more (${numeral(left)} left)`]);
    return list.children[shown];
  };
  // The button moves out of sight or goes, so the focus is put where the reading goes on.
  const more = button({ class: 'more' }, () => focusIn(extend(FURTHER)));
  extend(FIRST);
  return element('div', {}, list, more);
}

/** Moves the focus among the folded rows in `section`. The button after the last is a stop too, since it leads to the rest. */
export function moveInList(section: string, direction: 1 | -1): void {
  const stops = [...document.querySelectorAll<HTMLElement>(`${section} :is(summary, .more:not([hidden]))`)];
  // The focus may be on something that an open row holds.
  const current = stops.findIndex((stop) => (stop.closest('li') ?? stop).contains(document.activeElement));
  stops[current < 0 ? 0 : current + direction]?.focus();
}

function focusIn(row: Element | undefined): void {
  if (!(row instanceof HTMLElement)) return;
  const summary = row.querySelector('summary');
  if (!summary) row.tabIndex = -1;
  (summary ?? row).focus();
}
