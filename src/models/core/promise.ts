import type { Callback, Flow, FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import { arrayOf, defineClass, each, escaping, FIRST, keeping, promiseOf, pure } from '../rows.ts';

const FULFILLED: Flow = { awaited: 'this' };
const HANDLED: Flow = { awaited: 'result' };
const ANY_GIVEN: Flow = { awaited: { elementsOf: FIRST } };

function onRejected(callee: number): Callback {
  return { callee, with: [['outside']], later: true };
}

function chaining(...holding: Flow[]): FunctionModel {
  return { returns: [promiseOf(...holding)], calls: [{ callee: 0, with: [[FULFILLED]], later: true }, onRejected(1)] };
}

export const PROMISES: Table = defineClass('Promise', {
  construct: { returns: [promiseOf('unknown')], intrinsic: 'Promise' },
  statics: {
    resolve: narrowable(
      pure(promiseOf({ awaited: FIRST }, 'missing')),
      'first-is-given',
      pure(promiseOf({ awaited: FIRST })),
    ),
    reject: keeping(promiseOf()),
    all: pure(promiseOf(arrayOf(ANY_GIVEN))),
    ...each('any race', pure(promiseOf(ANY_GIVEN))),
    allSettled: { ...keeping(promiseOf(arrayOf('object'))), inspects: true },
    withResolvers: pure('object'),
    try: escaping(promiseOf('unknown')),
  },
  others: 'none',
  members: {
    // Without a first handler the value passes through.
    // oxlint-disable-next-line unicorn/no-thenable
    then: narrowable(chaining(HANDLED, FULFILLED), 'first-is-function', chaining(HANDLED)),
    catch: { returns: [promiseOf(HANDLED, FULFILLED)], calls: [onRejected(0)] },
    finally: { returns: [promiseOf(FULFILLED)], calls: [{ callee: 0, with: [], later: true }] },
  },
});
