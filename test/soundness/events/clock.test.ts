import { expect, test } from 'vitest';
import { crashesOf } from '../oracle.ts';

async function crashes(statements: string): Promise<boolean> {
  const text = `let s = null, h;\nconst use = () => s.f, fill = () => (s = {}), spend = () => (s.f, (s = null));\n${statements}`;
  const seen = await crashesOf({ 'main.cjs': text }, [{ seed: 1, turns: 0 }]);
  return seen.some(({ place }) => place?.name === 'f');
}

test.for([
  'setTimeout(use, 1e9);',
  'setImmediate(use);',
  'queueMicrotask(use);',
  'process.nextTick(use);',
  'Promise.reject().catch(use).catch(() => {});',
  'setTimeout(fill, 10); setTimeout(use, 1);',
  'setTimeout(() => { throw 0; }); setTimeout(use);',
  'fill(); setInterval(spend);',
  'fill(); h = setTimeout(spend); setTimeout(() => h.refresh());',
  'clearTimeout(setImmediate(use));',
])('crashes: %s', async (statements) => {
  expect(await crashes(statements)).toBe(true);
});

test.for([
  'setTimeout(use); fill();',
  'setTimeout(fill); setTimeout(use);',
  'fill(); setTimeout(spend);',
  'clearTimeout(setInterval(use));',
  'clearImmediate(setImmediate(use));',
  'h = setTimeout(use); clearTimeout(h); h.refresh();',
  'fill(); h = setInterval(() => (clearInterval(h), spend()));',
  'setTimeout(() => Promise.resolve().then(fill)); setTimeout(use);',
  'setTimeout(() => (queueMicrotask(use), process.nextTick(fill)));',
])('does not crash: %s', async (statements) => {
  expect(await crashes(statements)).toBe(false);
});
