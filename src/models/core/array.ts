import type { Callback, Flow, FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import { ACCEPTED, COUNT, WHOLE } from '../refinements.ts';
import {
  arrayOf,
  changing,
  defineClass,
  each,
  ELEMENTS,
  escaping,
  FIRST,
  iteratorOf,
  keeping,
  pairOf,
  promiseOf,
  pure,
  SECOND,
  TYPE_TEST,
  value,
} from '../rows.ts';

export const NO_ELEMENT_MATCHES = 'when no element matches';

/** A method that calls its first argument with each element, its index and the list. */
export function visiting(element: Flow, ...returns: Flow[]): FunctionModel {
  return { returns, calls: [{ callee: 0, with: [[element], [COUNT], ['this']], receiver: SECOND }] };
}

export function reducing(element: Flow): FunctionModel {
  const startingFrom = (...start: Flow[]): FunctionModel => ({
    returns: [...start, 'result'],
    calls: [{ callee: 0, with: [[...start, 'result'], [element], [COUNT], ['this']] }],
  });
  return narrowable(startingFrom(SECOND, element), 'second-is-given', startingFrom(SECOND));
}

export function comparing(element: Flow, result: Flow): FunctionModel {
  return { returns: [result], calls: [{ callee: 0, with: [[element], [element]] }] };
}

/** These go on to the length that the array had at first, even if the callback has shortened it. */
function searching(usual: FunctionModel): FunctionModel {
  const calls: Callback[] = [{ callee: 0, with: [[ELEMENTS, 'missing'], [COUNT], ['this']], receiver: SECOND }];
  return narrowable({ ...usual, calls }, 'receiver-keeps-its-length', usual);
}

function copying(...elements: Flow[]): FunctionModel {
  return {
    returns: [arrayOf(...elements, 'result')],
    calls: [{ callee: 1, with: [elements, [COUNT]], receiver: { argument: 2 } }],
  };
}

const ARGUMENTS: Flow = { argumentsFrom: 0 };
const INSERTED: Flow = { argumentsFrom: 2 };

export const ARRAYS: Table = defineClass('Array', {
  call: narrowable(pure(arrayOf(ARGUMENTS, 'hole')), 'leaves-no-holes', pure(arrayOf(ARGUMENTS))),
  statics: {
    isArray: TYPE_TEST,
    of: pure(arrayOf(ARGUMENTS)),
    // An array-like object gives its properties, and undefined for those it lacks.
    from: narrowable(
      copying({ elementsOf: FIRST }, { propertiesOf: FIRST }, 'missing'),
      'first-is-iterable',
      copying({ elementsOf: FIRST }),
    ),
    fromAsync: escaping(promiseOf(arrayOf('unknown'))),
  },
  others: 'none',
  members: {
    length: value(COUNT),

    // Only matches and the strings of a tagged template own these.
    index: value('number', 'missing'),
    input: value('string', 'missing'),
    groups: value({ instance: 'RegExp.groups' }, 'missing'),
    indices: value('object', 'missing'),
    raw: value(arrayOf('string'), 'missing'),

    at: pure(ELEMENTS, 'missing'),
    includes: pure('boolean'),
    ...each('indexOf lastIndexOf', pure(WHOLE)),
    ...each('join toString', pure('string')),
    toLocaleString: escaping('string'),
    keys: pure(iteratorOf(COUNT)),
    values: pure(iteratorOf(ELEMENTS)),
    entries: pure(iteratorOf(pairOf(COUNT, ELEMENTS))),

    ...each('slice toReversed', pure(arrayOf(ELEMENTS))),
    concat: pure(arrayOf({ flattened: 'this' }, { flattened: ARGUMENTS })),
    toSorted: comparing(ELEMENTS, arrayOf(ELEMENTS)),
    toSpliced: pure(arrayOf(ELEMENTS, INSERTED)),
    with: pure(arrayOf(ELEMENTS, SECOND)),
    // No flow reaches to an arbitrary depth.
    flat: narrowable(keeping(arrayOf('unknown')), 'no-arguments', pure(arrayOf({ flattened: ELEMENTS }))),

    forEach: visiting(ELEMENTS, 'void'),
    ...each('every some', visiting(ELEMENTS, 'boolean')),
    ...each('find findLast', searching({ ...visiting(ELEMENTS, ACCEPTED, 'undefined'), when: NO_ELEMENT_MATCHES })),
    ...each('findIndex findLastIndex', searching(visiting(ELEMENTS, WHOLE))),
    filter: visiting(ELEMENTS, arrayOf(ACCEPTED)),
    // Holes stay holes: `Array(3).map(f)` never calls `f`.
    map: narrowable(
      visiting(ELEMENTS, arrayOf('result', 'hole')),
      'receiver-has-no-holes',
      visiting(ELEMENTS, arrayOf('result')),
    ),
    flatMap: visiting(ELEMENTS, arrayOf({ flattened: 'result' })),
    ...each('reduce reduceRight', reducing(ELEMENTS)),

    push: { returns: [COUNT], adds: { values: [ARGUMENTS] } },
    unshift: { ...changing('number'), adds: { values: [ARGUMENTS] } },
    splice: { ...changing(arrayOf(ELEMENTS)), adds: { values: [INSERTED] } },
    fill: { ...changing('this'), adds: { values: [FIRST] } },
    ...each('pop shift', changing(ELEMENTS, 'missing')),
    ...each('reverse copyWithin', changing('this')),
    sort: { ...comparing(ELEMENTS, 'this'), rearranges: true },
  },
});
