import { expect, test } from 'vitest';
import type { CheckResult } from '../../src/index.ts';
import { nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { generated, type Shape } from './generated.ts';

/** Those that strain the stack most have their full size. The others are cut short, to keep the tests to seconds. */
const SIZES: Record<Shape, number> = {
  'many functions': 2000,
  'one function': 2000,
  'one top level': 2000,
  'one array': 2000,
  'one object': 2000,
  'one class': 2000,
  'one try': 2000,
  'a sum': 10_000,
  'a conjunction': 10_000,
  'a condition': 10_000,
  'a choice': 10_000,
  'a chain of members': 10_000,
  'an optional chain': 10_000,
  'a chain of methods': 10_000,
  'a chain of own methods': 2000,
  'nested calls': 5000,
  'a switch': 1000,
  'a switch that falls through': 5000,
  'a state machine': 100,
  'a chain of else-if': 1000,
  'a chain of calls': 5000,
  'nested callbacks': 5000,
};

test.for(Object.entries(SIZES))('%s of size %i gets its verdicts', ([shape, size]) => {
  const root = writeTree({ 'index.mjs': generated(shape as Shape, size) });
  const { stdout, stderr } = nullius(['check', '--format', 'json', '--no-cache'], root);
  expect(stderr).toBe('');
  const { findings, skipped, summary } = JSON.parse(stdout) as CheckResult;
  expect(skipped).toEqual([]);
  expect(findings.map(({ property }) => property)).toEqual(['crash']);
  expect(summary.safe + summary.assumed + summary.unproven).toBeGreaterThan(0);
});
