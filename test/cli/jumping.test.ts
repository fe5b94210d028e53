import { expect, test } from 'vitest';
import { projectOf } from '../../bench/components.ts';
import { check } from '../../src/index.ts';
import { nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

test.for([
  [[], true],
  [['--no-jumping'], false],
] as const)('the flags %j give the verdicts of `jumping: %s`', async ([flags, jumping]) => {
  const cwd = writeTree(projectOf(1));
  const { stdout } = nullius(['check', '--all', '--format', 'json', ...flags], cwd);
  expect(JSON.parse(stdout)).toEqual(await check({ cwd, all: true, jumping }));
});
