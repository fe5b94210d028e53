import { element, fill } from '../shell/dom.ts';
import { detailOf } from './detail.ts';
import { mapPart } from './map.ts';
import { overviewOf } from './overview.ts';
import type { Place } from './report.ts';
import { fileOf } from './state.ts';
import type { Part, Store } from './store.ts';

/** The chosen place, or else the whole run. While a source has the middle of the page, the map is here. */
export function sidePane(store: Store): Part {
  const content = element('div', { class: 'detail' });
  const map = mapPart(store);
  let drawn: Place | undefined;
  const draw = (): void => {
    const { place } = store.focus;
    const top = place === drawn ? content.scrollTop : 0;
    drawn = place;
    fill(content, place ? detailOf(place, store) : overviewOf(store.report));
    map.node.hidden = !fileOf(store.focus);
    map.draw();
    content.scrollTop = top;
    if (store.focus.step) content.querySelector('[aria-current="step"]')?.scrollIntoView({ block: 'nearest' });
  };
  return { node: element('aside', { class: 'pane side', 'aria-label': 'Details' }, content, map.node), draw };
}
