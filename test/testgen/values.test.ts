/** Values and callbacks on their way from a run into the text of a test. */
import { deepStrictEqual } from 'node:assert';
import { runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { callbackFrom } from '../../src/observe/calls/callbacks.ts';
import { encode } from '../../src/runtime/values/encode.ts';
import { isData } from '../../src/runtime/values/value.ts';
import { samplesOf } from '../../src/testgen/subject/samples.ts';
import { flat, laidOut } from '../../src/testgen/writer/code.ts';
import { printValue } from '../../src/testgen/writer/literals.ts';

const NAMING = { result: () => '', export: () => '', calls: () => undefined };
const encoded = (value: unknown) => encode(value, { room: 1000, known: () => undefined });

test('data is written so that it evaluates to an equal value, with no control character in the text', () => {
  const texts = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('__proto__', "'`${a}\\", '\u2028\ud800', '*/ </script>'),
  );
  const values = fc.anything({
    key: texts,
    values: [
      texts,
      fc.double(),
      fc.bigInt(),
      fc.boolean(),
      fc.constantFrom(null, undefined, /a\/b/gi, Buffer.from('a\0'), Buffer.from('ok')),
    ],
    maxDepth: 3,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
  });
  let written = 0;
  const property = fc.property(values, (value) => {
    const data = encoded(value);
    fc.pre(isData(data));
    const text = laidOut(printValue(data, NAMING));
    expect(text).not.toMatch(/[^\P{Control}\n]|\p{Bidi_Control}/u);
    deepStrictEqual(runInThisContext(`(${text})`), value);
    written++;
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  expect(written).toBe(400);
});

test('looking at a value runs no getter and no proxy, and ends at a cycle', () => {
  const ran: string[] = [];
  const value = {
    get lazy() {
      return ran.push('getter');
    },
    proxy: new Proxy({}, { ownKeys: () => (ran.push('proxy'), []), getPrototypeOf: () => (ran.push('proxy'), null) }),
    self: {},
  };
  value.self = value;
  expect(encoded(value).entries.map(([, part]) => part.is)).toEqual(['hidden', 'hidden', 'hidden']);
  expect(ran).toEqual([]);
});

test.each([
  ['(a, b) => a.localeCompare(b)', '(a, b) => a.localeCompare(b)'],
  ['(error, done) => { t.ok(!error); done() }', '(error, done) => { done(); }'],
  ['function (x) { const y = outer(x); log(y); return x + 1; }', 'function (x) { return x + 1; }'],
  ['function () { const y = outer; return y; }', 'function () {}'],
  [
    'async (done) => { setTimeout(() => { loaded = true; done(); }, 5); }',
    'async (done) => { setTimeout(() => { done(); }, 5); }',
  ],
  ['(x = fallback) => this.own(x)', '(x) => {}'],
  [
    'name(key) { return { [key]: 1, other: key.length }; }',
    'function (key) { return { [key]: 1, other: key.length }; }',
  ],
  ['() => { process.exit(1); }', '() => {}'],
  ['class {}', '() => {}'],
])('the callback %s keeps what needs nothing from around it', (given, expected) => {
  expect(flat(printValue(callbackFrom(given), NAMING)).replace(/\s+/g, ' ')).toBe(expected);
});

test.each([/^#([0-9a-f]{3}){1,2}$/, /^(\d+)(px|em)$/, /^[^:\s]+:\s*\w+$/])('the samples of %s match it', (pattern) => {
  const samples = samplesOf({ pattern: pattern.source, flags: pattern.flags });
  expect(samples.length).toBeGreaterThan(1);
  expect(samples.filter((sample) => !pattern.test(sample))).toEqual([]);
});
