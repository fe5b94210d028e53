import type { FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import { plain } from '../refinements.ts';
import {
  arrayOf,
  DATA,
  defineClass,
  DYNAMIC,
  each,
  escaping,
  FIRST,
  iterating,
  keeping,
  NOT_NULL,
  pairOf,
  pure,
  value,
} from '../rows.ts';

const GET_PROTOTYPE: FunctionModel = { returns: ['unknown'], intrinsic: 'getPrototypeOf' };
const GET_DESCRIPTOR: FunctionModel = { ...keeping('object', 'undefined'), when: 'when there is no such own property' };

const OBJECT = defineClass('Object', {
  call: narrowable(pure({ present: FIRST }, 'object'), 'no-arguments', pure(plain({}))),
  statics: {
    assign: { returns: [FIRST], intrinsic: 'assign' },
    create: { returns: ['object'], intrinsic: 'create' },
    defineProperty: { returns: [FIRST], intrinsic: 'defineProperty' },
    defineProperties: { returns: [FIRST], intrinsic: 'defineProperties' },
    getPrototypeOf: GET_PROTOTYPE,
    setPrototypeOf: { returns: [FIRST], intrinsic: 'setPrototypeOf' },
    ...each('freeze seal preventExtensions', pure(FIRST)),
    ...each('is hasOwn isExtensible isFrozen isSealed', pure('boolean')),
    ...each('keys getOwnPropertyNames', pure(arrayOf('string'))),
    getOwnPropertySymbols: pure(arrayOf(NOT_NULL)),
    values: pure(arrayOf({ propertiesOf: FIRST })),
    entries: pure(arrayOf(pairOf('string', { propertiesOf: FIRST }))),
    fromEntries: iterating(plain({}, { at: 1, of: { elementsOf: FIRST } })),
    getOwnPropertyDescriptor: GET_DESCRIPTOR,
    getOwnPropertyDescriptors: keeping('object'),
    groupBy: { ...keeping('object'), calls: [{ callee: 1, with: [[{ elementsOf: FIRST }], ['number']] }] },
  },
  others: 'none',
  members: {
    ...each('hasOwnProperty isPrototypeOf propertyIsEnumerable', pure('boolean')),
    toString: pure('string'),
    toLocaleString: escaping('unknown'),
    valueOf: narrowable(pure('this', 'object'), 'receiver-is-object', pure('this')),
    // They redefine a property of the receiver, and `overwrite` speaks only of the first argument.
    ...each('__defineGetter__ __defineSetter__', DYNAMIC),
    ...each('__lookupGetter__ __lookupSetter__', keeping('object', 'missing')),
  },
});

const FUNCTION = defineClass('Function', {
  call: DYNAMIC,
  others: 'none',
  members: {
    call: { returns: ['unknown'], intrinsic: 'call' },
    apply: { returns: ['unknown'], intrinsic: 'apply' },
    bind: { returns: ['object'], intrinsic: 'bind' },
    toString: pure('string'),
    // Generic code such as `new value.constructor()` may meet a function, but is not there to compile one.
    constructor: narrowable(escaping('object'), 'no-arguments', pure(DATA)),
    name: value('string'),
    length: value('number'),
    ...each('arguments caller', value('unknown')),
  },
});

export const OBJECTS: Table = {
  ...OBJECT,
  ...FUNCTION,
  Proxy: { construct: DYNAMIC, inherits: 'Function.prototype', members: { revocable: DYNAMIC } },
  Reflect: {
    members: {
      apply: { returns: ['unknown'], intrinsic: 'Reflect.apply' },
      construct: escaping('object'),
      get: escaping('unknown'),
      set: { ...escaping('boolean'), intrinsic: 'overwrite' },
      defineProperty: { ...keeping('boolean'), inspects: true, intrinsic: 'overwrite' },
      deleteProperty: { returns: ['boolean'], intrinsic: 'overwrite' },
      getOwnPropertyDescriptor: GET_DESCRIPTOR,
      getPrototypeOf: GET_PROTOTYPE,
      setPrototypeOf: { returns: ['boolean'], intrinsic: 'setPrototypeOf' },
      ...each('has isExtensible preventExtensions', pure('boolean')),
      ownKeys: pure(arrayOf('string', NOT_NULL)),
    },
  },
};
