import type { Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  DATA,
  defineClass,
  each,
  escaping,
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
      createHook: keeping('object'),
      ...each('executionAsyncId triggerAsyncId', pure('number')),
      executionAsyncResource: pure('object'),
    },
  },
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
      tracingChannel: keeping('object'),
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
      unsubscribe: pure('boolean'),
    },
  }),
};

export const EVENTS: Table = { ...EMITTER_CLASS, ...ASYNC_HOOKS, ...DIAGNOSTICS };
