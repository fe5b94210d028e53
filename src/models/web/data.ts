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
  promiseOf,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { READABLE } from './streams.ts';
import { namedValues } from './url.ts';

const ENCODING: Table = {
  ...defineClass('TextEncoder', {
    construct: pure(instanceOf('TextEncoder')),
    members: {
      encoding: value('string'),
      encode: pure(instanceOf('Uint8Array')),
      encodeInto: pure({ instance: 'TextEncoder.progress' }),
    },
  }),
  'TextEncoder.progress': { members: each('read written', value('number')) },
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
      bytes: pure(promiseOf(instanceOf('Uint8Array'))),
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
    members: {
      ...message('Request'),
      ...each('cache credentials destination integrity method mode redirect referrer referrerPolicy', value('string')),
      keepalive: value('boolean'),
      signal: value(instanceOf('AbortSignal')),
    },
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

export const WEB_DATA: Table = { ...ENCODING, ...BLOBS, ...FETCH };
