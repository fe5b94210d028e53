import { expect, onTestFinished, test, vi } from 'vitest';
import { check } from '../../src/index.ts';
import * as unit from '../../src/pipeline/check-unit.ts';
import { SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';
import { put } from '../support/workspace.ts';

test('a unit gets back its blob after an edit of a source, and not after one of a declaration', async () => {
  const { checkUnit } = unit;
  const loaded: unknown[] = [];
  const spy = vi.spyOn(unit, 'checkUnit').mockImplementation((project, { memory, ...options }) => {
    loaded.push(memory ? memory.load()?.[0] : 'no memory');
    memory?.save(Uint8Array.of(loaded.length));
    return checkUnit(project, options);
  });
  onTestFinished(() => spy.mockRestore());
  const cwd = writeTree({ 'package.json': '{ "name": "p" }' });
  for (const name of ['a.js', 'b.js', 'c.js', 'd.d.ts']) {
    put(cwd, name, SOUND);
    await check({ cwd, cache: true });
  }
  await check({ cwd });
  expect(loaded).toEqual([undefined, 1, 2, undefined, 'no memory']);
});
