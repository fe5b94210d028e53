import type { Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  DATA,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  keeping,
  NOT_NULL,
  promiseOf,
  pure,
  value,
} from '../rows.ts';

export const EMITTER = 'node:events';

const EMITTER_CLASS = defineClass(EMITTER, {
  call: keeping('void'),
  construct: keeping(instanceOf(EMITTER)),
  // An emitter has no other members of its own, so any other was put there by outside code.
  others: ['outside'],
  statics: {
    EventEmitter: builtin(EMITTER),
    once: escaping(promiseOf(arrayOf('unknown'))),
    ...each('on addAbortListener', escaping('object')),
    getEventListeners: escaping(arrayOf('object')),
    ...each('getMaxListeners listenerCount', escaping('number')),
    setMaxListeners: escaping('void'),
    defaultMaxListeners: value('number'),
    ...each('captureRejectionSymbol errorMonitor', value(NOT_NULL)),
  },
  members: {
    ...each(
      'on once addListener prependListener prependOnceListener off removeListener removeAllListeners',
      keeping('this'),
    ),
    emit: escaping('boolean'),
    setMaxListeners: pure('this'),
    ...each('getMaxListeners listenerCount', pure('number')),
    ...each('listeners rawListeners', pure(arrayOf(DATA))),
    eventNames: pure(arrayOf('string', NOT_NULL)),
  },
});

const RESOURCE = 'node:async_hooks.AsyncResource';
const STORAGE = 'node:async_hooks.AsyncLocalStorage';

const ASYNC_HOOKS: Table = {
  'node:async_hooks': {
    members: {
      ...builtins('AsyncResource AsyncLocalStorage', 'node:async_hooks.'),
      createHook: keeping({ instance: 'node:async_hooks.AsyncHook' }),
      ...each('executionAsyncId triggerAsyncId', pure('number')),
      executionAsyncResource: pure('object'),
    },
  },
  'node:async_hooks.AsyncHook': { members: each('disable enable', pure('this')) },
  ...defineClass(RESOURCE, {
    construct: keeping(instanceOf(RESOURCE)),
    statics: { bind: keeping('object') },
    members: {
      runInAsyncScope: escaping('unknown'),
      bind: keeping('object'),
      emitDestroy: pure('this'),
      ...each('asyncId triggerAsyncId', pure('number')),
    },
  }),
  ...defineClass(STORAGE, {
    construct: keeping(instanceOf(STORAGE)),
    statics: each('bind snapshot', keeping('object')),
    members: {
      ...each('run exit', escaping('unknown')),
      enterWith: keeping('void'),
      disable: pure('void'),
      getStore: { returns: ['unknown', 'undefined'], when: 'when it is called outside `run`' },
    },
  }),
};

const CHANNEL = 'node:diagnostics_channel.Channel';

const DIAGNOSTICS: Table = {
  'node:diagnostics_channel': {
    members: {
      Channel: builtin(CHANNEL),
      channel: pure(instanceOf(CHANNEL)),
      tracingChannel: keeping({ instance: 'node:diagnostics_channel.TracingChannel' }),
      subscribe: keeping('void'),
      ...each('unsubscribe hasSubscribers', pure('boolean')),
    },
  },
  ...defineClass(CHANNEL, {
    members: {
      hasSubscribers: value('boolean'),
      publish: escaping('void'),
      runStores: escaping('unknown'),
      subscribe: keeping('void'),
      ...each('unbindStore unsubscribe', pure('boolean')),
      bindStore: keeping('void'),
      name: value(NOT_NULL),
    },
  }),
  'node:diagnostics_channel.TracingChannel': {
    members: {
      ...each('start end asyncStart asyncEnd error', value(instanceOf(CHANNEL))),
      hasSubscribers: value('boolean'),
      subscribe: { ...keeping('void'), inspects: true },
      unsubscribe: inspecting('boolean'),
      ...each('traceCallback tracePromise traceSync', escaping('unknown')),
    },
  },
};

export const EVENTS: Table = { ...EMITTER_CLASS, ...ASYNC_HOOKS, ...DIAGNOSTICS };
