import type { RunInfo, Verdict } from '../../../../rules/finding.ts';
import { type Child, element } from '../shell/dom.ts';
import { counted, numeral, prose } from '../shell/words.ts';
import type { Report } from './report.ts';
import { labelOf, MEANINGS, sharesOf, totalOf, verdictsIn } from './verdicts.ts';

const MOST_SKIPPED = 200;

export function overviewOf({ summary, places, skipped, warnings = [], run }: Report): Child[] {
  const total = totalOf(summary);
  const part = `This page lists ${numeral(places.length)} of them. The map and the filters know no others.`;
  return [
    element('h2', {}, `Checked ${counted(total, 'place')} in ${counted(summary.files, 'file')}`),
    places.length < total && element('p', { class: 'notice' }, part),
    ...warnings.map((warning) => element('p', { class: 'notice unproven' }, 'Warning: ', ...prose(warning))),
    total > 0 && sharesOf(summary),
    element('ul', { class: 'legend' }, ...verdictsIn(summary).map((verdict) => legendOf(verdict, summary[verdict]))),
    run && runOf(run),
    skipped.length > 0 && skippedOf(skipped),
  ];
}

function legendOf(verdict: Verdict, count: number): HTMLElement {
  return element(
    'li',
    {},
    labelOf(verdict),
    element('span', { class: 'path' }, 'a.', element('span', { class: `mark ${verdict}` }, 'name')),
    element('b', {}, numeral(count)),
    element('span', { class: 'faint' }, MEANINGS[verdict]),
  );
}

function runOf({ exitCode, loaded, instrumented }: RunInfo): HTMLElement {
  const ending = exitCode === 0 ? 'passed' : `failed with status ${exitCode}`;
  const text = `The run ${ending}, and loaded ${numeral(loaded)} of ${counted(instrumented, 'instrumented file')}.`;
  return element('p', { class: exitCode === 0 ? 'notice safe' : 'notice unproven' }, text);
}

function skippedOf(skipped: Report['skipped']): HTMLElement {
  const rows = skipped
    .slice(0, MOST_SKIPPED)
    .map(({ file, reason }) =>
      element('li', {}, element('div', { class: 'path' }, file), element('div', { class: 'faint' }, reason)),
    );
  const rest = skipped.length - rows.length;
  return element(
    'ul',
    { class: 'skipped' },
    element('li', {}, element('h3', {}, `Skipped ${counted(skipped.length, 'file')}`)),
    ...rows,
    rest > 0 && element('li', {}, ...prose(`and ${numeral(rest)} more, which \`--format json\` lists`)),
  );
}
