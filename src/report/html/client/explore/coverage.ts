/** How much of each file the search has run. */
import type { FileCoverage } from '../../explore-data.ts';
import { listOf } from '../sections/list.ts';
import { element } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';

export function coverageOf(files: readonly FileCoverage[]): HTMLElement {
  return element(
    'section',
    { class: 'coverage' },
    element('h2', {}, 'Lines run, by file'),
    element('p', { class: 'faint' }, 'Of the lines on which a statement begins. The least covered first.'),
    listOf(files, rowOf),
  );
}

function rowOf({ file, covered, all }: FileCoverage): HTMLElement {
  const share = (100 * covered) / all;
  const filled = element('span');
  filled.style.width = `${share}%`;
  return element(
    'div',
    {},
    element('span', { class: 'bar', 'aria-hidden': true }, filled),
    // Rounded down, so that 100% means every line.
    element('span', { class: 'share' }, `${Math.floor(share)}%`),
    element('span', { class: 'tally faint' }, `${numeral(covered)} of ${numeral(all)}`),
    element('span', { class: 'path' }, file),
  );
}
