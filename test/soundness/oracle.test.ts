import { describe, expect, test } from 'vitest';
import type { Verdict } from '../../src/index.ts';
import { contradiction, crashesOf, type Observed, reachedIn } from './oracle.ts';
import type { Files } from './print.ts';
import type { Script } from './scripts.ts';

const CALL_WITH_NULL: Script[] = [
  { seed: 0, steps: [{ does: 'use', holder: undefined, member: 0, args: [{ is: 'primitive', value: null }] }] },
];

/** The statement stands on line 3. */
const around = (statement: string): Files => ({
  'main.cjs': `exports.one = function (a) {\nlet x = { f: null, g: { g: null } }, y, k = 'f';\n${statement}\n};`,
});

const run = (statement: string): Promise<Observed[]> => crashesOf(around(statement), CALL_WITH_NULL);

describe('the place of a crash', () => {
  test.each([
    'a.^f;',
    'x.f.^f.f;',
    'x.g.g.^g.g;',
    'return x.f.^f + x.f.f;',
    'x.f.^f = x.f;',
    'x.f = a.^f;',
    'x[k][^k][k];',
    'x[k][^k] = x[k];',
    'x?.f.^f;',
    'x.f.^m(x.f);',
    'a.^f ??= x.f;',
    'x.f ??= a.^f;',
    'x.f.^g ||= 1;',
    '({ h: x.f.^g } = x);',
    'a.^f++;',
    'delete x.f.^f;',
    'delete a.^f.f;',
    '({ ^f: x, g: y } = a);',
    '({ ^f: x = {} } = a);',
    '({ f: { ^g: y } } = x);',
    '(function ({ ^f: b }) {})(a);',
    'for (y of ^a);',
    '^[x, y] = a;',
    'y = [...^a];',
    'String(...^a, 1);',
    '(function* () { yield* ^a; })().next();',
    'new (class { #p; m() { a.^#p; } })().m();',
    'new (class { #p; m() { a.^#p = 1; } })().m();',
    'try { a.^f; } catch {}',
    'try { a.^f; } finally { return; }',
    '(async () => { await 0; a.^f; })();',
    '[a].forEach((item) => item.^f);',
  ])('%s', async (marked) => {
    const crashes = await run(marked.replace('^', ''));
    expect(crashes.map(({ place }) => place)).toMatchObject([{ line: 3, column: marked.indexOf('^') + 1 }]);
  });
});

test.each(['x.f();', 'for (y of x);', 'Object.keys(a);', 'a?.f.f;', 'try { for (;;) Math.random(); } catch { a.f; }'])(
  '%s is no null dereference that counts',
  async (statement) => {
    expect(await run(statement)).toEqual([]);
  },
);

describe('a crash', () => {
  const judged = async (verdict: Verdict, column: number): Promise<string | undefined> =>
    contradiction(await run('try { x.f.g; } catch {}'), [
      { file: 'main.cjs', line: 3, column, verdict, reason: 'refuted' },
    ]);

  test('contradicts a wrong verdict, and comes with the calls', async () => {
    expect(await judged('safe', 11)).toMatch(/^main\.cjs:3:11 is safe \(refuted\), and crashed.*\nlib\.one\(null\)$/s);
  });

  test('contradicts a list that leaves its place out', async () => {
    expect(await judged('likely', 9)).toContain('main.cjs:3:11 is not listed');
  });

  test.each(['likely', 'unproven', 'assumed'] as const)('agrees with %s', async (verdict) => {
    expect(await judged(verdict, 11)).toBeUndefined();
  });
});

test('only the places that ran count as reached', async () => {
  const reached = await reachedIn(around('x[k]; if (a) x.f; x.f.f; x.g;'), CALL_WITH_NULL);
  expect([...reached]).toEqual(['1:9', '3:3', '3:21', '3:23'].map((place) => `main.cjs:${place}`));
});
