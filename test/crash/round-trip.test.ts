import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { expect, test } from 'vitest';
import { execute } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures/round-trip');
const { ROUND_TRIP_SEED = '1', ROUND_TRIP_RUNS = '50' } = process.env;

// In a process of its own, since the serialiser reads every script that its process has loaded.
test('any graph comes back alike, and saving it runs no getter, trap or toString and changes nothing', async () => {
  const root = writeTree({});
  copyFileSync(join(FIXTURES, 'subjects.cjs'), join(root, 'subjects.cjs'));
  const output = { file: join(root, 'main.cjs'), format: 'cjs', strict: true } as const;
  await build({ input: join(FIXTURES, 'main.js'), platform: 'node', output });
  const { stdout, stderr } = execute(process.execPath, ['main.cjs', ROUND_TRIP_SEED, ROUND_TRIP_RUNS], root);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({ runs: Number(ROUND_TRIP_RUNS), kindsLeftOut: [] });
});
