import { button, type Child, element } from '../shell/dom.ts';
import { counted, prose } from '../shell/words.ts';
import { moveInTrace } from './moves.ts';
import { type Place, positionOf, type Step } from './report.ts';
import type { Store } from './store.ts';
import { labelOf, SIGNS } from './verdicts.ts';

const EVIDENCE = {
  reinforced: 'reinforced',
  exercised: 'exercised, with no clue',
  'not-reached': 'not reached in the run',
} as const;

export function detailOf(place: Place, store: Store): Child[] {
  return [
    element('h2', {}, labelOf(place.verdict), element('span', { class: 'path' }, positionOf(place))),
    element('p', { class: 'message' }, ...prose(place.message)),
    place.hint && element('p', { class: 'notice' }, ...prose(place.hint)),
    factsOf(place),
    place.trace.length > 0 && traceOf(place, store),
  ];
}

function factsOf({ rule, reason, certainty, evidence, counts }: Place): HTMLElement {
  const wasRun = counts && evidence !== 'not-reached';
  const facts = {
    Rule: rule,
    Reason: reason,
    Certainty: certainty,
    Evidence: evidence && EVIDENCE[evidence],
    Counts: wasRun && `run ${counted(counts.runs, 'time')}, ${counted(counts.clues, 'clue')}`,
  };
  const rows = Object.entries(facts).flatMap(([name, fact]) =>
    fact ? [element('dt', {}, name), element('dd', {}, fact)] : [],
  );
  return element('dl', { class: 'facts' }, ...rows);
}

function traceOf(place: Place, store: Store): HTMLElement {
  const steps = place.trace.map((each, index) => stopOf(each, index + 1, store));
  const last = { ...place, note: place.value ? `it is used here, and can be ${place.value}` : 'the place itself' };
  const head = element(
    'div',
    { class: 'trace-head' },
    element('h3', {}, 'Trace'),
    button({ 'data-focus': 'previous' }, () => moveInTrace(store, -1), 'Previous'),
    button({ 'data-focus': 'next' }, () => moveInTrace(store, 1), store.focus.step ? 'Next' : 'First step'),
  );
  return element('section', {}, head, element('ol', { class: 'trace' }, ...steps, stopOf(last, undefined, store)));
}

function stopOf({ file, line, note }: Step, step: number | undefined, store: Store): HTMLElement {
  const { place, step: current } = store.focus;
  const href = store.linkTo({ place, step });
  const label = step === undefined ? place && SIGNS[place.verdict] : String(step);
  const link = element(
    'a',
    { href, 'aria-current': step === current ? 'step' : undefined, 'data-focus': `step ${step}` },
    element('span', { class: step === undefined ? `number ${place?.verdict}` : 'number' }, label),
    element('span', {}, ...prose(note)),
    element('span', { class: 'path faint' }, `${file.path}:${line}`, file.source === undefined && ' (no source)'),
  );
  return element('li', {}, link);
}
