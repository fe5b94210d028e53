import type { Flow, FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import { plain } from '../refinements.ts';
import {
  arrayOf,
  changing,
  defineClass,
  each,
  ELEMENTS,
  escaping,
  FIRST,
  instanceOf,
  iteratorOf,
  keeping,
  type Members,
  pairOf,
  pure,
  SECOND,
  value,
} from '../rows.ts';
import { NO_ELEMENT_MATCHES } from './array.ts';

const KEYS: Flow = { keysOf: 'this' };
const VALUES: Flow = { valuesOf: 'this' };
const GIVEN: Flow = { elementsOf: FIRST };

function newMap(fresh: 'Map' | 'WeakMap'): FunctionModel {
  return pure({ fresh, keys: [{ at: 0, of: GIVEN }], holding: [{ at: 1, of: GIVEN }] });
}

function enumerable(key: Flow, element: Flow): Members {
  return {
    size: value('number'),
    clear: changing('void'),
    keys: pure(iteratorOf(key)),
    values: pure(iteratorOf(element)),
    entries: pure(iteratorOf(pairOf(key, element))),
    forEach: { returns: ['void'], calls: [{ callee: 0, with: [[element], [key], ['this']], receiver: SECOND }] },
  };
}

const MEMBERSHIP: Members = { has: pure('boolean'), delete: changing('boolean') };
const SET_MEMBERS: Members = { ...MEMBERSHIP, add: { returns: ['this'], adds: { values: [FIRST] } } };

const MAP_MEMBERS: Members = {
  ...MEMBERSHIP,
  get: { returns: [VALUES, 'undefined'], when: 'when the key is absent' },
  set: { returns: ['this'], adds: { keys: [FIRST], values: [SECOND] } },
  getOrInsert: { returns: [VALUES, SECOND], adds: { keys: [FIRST], values: [SECOND] } },
  getOrInsertComputed: {
    returns: [VALUES, 'result'],
    adds: { keys: [FIRST], values: ['result'] },
    calls: [{ callee: 1, with: [[FIRST]] }],
  },
};

const MAP = defineClass('Map', {
  construct: newMap('Map'),
  statics: {
    groupBy: {
      returns: [{ fresh: 'Map', keys: ['result'], holding: [arrayOf(GIVEN)] }],
      calls: [{ callee: 1, with: [[GIVEN], ['number']] }],
    },
  },
  others: 'none',
  members: { ...MAP_MEMBERS, ...enumerable(KEYS, VALUES) },
});

const SET = defineClass('Set', {
  construct: pure({ fresh: 'Set', holding: [GIVEN] }),
  others: 'none',
  members: {
    ...SET_MEMBERS,
    ...enumerable(ELEMENTS, ELEMENTS),
    // The argument may be any object with `size`, `has` and `keys`.
    ...each('union intersection difference symmetricDifference', escaping({ fresh: 'Set', holding: ['unknown'] })),
    ...each('isSubsetOf isSupersetOf isDisjointFrom', escaping('boolean')),
  },
});

// Any of these may resume a generator of the project, and the lazy ones call back long after they return.
const ITERATOR = defineClass('Iterator', {
  construct: pure(instanceOf('Iterator')),
  statics: { from: escaping('object') },
  members: {
    next: narrowable(
      escaping('object'),
      'receiver-is-built-in-iterator',
      pure(plain({ done: ['boolean'], value: [ELEMENTS, 'missing'] })),
    ),
    ...each('return throw map filter take drop flatMap', escaping('object')),
    ...each('every some', escaping('boolean')),
    forEach: escaping('void'),
    reduce: escaping('unknown'),
    find: { ...escaping('unknown', 'undefined'), when: NO_ELEMENT_MATCHES },
    toArray: escaping(arrayOf('unknown')),
  },
});

export const COLLECTIONS: Table = {
  ...MAP,
  ...SET,
  ...ITERATOR,
  ...defineClass('WeakMap', { construct: newMap('WeakMap'), others: 'none', members: MAP_MEMBERS }),
  ...defineClass('WeakSet', {
    construct: pure({ fresh: 'WeakSet', holding: [GIVEN] }),
    others: 'none',
    members: SET_MEMBERS,
  }),
  ...defineClass('WeakRef', {
    construct: keeping(instanceOf('WeakRef')),
    members: { deref: { returns: ['unknown', 'undefined'], when: 'when the target has been collected' } },
  }),
  ...defineClass('FinalizationRegistry', {
    construct: keeping(instanceOf('FinalizationRegistry')),
    members: { register: keeping('void'), unregister: changing('boolean') },
  }),
};
