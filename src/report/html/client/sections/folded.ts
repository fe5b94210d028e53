import { type Child, element } from '../shell/dom.ts';

/** What is folded away is made when it is first opened, which for most never happens. */
export function folded(summary: readonly Child[], contentOf: () => HTMLElement): HTMLElement {
  const details = element('details', {}, element('summary', {}, ...summary));
  details.addEventListener('toggle', () => details.append(contentOf()), { once: true });
  return details;
}
