/** Why the measurements may be incomplete. */
import type { WindowsData } from '../../windows-data.ts';
import { element } from '../shell/dom.ts';
import { counted, prose } from '../shell/words.ts';
import { listOf } from './list.ts';

export function noticesOf({ warnings = [], run }: WindowsData): HTMLElement[] {
  const failure = run.exitCode === 0 ? [] : [`The run failed with status ${run.exitCode}.`];
  return [...failure, ...warnings.map((warning) => `Warning: ${warning}`)].map((text) =>
    element('p', { class: 'notice unproven' }, ...prose(text)),
  );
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
