/** Why the measurements may be incomplete. */
import type { WindowsData } from '../../windows-data.ts';
import { element } from '../shell/dom.ts';
import { counted } from '../shell/words.ts';
import { listOf } from '../sections/list.ts';
import { noticeOf, warningOf } from '../sections/notices.ts';

export function noticesOf({ warnings = [], run }: WindowsData): HTMLElement[] {
  const failure = run.exitCode === 0 ? [] : [`The run failed with status ${run.exitCode}.`];
  return [...failure.map(noticeOf), ...warnings.map(warningOf)];
}

export function skippedOf(skipped: WindowsData['skipped']): HTMLElement {
  const list = listOf(skipped, ({ file, reason }) =>
    element('div', {}, element('span', { class: 'path' }, file), element('span', { class: 'faint' }, reason)),
  );
  return element(
    'section',
    { class: 'skipped' },
    element('h2', {}, `Skipped ${counted(skipped.length, 'file')}`),
    list,
  );
}
