import type { Flow, FunctionModel, Table } from '../model.ts';
import {
  arrayOf,
  BUFFER,
  builtin,
  builtins,
  type ClassRows,
  defineClass,
  dictionaryOf,
  each,
  escaping,
  FIRST,
  instanceOf,
  keeping,
  type Members,
  openClasses,
  promiseOf,
  pure,
  seldomNull,
  throwing,
  value,
  words,
} from '../rows.ts';
import { WEB_STREAM_CLASSES } from '../web/streams.ts';
import { EMITTER } from './events.ts';

export const STREAM = 'node:stream';
export const READABLE = 'node:stream.Readable';
export const WRITABLE = 'node:stream.Writable';
export const DUPLEX = 'node:stream.Duplex';
export const TRANSFORM = 'node:stream.Transform';

/** Called without `new` it makes a stream, unless its receiver already is one. */
function streamClass(name: string, rows: ClassRows): Table {
  return defineClass(name, { call: keeping(instanceOf(name), 'void'), construct: keeping(instanceOf(name)), ...rows });
}

function adapters(name: string): Members {
  return { fromWeb: escaping(instanceOf(name)), toWeb: escaping('object') };
}

const LIFECYCLE: Members = {
  destroy: escaping('this'),
  errored: value('unknown'),
  ...each('destroyed closed', value('boolean')),
};

const READING: Members = {
  ...LIFECYCLE,
  read: { ...escaping('unknown', 'null'), when: 'when no data is available' },
  push: escaping('boolean'),
  ...each('pause resume unpipe wrap', escaping('this')),
  setEncoding: pure('this'),
  isPaused: pure('boolean'),
  ...each('readable readableEnded readableObjectMode', value('boolean')),
  ...each('readableHighWaterMark readableLength', value('number')),
  _readableState: value('object'),
  ...each('readableAborted readableDidRead', value('boolean')),
  readableEncoding: seldomNull('string'),
  readableFlowing: seldomNull('boolean'),
  readableBuffer: value('unknown'),
  ...each('unshift asIndexedPairs', escaping('unknown')),
  ...each('iterator compose drop take filter map flatMap', escaping('object')),
  ...each('every some', escaping(promiseOf('boolean'))),
  ...each('find forEach reduce', escaping(promiseOf('unknown'))),
  toArray: escaping(promiseOf(arrayOf('unknown'))),
};

const WRITING: Members = {
  ...LIFECYCLE,
  write: escaping('boolean'),
  end: escaping('this'),
  cork: pure('void'),
  uncork: escaping('void'),
  setDefaultEncoding: pure('this'),
  ...each('writable writableEnded writableFinished writableNeedDrain writableObjectMode', value('boolean')),
  ...each('writableCorked writableHighWaterMark writableLength', value('number')),
  _writableState: value('object'),
};

const CLASSES: Table = {
  ...defineClass(STREAM, {
    call: keeping('void'),
    construct: keeping(instanceOf(STREAM)),
    parent: EMITTER,
    statics: {
      Stream: builtin(STREAM),
      ...builtins('Readable Writable Duplex Transform PassThrough', 'node:stream.'),
      promises: builtin('node:stream/promises'),
      ...each('pipeline finished compose addAbortSignal', escaping('object')),
      getDefaultHighWaterMark: pure('number'),
      setDefaultHighWaterMark: throwing('void'),
    },
    members: { pipe: escaping(FIRST) },
  }),
  ...streamClass(READABLE, {
    parent: STREAM,
    statics: { ...adapters(READABLE), from: escaping(instanceOf(READABLE)) },
    members: READING,
  }),
  ...streamClass(WRITABLE, {
    parent: STREAM,
    statics: adapters(WRITABLE),
    members: { ...WRITING, pipe: escaping('unknown') },
  }),
  ...streamClass(DUPLEX, {
    parent: READABLE,
    statics: { ...adapters(DUPLEX), from: escaping('object') },
    members: WRITING,
  }),
  ...streamClass(TRANSFORM, { parent: DUPLEX }),
  ...streamClass('node:stream.PassThrough', { parent: TRANSFORM }),
};

const CODECS = 'Gzip Gunzip Deflate Inflate DeflateRaw InflateRaw Unzip BrotliCompress BrotliDecompress';

function codecFunctions(codec: string): [string, FunctionModel][] {
  const verb = codec.charAt(0).toLowerCase() + codec.slice(1);
  // With the `info` option the buffer comes wrapped in an object.
  const output: Flow[] = [BUFFER, 'object'];
  return [
    [`create${codec}`, keeping(instanceOf(`node:zlib.${codec}`))],
    [verb, escaping('void')],
    [`${verb}Sync`, { ...keeping(...output), throws: true }],
  ];
}

const ZLIB: Table = {
  'node:zlib': {
    members: {
      ...builtins(CODECS, 'node:zlib.'),
      ...Object.fromEntries(words(CODECS).flatMap(codecFunctions)),
      constants: builtin('node:zlib.constants'),
      crc32: pure('number'),
    },
  },
  'node:zlib.constants': dictionaryOf('number', 'missing'),
  ...openClasses(CODECS, 'node:zlib.', {
    parent: TRANSFORM,
    members: { ...each('close flush reset', escaping('void')), bytesWritten: value('number') },
  }),
};

export const STREAMS: Table = {
  ...CLASSES,
  ...ZLIB,
  'node:stream/promises': { members: each('pipeline finished', escaping(promiseOf('unknown'))) },
  'node:stream/consumers': {
    members: {
      text: escaping(promiseOf('string')),
      buffer: escaping(promiseOf(BUFFER)),
      arrayBuffer: escaping(promiseOf(instanceOf('ArrayBuffer'))),
      blob: escaping(promiseOf(instanceOf('Blob'))),
      json: escaping(promiseOf('outside')),
    },
  },
  'node:stream/web': { members: builtins(WEB_STREAM_CLASSES) },
};
