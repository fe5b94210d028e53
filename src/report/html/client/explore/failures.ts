/** The list of failures. */
import type { ShownFailure } from '../../explore-data.ts';
import { folded } from '../sections/folded.ts';
import { listOf } from '../sections/list.ts';
import { type Child, element } from '../shell/dom.ts';
import { counted, numeral } from '../shell/words.ts';
import { detailOf } from './detail.ts';
import { LOOKS } from './kinds.ts';

const NONE = 'No request made the app crash, fail, hang or write malformed HTML.';
const ORDER = 'The worst kinds first. Those of one statement count as one.';

export function failuresOf(failures: readonly ShownFailure[]): HTMLElement {
  const hasAny = failures.length > 0;
  return element(
    'section',
    { class: 'failures' },
    element('h2', {}, `Failures: ${hasAny ? numeral(failures.length) : 'none'}`),
    element('p', { class: hasAny ? 'faint' : 'notice safe' }, hasAny ? ORDER : NONE),
    hasAny && listOf(failures, (failure) => folded(summaryOf(failure), () => detailOf(failure))),
  );
}

function summaryOf({ kind, file, line, message, count }: ShownFailure): Child[] {
  const { sign, colour } = LOOKS[kind];
  return [
    element(
      'span',
      { class: `verdict ${colour}` },
      element('span', { class: 'sign', 'aria-hidden': true }, sign),
      kind,
    ),
    file !== undefined && line !== undefined && element('span', { class: 'path' }, `${file}:${line}`),
    element('span', { class: 'gist' }, message.split(/\r?\n/, 1)[0]),
    element('span', { class: 'length faint' }, `seen ${counted(count, 'time')}`),
  ];
}
