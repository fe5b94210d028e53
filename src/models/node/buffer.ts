import { derivingMethods } from '../core/binary.ts';
import type { Table } from '../model.ts';
import {
  BUFFER,
  builtins,
  changing,
  defineClass,
  each,
  inspecting,
  instanceOf,
  pure,
  throwing,
  TYPE_TEST,
  value,
  words,
} from '../rows.ts';

function bothEndians(verb: string, types: string): string {
  return words(types)
    .map((type) => `${verb}${type}LE ${verb}${type}BE`)
    .join(' ');
}

const NUMBERS = 'Int Int16 Int32 UInt UInt16 UInt32 Uint Uint16 Uint32 Float Double';
const BIGINTS = 'BigInt64 BigUInt64 BigUint64';

const BUFFER_CLASS = defineClass('Buffer', {
  call: inspecting(BUFFER),
  parent: 'Uint8Array',
  statics: {
    ...each('from concat', inspecting(BUFFER)),
    ...each('alloc allocUnsafe allocUnsafeSlow copyBytesFrom of', pure(BUFFER)),
    ...each('byteLength compare', pure('number')),
    ...each('isBuffer isEncoding', TYPE_TEST),
    poolSize: value('number'),
  },
  indexed: ['number', 'missing'],
  members: {
    ...derivingMethods(BUFFER, 'number'),
    ...each(`readInt8 readUInt8 readUint8 ${bothEndians('read', NUMBERS)}`, throwing('number')),
    ...each(bothEndians('read', BIGINTS), throwing('bigint')),
    ...each(
      `write writeInt8 writeUInt8 writeUint8 ${bothEndians('write', `${NUMBERS} ${BIGINTS}`)}`,
      changing('number'),
    ),
    ...each('asciiSlice base64Slice hexSlice latin1Slice ucs2Slice utf8Slice', pure('string')),
    ...each('compare copy', pure('number')),
    ...each('swap16 swap32 swap64', changing('this')),
    equals: pure('boolean'),
    toJSON: pure('object'),
  },
});

const DECODER = 'node:string_decoder.StringDecoder';

export const BUFFERS: Table = {
  ...BUFFER_CLASS,
  'node:buffer': {
    members: {
      ...builtins('Buffer Blob File'),
      ...each('atob btoa', throwing('string')),
      ...each('isAscii isUtf8', pure('boolean')),
      ...each('kMaxLength kStringMaxLength INSPECT_MAX_BYTES', value('number')),
      constants: value('object'),
      transcode: throwing(BUFFER),
    },
  },
  'node:string_decoder': { members: builtins('StringDecoder', 'node:string_decoder.') },
  ...defineClass(DECODER, { construct: pure(instanceOf(DECODER)), members: each('write end', changing('string')) }),
};
