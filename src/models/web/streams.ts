import type { FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import { each, escaping, instanceOf, openClass, openClasses, promiseOf, seldomNull, value } from '../rows.ts';

const TRANSFORMS = 'TransformStream TextEncoderStream TextDecoderStream CompressionStream DecompressionStream';
const READERS = 'ReadableStreamDefaultReader ReadableStreamBYOBReader';
const STRATEGIES = 'ByteLengthQueuingStrategy CountQueuingStrategy';
export const WEB_STREAM_CLASSES = `ReadableStream WritableStream WritableStreamDefaultWriter ${READERS} ${TRANSFORMS} ${STRATEGIES}`;

export const READABLE = instanceOf('ReadableStream');
const READER = instanceOf('ReadableStreamDefaultReader');
const DONE: FunctionModel = escaping(promiseOf('void'));

export const WEB_STREAMS: Table = {
  ...openClass('ReadableStream', {
    statics: { from: escaping(READABLE) },
    members: {
      locked: value('boolean'),
      getReader: narrowable(escaping(READER, instanceOf('ReadableStreamBYOBReader')), 'no-arguments', escaping(READER)),
      values: escaping('object'),
      pipeThrough: escaping(READABLE),
      ...each('cancel pipeTo', DONE),
      tee: escaping({ tuple: [[READABLE], [READABLE]] }),
    },
  }),
  ...openClasses(READERS, '', {
    members: {
      read: escaping(promiseOf({ instance: 'ReadableStream.result' })),
      cancel: DONE,
      releaseLock: escaping('void'),
      closed: value(promiseOf('void')),
    },
  }),
  // A chunk is whatever the source enqueued, and undefined once `done` is true.
  'ReadableStream.result': { members: { done: value('boolean'), value: value('unknown') } },
  ...openClass('WritableStream', {
    members: {
      locked: value('boolean'),
      getWriter: escaping(instanceOf('WritableStreamDefaultWriter')),
      ...each('abort close', DONE),
    },
  }),
  ...openClass('WritableStreamDefaultWriter', {
    members: {
      ...each('abort close write', DONE),
      releaseLock: escaping('void'),
      ...each('closed ready', value(promiseOf('void'))),
      desiredSize: seldomNull('number'),
    },
  }),
  ...openClasses(TRANSFORMS, '', {
    members: { readable: value(READABLE), writable: value(instanceOf('WritableStream')) },
  }),
  ...openClasses(STRATEGIES, '', { members: { highWaterMark: value('number') } }),
};
