import { TYPED_ARRAYS } from './core/binary.ts';
import type { Table } from './model.ts';
import {
  builtin,
  builtins,
  DYNAMIC,
  each,
  escaping,
  inspecting,
  instanceOf,
  promiseOf,
  pure,
  throwing,
  value,
} from './rows.ts';
import { TIMER_FUNCTIONS } from './node/timers.ts';
import { UI_EVENTS } from './web/events.ts';
import { WEB_STREAM_CLASSES } from './web/streams.ts';
import { WINDOW_MEMBERS } from './web/window.ts';

export const GLOBALS: Table = {
  globalThis: {
    others: ['outside'],
    members: {
      ...each('globalThis global window self', builtin('globalThis')),
      ...builtins(
        `Object Function Proxy Reflect Array String RegExp Number Boolean BigInt Symbol Math Date JSON Intl Promise
         Map Set WeakMap WeakSet WeakRef FinalizationRegistry Iterator
         Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError
         ArrayBuffer SharedArrayBuffer DataView Atomics ${TYPED_ARRAYS}`,
      ),
      ...builtins('process Buffer console performance crypto'),
      ...builtins(
        `URL URLSearchParams TextEncoder TextDecoder Blob File Headers Request Response FormData
         Event CustomEvent EventTarget AbortController AbortSignal DOMException MessageChannel MessagePort
         BroadcastChannel PerformanceObserver MessageEvent ${UI_EVENTS} ${WEB_STREAM_CLASSES}`,
      ),
      ...WINDOW_MEMBERS,
      WebAssembly: value('object'),
      fetch: escaping(promiseOf(instanceOf('Response'))),
      structuredClone: { ...inspecting('unknown'), throws: true },
      ...each('NaN Infinity', value('number')),
      undefined: value('void'),
      eval: DYNAMIC,
      ...each('parseInt parseFloat', pure('number')),
      ...each('isNaN isFinite', pure('boolean')),
      ...each('escape unescape', pure('string')),
      ...each('encodeURI encodeURIComponent decodeURI decodeURIComponent atob btoa', throwing('string')),
      ...TIMER_FUNCTIONS,
      queueMicrotask: { returns: ['void'], calls: [{ callee: 0, with: [], later: true }] },
    },
  },
};
