/** The long windows that have no proof. */
import type { TraceStep } from '../../../../rules/finding.ts';
import type { LongWindow, Metric } from '../../windows-data.ts';
import { labelOf } from '../check/verdicts.ts';
import { type Child, element } from '../shell/dom.ts';
import { numeral, prose } from '../shell/words.ts';
import { folded } from '../sections/folded.ts';
import { listOf } from '../sections/list.ts';
import { sourceOf } from '../sections/source.ts';

const FROM_LIBRARY = 'It is used as code without probes gave it, with no check.';
const BYPASSED = 'Some path to it passes none of the checks that the run saw.';

export function longWindowsOf(long: readonly LongWindow[], metrics: readonly Metric[]): HTMLElement {
  const order = 'The worst verdicts first, and of those the longest.';
  return element(
    'section',
    { class: 'long' },
    element('h2', {}, `Long windows without a proof: ${long.length > 0 ? numeral(long.length) : 'none'}`),
    long.length > 0 && element('p', { class: 'faint' }, order),
    long.length > 0 && listOf(long, (site) => folded(summaryOf(site), () => detailOf(site, metrics))),
  );
}

function summaryOf({ verdict, file, line, column, expression, inliningDepth, methodSet }: LongWindow): Child[] {
  const length =
    inliningDepth === 'library' ? "a library's value" : `inlining depth ${inliningDepth}, method set ${methodSet}`;
  return [
    labelOf(verdict),
    element('span', { class: 'path' }, `${file}:${line}:${column}`),
    element('code', {}, expression),
    element('span', { class: 'length faint' }, length),
  ];
}

function detailOf(site: LongWindow, metrics: readonly Metric[]): HTMLElement {
  const { verdict, way, source } = site;
  return element(
    'div',
    { class: 'detail' },
    factsOf(site, metrics),
    element(
      'div',
      { class: 'story' },
      way.length > 0 && element('ol', { class: 'way', 'aria-label': 'The way of the value' }, ...way.map(stepOf)),
      sourceOf(source, verdict),
      site.inliningDepth === 'library' && element('p', { class: 'notice' }, FROM_LIBRARY),
      site.bottlenecked === false && element('p', { class: 'notice' }, BYPASSED),
    ),
  );
}

function factsOf(site: LongWindow, metrics: readonly Metric[]): HTMLElement {
  const facts = [...metrics.map(({ key, name }) => [name, String(site[key])]), ['reason', site.reason]];
  const rows = facts.flatMap(([name, fact]) => [element('dt', {}, name), element('dd', {}, fact)]);
  return element('dl', { class: 'facts' }, ...rows);
}

function stepOf({ file, line, note }: TraceStep): HTMLElement {
  return element('li', {}, ...prose(note), ' ', element('span', { class: 'path faint' }, `${file}:${line}`));
}
