import type { Table } from '../model.ts';
import {
  arrayOf,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  keeping,
  type Members,
  pure,
  seldomNull,
  value,
} from '../rows.ts';

const SIGNAL = instanceOf('AbortSignal');
const PORT: Members = { postMessage: inspecting('void'), close: keeping('void') };

function keepingClass(name: string, parent: string | undefined, members: Members): Table {
  return defineClass(name, { construct: keeping(instanceOf(name)), parent, members });
}

/** The constructor of an event reads its options, and so runs their getters. */
function eventClass(name: string, parent: string | undefined, members: Members): Table {
  return defineClass(name, { construct: { ...keeping(instanceOf(name)), inspects: true }, parent, members });
}

export const UI_EVENTS = 'UIEvent MouseEvent PointerEvent WheelEvent KeyboardEvent FocusEvent InputEvent';

const MODIFIERS: Members = {
  ...each('altKey ctrlKey metaKey shiftKey', value('boolean')),
  getModifierState: pure('boolean'),
};
// A target may be an object of the project.
const RELATED: Members = { relatedTarget: { value: ['object', 'null'], when: 'when no other element is involved' } };

const INTERACTION: Table = {
  ...eventClass('UIEvent', 'Event', { detail: value('number') }),
  ...eventClass('MouseEvent', 'UIEvent', {
    ...MODIFIERS,
    ...RELATED,
    ...each('button buttons clientX clientY offsetX offsetY pageX pageY screenX screenY', value('number')),
  }),
  ...eventClass('PointerEvent', 'MouseEvent', { pointerId: value('number'), pointerType: value('string') }),
  ...eventClass('WheelEvent', 'MouseEvent', each('deltaMode deltaX deltaY deltaZ', value('number'))),
  ...eventClass('KeyboardEvent', 'UIEvent', {
    ...MODIFIERS,
    ...each('code key', value('string')),
    ...each('isComposing repeat', value('boolean')),
  }),
  ...eventClass('FocusEvent', 'UIEvent', RELATED),
  ...eventClass('InputEvent', 'UIEvent', {
    data: { value: ['string', 'null'], when: 'when the input adds no text' },
    inputType: value('string'),
  }),
};

export const WEB_EVENTS: Table = {
  ...INTERACTION,
  ...keepingClass('EventTarget', undefined, {
    ...each('addEventListener removeEventListener', keeping('void')),
    dispatchEvent: escaping('boolean'),
  }),
  ...eventClass('Event', undefined, {
    type: value('string'),
    ...each('eventPhase timeStamp', value('number')),
    // Null outside a dispatch. A target may be an object of the project.
    ...each('currentTarget target', seldomNull('object')),
    composedPath: pure(arrayOf('object')),
    ...each('bubbles cancelable composed defaultPrevented isTrusted', value('boolean')),
    ...each('preventDefault stopPropagation stopImmediatePropagation', pure('void')),
  }),
  ...eventClass('CustomEvent', 'Event', { detail: value('unknown') }),
  ...eventClass('MessageEvent', 'Event', {
    data: value('unknown'),
    ...each('lastEventId origin', value('string')),
    ports: value(arrayOf('object')),
  }),
  ...keepingClass('AbortController', undefined, { signal: value(SIGNAL), abort: escaping('void') }),
  ...defineClass('AbortSignal', {
    parent: 'EventTarget',
    statics: { abort: keeping(SIGNAL), any: { ...keeping(SIGNAL), iterates: true }, timeout: pure(SIGNAL) },
    members: {
      aborted: value('boolean'),
      reason: value('unknown'),
      throwIfAborted: { returns: ['void'], throws: true },
    },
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
