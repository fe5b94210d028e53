import { expect, test } from 'vitest';
import { isSameError } from '../../src/testgen/crash/same-error.ts';
import { writeTree } from '../support/tree.ts';
import { capture, RECORD, reproduce, verdictsOf } from './values.ts';

test.each([
  ['Error', 'order 17 failed', 'order 23 failed', 'order 42 failed', true],
  ['Error', 'order 17 failed', 'order 23 failed', 'order 23 failed', false],
  ['Error', 'order 17 failed', 'user 23 failed', 'user 42 failed', false],
  ['Error', 'order 17 failed', 'order 23 failed', 'something else', false],
  ['AssertionError', 'The expression evaluated to a falsy value:\n\n  assert(a)', '0 == true', '0 == true', true],
  ['AssertionError', 'The expression evaluated to a falsy value:\n\n  assert(a)', '1 == 2', '1 == 2', false],
])('%s: %j, and in two runs %j and %j, is the same: %s', (name, expected, found, again, isSame) => {
  expect(isSameError({ name, message: expected }, { name, message: found }, { name, message: again })).toBe(isSame);
});

test('a full stack, and a message with a random id, are reproduced', () => {
  const root = writeTree({
    'app.cjs': `const { record } = require(${RECORD});
      // Its two functions of one name keep it from being watched, so there is one frame.
      function down(n) { function a() {} function a() {} return down(n + 1) + 1; }
      function descend() { return down(0); }
      function refuse() { throw new Error('order ' + crypto.randomUUID() + ' failed'); }
      for (const call of [descend, refuse]) try { call(); } catch (error) { record(error); }`,
  });
  capture(root, 'app.cjs');
  expect(verdictsOf(reproduce(root))).toEqual({ descend: true, refuse: true });
});
