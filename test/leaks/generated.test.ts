/** Classes are put together from a root, a wrapping, a guard and a tear-down. The garbage collector has the last word. */
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { survivalsOf } from './oracle.ts';

const ROOTS = [
  { declared: 'const ROOT = new Set();', keeps: 'ROOT.add(kept);', cut: 'ROOT.delete(this.kept);' },
  { declared: 'const ROOT = new Map();', keeps: 'ROOT.set(1, kept);', cut: 'ROOT.delete(1);' },
  { declared: 'const ROOT = [];', keeps: 'ROOT.push(kept);', cut: 'ROOT.length = 0;' },
  { declared: 'const ROOT = { inner: {} };', keeps: 'ROOT.inner.slot = kept;', cut: 'delete ROOT.inner.slot;' },
  { declared: 'let ROOT; export const hasROOT = () => !!ROOT;', keeps: 'ROOT = kept;', cut: 'ROOT = null;' },
  { declared: 'class ROOT {}', keeps: 'ROOT.only = kept;', cut: 'ROOT.only = undefined;' },
  { declared: '', keeps: 'globalThis.ROOT = kept;', cut: 'globalThis.ROOT = null;' },
  { declared: 'const ROOT = new WeakSet();', keeps: 'ROOT.add(kept);', cut: '' },
];

const WRAPPINGS = [
  'const kept = this;',
  'const kept = { owner: this };',
  'const kept = [[this]];',
  'const kept = () => this;',
  'const kept = this.close.bind(this);',
  'const kept = new Box(this);',
  'const kept = new Box({}); kept.put(this);',
  'const kept = { ...{ owner: this } };',
  'const kept = new Map([[this, 1]]);',
  'const kept = Promise.resolve(this);',
  'const kept = {};',
  'const box = { owner: this }; box.owner = {}; const kept = box.owner;',
  'const box = { owner: {} }; const same = box; same.owner = this; const kept = box.owner;',
  'const kept = {}; if (OFF) kept.owner = this;',
  'const kept = {}; for (let i = 0; i < 2; i++) if (i === 1) kept.owner = this;',
  'const other = () => this; other(); const size = {}; const kept = () => size;',
];

const GUARDS = ['', 'if (OFF)', 'if (!OFF)', 'if (this.size > 1)', 'if (this.size < 1)'];

const TEAR_DOWNS = [
  '',
  'CUT',
  'if (isClean) { CUT }',
  'if (!this.isDone) { this.isDone = true; CUT }',
  'if (this.isDone) { CUT }',
];

const PARTS = fc.record({
  root: fc.constantFrom(...ROOTS),
  wrapping: fc.constantFrom(...WRAPPINGS),
  guard: fc.constantFrom(...GUARDS),
  tearDown: fc.constantFrom(...TEAR_DOWNS),
});

/** One line, so that its findings are known by it. */
function classOf({ root, wrapping, guard, tearDown }, index) {
  const constructor = `constructor() { this.size = 0; this.isDone = false; ${wrapping} this.kept = kept; ${guard} ${root.keeps} }`;
  const box = `class Box { constructor(held) { this.held = held; } put(held) { this.held = held; } }`;
  const text = `${box} ${root.declared} export class Subject${index} { ${constructor} close(isClean) { ${tearDown.replace('CUT', root.cut)} } }`;
  return text.replaceAll('ROOT', `root${index}`).replaceAll('Box', `Box${index}`);
}

test('an object survives its tear-down where that is reported, and not where the place is safe', async () => {
  const seed = Number(process.env.NULLIUS_SEED ?? 1);
  const lines = fc.sample(PARTS, { seed, numRuns: Number(process.env.NULLIUS_RUNS ?? 120) }).map(classOf);
  const cwd = writeTree({ 'all.mjs': `${lines.join('\n')}\nconst OFF = false;\n` });
  const [{ findings }, survivals] = await Promise.all([
    check({ cwd, all: true }),
    survivalsOf(
      join(cwd, 'all.mjs'),
      lines.map((_, index) => `ended(new Subject${index}())`),
    ),
  ]);
  const judged = lines.map((text, index) => {
    const column = text.indexOf('this.kept = kept;') + 'this.kept = kept;'.length;
    const found = findings.find((it) => it.rule === 'leak' && it.line === index + 1 && it.column > column);
    return { text, verdict: found?.verdict, survives: survivals[index] };
  });
  const having = (verdict) => judged.filter((it) => it.verdict === verdict);
  expect(having('safe').filter(({ survives }) => survives)).toEqual([]);
  expect(having('likely').filter(({ survives }) => !survives)).toEqual([]);
  expect(Math.min(having('safe').length, having('likely').length)).toBeGreaterThan(lines.length / 12);
});
