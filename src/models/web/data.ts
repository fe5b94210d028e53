import type { Table } from '../model.ts';
import {
  arrayOf,
  DATA,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  iterating,
  keeping,
  type Members,
  openClass,
  openClasses,
  promiseOf,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { namedValues } from './url.ts';

const TRANSFORMS = 'TransformStream TextEncoderStream TextDecoderStream CompressionStream DecompressionStream';
export const WEB_STREAMS = `ReadableStream WritableStream ${TRANSFORMS}`;

const READABLE = instanceOf('ReadableStream');

const STREAMS: Table = {
  ...openClass('ReadableStream', {
    statics: { from: escaping(READABLE) },
    members: {
      locked: value('boolean'),
      ...each('getReader values pipeThrough', escaping('object')),
      ...each('cancel pipeTo', escaping(promiseOf('void'))),
      tee: escaping({ tuple: [[READABLE], [READABLE]] }),
    },
  }),
  ...openClass('WritableStream', {
    members: {
      locked: value('boolean'),
      getWriter: escaping('object'),
      ...each('abort close', escaping(promiseOf('void'))),
    },
  }),
  ...openClasses(TRANSFORMS, '', {
    members: { readable: value(READABLE), writable: value(instanceOf('WritableStream')) },
  }),
};

const ENCODING: Table = {
  ...defineClass('TextEncoder', {
    construct: pure(instanceOf('TextEncoder')),
    members: { encoding: value('string'), encode: pure(instanceOf('Uint8Array')), encodeInto: pure('object') },
  }),
  ...defineClass('TextDecoder', {
    construct: inspecting(instanceOf('TextDecoder')),
    members: { encoding: value('string'), ...each('fatal ignoreBOM', value('boolean')), decode: throwing('string') },
  }),
};

const BLOBS: Table = {
  ...defineClass('Blob', {
    construct: iterating(instanceOf('Blob')),
    members: {
      size: value('number'),
      type: value('string'),
      slice: pure(instanceOf('Blob')),
      stream: pure(READABLE),
      text: pure(promiseOf('string')),
      arrayBuffer: pure(promiseOf(instanceOf('ArrayBuffer'))),
    },
  }),
  ...defineClass('File', {
    construct: iterating(instanceOf('File')),
    parent: 'Blob',
    members: { name: value('string'), lastModified: value('number') },
  }),
};

// Reading a body pulls from a stream, whose source may be the project's.
function message(name: string): Members {
  return {
    url: value('string'),
    headers: value(instanceOf('Headers')),
    body: { value: [READABLE, 'null'], when: 'when there is no body' },
    bodyUsed: value('boolean'),
    clone: escaping(instanceOf(name)),
    text: escaping(promiseOf('string')),
    json: escaping(promiseOf('outside')),
    blob: escaping(promiseOf(instanceOf('Blob'))),
    formData: escaping(promiseOf(instanceOf('FormData'))),
    arrayBuffer: escaping(promiseOf(instanceOf('ArrayBuffer'))),
    bytes: escaping(promiseOf(instanceOf('Uint8Array'))),
  };
}

const FETCH: Table = {
  ...defineClass('Headers', {
    construct: { ...iterating(instanceOf('Headers')), throws: true },
    members: { ...namedValues('string'), getSetCookie: pure(arrayOf('string')) },
  }),
  ...defineClass('FormData', {
    construct: escaping(instanceOf('FormData')),
    members: { ...namedValues(DATA), ...each('append set', keeping('void')), getAll: pure(arrayOf(DATA)) },
  }),
  ...openClass('Request', {
    members: { ...message('Request'), method: value('string'), signal: value(instanceOf('AbortSignal')) },
  }),
  ...openClass('Response', {
    statics: each('error json redirect', inspecting(instanceOf('Response'))),
    members: {
      ...message('Response'),
      ...each('ok redirected', value('boolean')),
      ...each('statusText type', value('string')),
      status: value('number'),
    },
    others: 'none',
  }),
};

export const WEB_DATA: Table = { ...STREAMS, ...ENCODING, ...BLOBS, ...FETCH };
