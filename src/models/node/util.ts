import type { Table } from '../model.ts';
import {
  builtin,
  builtins,
  callable,
  DATA,
  each,
  escaping,
  FIRST,
  inspecting,
  keeping,
  NOT_NULL,
  promiseOf,
  pure,
  TYPE_TEST,
  value,
} from '../rows.ts';

export const UTILITIES: Table = {
  'node:util': {
    members: {
      ...builtins('inspect promisify', 'node:util.'),
      ...builtins('TextEncoder TextDecoder'),
      types: builtin('node:util/types'),
      inherits: { returns: ['void'], intrinsic: 'inherits' },
      _extend: { returns: [FIRST], intrinsic: 'assign' },
      ...each('format formatWithOptions styleText', inspecting('string')),
      ...each('getSystemErrorName stripVTControlCharacters toUSVString', pure('string')),
      ...each('callbackify debuglog deprecate', keeping('object')),
      aborted: escaping(promiseOf('unknown')),
      parseEnv: pure(DATA),
      isDeepStrictEqual: inspecting('boolean'),
      parseArgs: { ...keeping('object'), inspects: true, throws: true },
      ...each('isArray isBoolean isBuffer isDate isError isFunction isNumber isObject isRegExp isString', TYPE_TEST),
      ...each('isNull isNullOrUndefined isPrimitive isUndefined', pure('boolean')),
    },
  },
  'node:util.inspect': callable(inspecting('string'), {
    custom: value({ symbol: 'for nodejs.util.inspect.custom' }),
    ...each('colors defaultOptions styles', value('object')),
  }),
  'node:util.promisify': callable(keeping('object'), { custom: value(NOT_NULL) }),
  'node:util/types': {
    members: each(
      `isAnyArrayBuffer isArgumentsObject isArrayBuffer isArrayBufferView isAsyncFunction isBigInt64Array
       isBigUint64Array isBooleanObject isBoxedPrimitive isCryptoKey isDataView isDate isExternal isFloat32Array
       isFloat64Array isGeneratorFunction isGeneratorObject isInt16Array isInt32Array isInt8Array isKeyObject isMap
       isMapIterator isModuleNamespaceObject isNativeError isNumberObject isPromise isProxy isRegExp isSet
       isSetIterator isSharedArrayBuffer isStringObject isSymbolObject isTypedArray isUint16Array isUint32Array
       isUint8Array isUint8ClampedArray isWeakMap isWeakSet`,
      TYPE_TEST,
    ),
  },
};
