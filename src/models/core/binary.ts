import type { Flow, FunctionModel, Table } from '../model.ts';
import {
  changing,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  iterating,
  iteratorOf,
  type Members,
  pairOf,
  pure,
  tableOfEach,
  throwing,
  TYPE_TEST,
  value,
  words,
} from '../rows.ts';
import { comparing, NO_ELEMENT_MATCHES, reducing, visiting } from './array.ts';

export const TYPED_ARRAYS = `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array
  Float32Array Float64Array BigInt64Array BigUint64Array`;

const VIEW: Members = {
  buffer: value(instanceOf('ArrayBuffer'), instanceOf('SharedArrayBuffer')),
  ...each('byteLength byteOffset', value('number')),
};

/** The methods whose result is of the receiver's own class, which `Buffer` must therefore restate. */
export function derivingMethods(list: Flow, element: Flow): Members {
  return { ...each('slice subarray', pure(list)), ...each('map filter', visiting(element, list)) };
}

function typedArray(name: string): Table {
  const list = instanceOf(name);
  const element: Flow = name.startsWith('Big') ? 'bigint' : 'number';
  return defineClass(name, {
    construct: iterating(list),
    statics: { BYTES_PER_ELEMENT: value('number'), from: escaping(list), of: pure(list) },
    indexed: [element, 'missing'],
    others: 'none',
    members: {
      ...VIEW,
      ...derivingMethods(list, element),
      ...each('length BYTES_PER_ELEMENT', value('number')),
      at: pure(element, 'missing'),
      includes: pure('boolean'),
      ...each('indexOf lastIndexOf', pure('number')),
      ...each('join toString toLocaleString', pure('string')),
      keys: pure(iteratorOf('number')),
      values: pure(iteratorOf(element)),
      entries: pure(iteratorOf(pairOf('number', element))),
      ...each('toReversed with', pure(list)),
      toSorted: comparing(element, list),
      forEach: visiting(element, 'void'),
      ...each('every some', visiting(element, 'boolean')),
      ...each('find findLast', { ...visiting(element, element, 'undefined'), when: NO_ELEMENT_MATCHES }),
      ...each('findIndex findLastIndex', visiting(element, 'number')),
      ...each('reduce reduceRight', reducing(element)),
      set: { ...changing('void'), inspects: true },
      ...each('copyWithin fill reverse', changing('this')),
      sort: { ...comparing(element, 'this'), rearranges: true },
    },
  });
}

function memory(name: string, statics: Members): Table {
  return defineClass(name, {
    construct: inspecting(instanceOf(name)),
    statics,
    members: { ...each('byteLength maxByteLength', value('number')), slice: pure(instanceOf(name)) },
  });
}

function viewAccessors(types: string, element: Flow): Members {
  const rows = words(types).flatMap((type): [string, FunctionModel][] => [
    [`get${type}`, throwing(element)],
    [`set${type}`, changing('void')],
  ]);
  return Object.fromEntries(rows);
}

export const BINARY: Table = {
  ...tableOfEach(TYPED_ARRAYS, typedArray),
  ...memory('ArrayBuffer', { isView: TYPE_TEST }),
  ...memory('SharedArrayBuffer', {}),
  ...defineClass('DataView', {
    construct: pure(instanceOf('DataView')),
    members: {
      ...VIEW,
      ...viewAccessors('Int8 Uint8 Int16 Uint16 Int32 Uint32 Float32 Float64', 'number'),
      ...viewAccessors('BigInt64 BigUint64', 'bigint'),
    },
  }),
  Atomics: {
    members: {
      ...each('add and compareExchange exchange load or store sub xor', pure('number', 'bigint')),
      isLockFree: pure('boolean'),
      notify: pure('number'),
      wait: pure('string'),
    },
  },
};
