/** What differs from an earlier report. */
import type { Metric, WindowsData } from '../../windows-data.ts';
import { element } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';
import { listOf } from '../sections/list.ts';

type Comparison = NonNullable<WindowsData['comparison']>;
type Change = Comparison['changes'][number];

const LOOKS = { longer: { sign: '↑', colour: 'unproven' }, shorter: { sign: '↓', colour: 'safe' } };

export function changesOf(comparison: Comparison, metrics: readonly Metric[]): HTMLElement {
  const { changes, same, onlyBefore, onlyAfter } = comparison;
  const longer = changes.filter(({ change }) => change === 'longer');
  const shorter = changes.filter(({ change }) => change === 'shorter');
  const ofBoth = `${numeral(longer.length)} longer, ${numeral(shorter.length)} shorter, ${numeral(same)} the same`;
  return element(
    'section',
    { class: 'changes' },
    element('h2', {}, 'Changes since the earlier report'),
    element('p', { class: 'faint' }, `${ofBoth}; ${numeral(onlyAfter)} new and ${numeral(onlyBefore)} gone.`),
    changes.length > 0 && listOf([...longer, ...shorter], (change) => rowOf(change, metrics)),
  );
}

function rowOf(changed: Change, metrics: readonly Metric[]): HTMLElement {
  const { change, file, line, column, expression, before, after } = changed;
  const { sign, colour } = LOOKS[change];
  const differences = metrics
    .filter(({ key }) => before[key] !== after[key])
    .map(({ key, name }) => `${name} ${before[key]} → ${after[key]}`);
  return element(
    'div',
    { class: 'change' },
    element(
      'span',
      { class: `verdict ${colour}` },
      element('span', { class: 'sign', 'aria-hidden': true }, sign),
      change,
    ),
    element('span', { class: 'path' }, `${file}:${line}:${column}`),
    element('code', {}, expression),
    element('span', { class: 'length faint' }, differences.join(', ')),
  );
}
