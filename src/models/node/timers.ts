import type { Flow, FunctionModel, Table } from '../model.ts';
import { builtin, each, keeping, type Members, NOT_NULL, promiseOf, pure, SECOND } from '../rows.ts';

/** Calls the first argument later, with the arguments from `forwards` on. */
export function scheduling(forwards: number, result: Flow, receiver?: Flow): FunctionModel {
  return { returns: [result], calls: [{ callee: 0, with: [], forwards, receiver, later: true }] };
}

export const TIMER_FUNCTIONS: Members = {
  // The handle is an object in Node and a number in a browser.
  ...each('setTimeout setInterval', scheduling(2, NOT_NULL, 'object')),
  setImmediate: scheduling(1, 'object', 'object'),
  ...each('clearTimeout clearInterval clearImmediate', pure('void')),
};

export const TIMERS: Table = {
  'node:timers': { members: { ...TIMER_FUNCTIONS, promises: builtin('node:timers/promises') } },
  'node:timers/promises': {
    members: {
      setTimeout: keeping(promiseOf({ awaited: SECOND }, 'missing')),
      setImmediate: keeping(promiseOf({ awaited: { argument: 0 } }, 'missing')),
      setInterval: keeping('object'),
    },
  },
};
