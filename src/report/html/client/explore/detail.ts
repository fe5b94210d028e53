/** What a failure opens to. Its texts are the app's, so a backtick in them marks no code. */
import type { ShownFailure, ShownRequest } from '../../explore-data.ts';
import { noticeOf } from '../sections/notices.ts';
import { sourceOf } from '../sections/source.ts';
import { type Child, element } from '../shell/dom.ts';
import { copyButtonFor } from './copy.ts';
import { LOOKS } from './kinds.ts';

export function detailOf(failure: ShownFailure): HTMLElement {
  const { kind, file, message, source, requests, conditions, excerpt, curl, replayed, test } = failure;
  return element(
    'div',
    { class: 'detail' },
    !replayed && noticeOf('It has been neither minimised nor replayed.'),
    element(
      'dl',
      { class: 'facts' },
      ...part('Message', element('div', { class: 'message' }, ...linesOf(message))),
      ...part('Source', file !== undefined && sourceOf(source, LOOKS[kind].colour)),
      ...part('In the page', excerpt !== undefined && element('div', { class: 'source excerpt' }, ...linesOf(excerpt))),
      ...part('Requests', requests.length > 0 && element('ol', { class: 'requests' }, ...requests.map(requestOf))),
      ...part('It needs', conditions.length > 0 && conditionsOf(conditions)),
      ...part('To see it again', commandOf(curl)),
      ...part('Failing test', test !== undefined && element('span', { class: 'path test' }, test)),
    ),
  );
}

function part(name: string, content: Child): HTMLElement[] {
  return content ? [element('dt', {}, name), element('dd', {}, content)] : [];
}

/** A line break would otherwise be spelt out, as any control is. */
function linesOf(text: string): HTMLElement[] {
  return text.split(/\r?\n/).map((line) => element('div', { class: 'code' }, line));
}

function requestOf({ method, url, headers, body }: ShownRequest): HTMLElement {
  const request = element(
    'div',
    { class: 'source' },
    element('div', { class: 'code' }, element('strong', {}, method), ` ${url}`),
    ...Object.entries(headers).map(([name, value]) => element('div', { class: 'code faint' }, `${name}: ${value}`)),
    body && element('div', { class: 'body' }, ...linesOf(body.replace(/\r\n$/, ''))),
  );
  return element('li', {}, request);
}

function conditionsOf(conditions: readonly string[]): HTMLElement {
  const items = conditions.map((condition) => element('li', {}, element('code', {}, condition)));
  return element('ul', { class: 'conditions' }, ...items);
}

function commandOf(curl: string): HTMLElement {
  const shown = element('div', { class: 'source curl' }, ...linesOf(curl));
  return element('div', { class: 'command' }, shown, copyButtonFor(curl, shown));
}
