import type { Table } from '../model.ts';
import { defineClass, each, escaping, inspecting, instanceOf, keeping, type Members, pure, value } from '../rows.ts';

const SIGNAL = instanceOf('AbortSignal');
const PORT: Members = { postMessage: inspecting('void'), close: keeping('void') };

function keepingClass(name: string, parent: string | undefined, members: Members): Table {
  return defineClass(name, { construct: keeping(instanceOf(name)), parent, members });
}

export const WEB_EVENTS: Table = {
  ...keepingClass('EventTarget', undefined, {
    ...each('addEventListener removeEventListener', keeping('void')),
    dispatchEvent: escaping('boolean'),
  }),
  ...keepingClass('Event', undefined, {
    type: value('string'),
    timeStamp: value('number'),
    ...each('bubbles cancelable composed defaultPrevented isTrusted', value('boolean')),
    ...each('preventDefault stopPropagation stopImmediatePropagation', pure('void')),
  }),
  ...keepingClass('CustomEvent', 'Event', {}),
  ...keepingClass('AbortController', undefined, { signal: value(SIGNAL), abort: escaping('void') }),
  ...defineClass('AbortSignal', {
    parent: 'EventTarget',
    statics: { ...each('abort any', keeping(SIGNAL)), timeout: pure(SIGNAL) },
    members: { aborted: value('boolean'), throwIfAborted: { returns: ['void'], throws: true } },
  }),
  ...defineClass('DOMException', {
    construct: keeping(instanceOf('DOMException')),
    parent: 'Error',
    members: { code: value('number') },
  }),
  ...keepingClass('MessageChannel', undefined, each('port1 port2', value(instanceOf('MessagePort')))),
  ...defineClass('MessagePort', { parent: 'EventTarget', members: { ...PORT, start: pure('void') } }),
  ...keepingClass('BroadcastChannel', 'EventTarget', { ...PORT, name: value('string') }),
};
