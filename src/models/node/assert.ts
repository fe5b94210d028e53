import type { FunctionModel, Owner, Table } from '../model.ts';
import { builtin, defineClass, each, escaping, instanceOf, keeping, promiseOf, throwing } from '../rows.ts';

// The error of a failed comparison holds the values compared.
const COMPARING: FunctionModel = { ...keeping('void'), inspects: true, throws: true };

const ASSERTIONS: Owner = {
  call: { ...throwing('void'), asserts: true },
  inherits: 'Function.prototype',
  members: {
    ok: builtin('node:assert'),
    strict: builtin('node:assert/strict'),
    fail: { ...keeping(), throws: true, neverReturns: true },
    ...each(
      `equal notEqual strictEqual notStrictEqual deepEqual notDeepEqual deepStrictEqual notDeepStrictEqual
       match doesNotMatch ifError`,
      COMPARING,
    ),
    ...each('throws doesNotThrow', { ...escaping('void'), throws: true }),
    ...each('rejects doesNotReject', escaping(promiseOf('void'))),
    AssertionError: builtin('node:assert.AssertionError'),
  },
};

export const ASSERT: Table = {
  'node:assert': ASSERTIONS,
  'node:assert/strict': ASSERTIONS,
  ...defineClass('node:assert.AssertionError', {
    construct: { ...keeping(instanceOf('node:assert.AssertionError')), inspects: true },
    parent: 'Error',
  }),
};
