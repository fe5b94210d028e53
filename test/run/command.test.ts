/** What `check -- command` tells its user. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, expectRefusal, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const LIBRARY = `const find = (text) => (text === '' ? null : { text });
export const unreached = (text) => find(text).first;
export const strict = (text) => /^\\d+$/.exec(text).second;
export const predicted = (text) => find(text).third;
export const has = (text) => find(text) !== null;
export const nameOf = (user) => user.name;
export class Box {
  items = [];
  size() {
    return this.items.length;
  }
}
`;
const PASSING = "strict('1'); strict('2'); predicted('a'); has('');";

function project(steps: string): string {
  return writeTree({
    'package.json': '{ "name": "subject", "type": "module", "exports": "./index.js" }',
    'index.js': LIBRARY,
    'test/run.js': `import { throws } from 'node:assert';\nimport { Box, has, nameOf, predicted, strict } from '../index.js';\n${steps}`,
  });
}

const run = (cwd: string, ...flags: string[]) => nullius([...flags, '--', process.execPath, 'test/run.js'], cwd);
const json = (cwd: string, ...flags: string[]) => JSON.parse(run(cwd, '--format', 'json', ...flags).stdout);

test('every finding that is not safe has its evidence, and they come in its order', () => {
  const { findings, summary, run: info } = json(project(PASSING), '--all');
  const open = findings.filter(({ verdict }) => verdict !== 'safe');
  expect(open.map(({ property, verdict, evidence, counts }) => [property, verdict, evidence, counts])).toEqual([
    ['third', 'confirmed', 'reinforced', { runs: 1, clues: 1 }],
    ['second', 'likely', 'exercised', { runs: 2, clues: 0 }],
    ['first', 'likely', 'not-reached', { runs: 0, clues: 1 }],
    ['name', 'assumed', 'not-reached', { runs: 0, clues: 0 }],
  ]);
  expect(findings.slice(open.length).map(({ evidence }) => evidence)).toEqual(Array(summary.safe).fill(undefined));
  expect(findings.filter((finding) => 'investigation' in finding)).toEqual([]);
  expect(summary).toMatchObject({ confirmed: 1, likely: 2, assumed: 1 });
  expect(info).toEqual({ exitCode: 0, instrumented: 1, loaded: 1 });
});

test('the text says what the run showed, and the output of the command goes to standard error', () => {
  const { status, stdout, stderr } = run(project(`${PASSING} console.log('ok 1');`));
  expect({ status, stderr }).toEqual({ status: 1, stderr: 'ok 1\n' });
  expect(stdout).toMatch(/^confirmed {2}null-dereference {2}index\.js:4:\d+\n/);
  expect(stdout).toContain('in the run, `find` returned null\n');
  expect(stdout).toMatch(/likely {2}null-dereference {2}index\.js:3:\d+ {2}run 2 times with no clue\n/);
  expect(stdout).toContain('not reached in the run');
  expect(stdout).toContain('The run passed, and loaded 1 of 1 instrumented file.');
  expect(stdout).toContain('Found 1 confirmed fault and 2 likely crashes.');
});

test('a second run takes the analysis from the cache, and never the evidence', () => {
  const cwd = project("if (process.env.STEP) { predicted('a'); has(''); }");
  const statusWith = (STEP: string) =>
    nullius(['--fail-on', 'confirmed', '--', process.execPath, 'test/run.js'], cwd, { STEP }).status;
  expect([statusWith('1'), statusWith(''), statusWith('1')]).toEqual([1, 0, 1]);
  expect(JSON.parse(nullius(['--format', 'json'], cwd).stdout).summary.confirmed).toBe(0);
});

test('a null that a test passes on purpose is noted, and is no report', () => {
  const { findings } = json(project('throws(() => nameOf(null));'), '--all');
  expect(findings[0]).toMatchObject({ property: 'name', verdict: 'assumed', evidence: 'reinforced' });
});

test('so is one that it passes as an option', () => {
  const cwd = project("const { round } = await import('../index.js'); throws(() => round({ unit: null }));");
  const added = "const lower = (unit) => unit.lower;\nexport const round = ({ unit = 'day' } = {}) => lower(unit);\n";
  writeFileSync(join(cwd, 'index.js'), LIBRARY + added);
  const { findings } = json(cwd, '--all');
  expect(findings[0]).toMatchObject({ property: 'lower', verdict: 'assumed', evidence: 'reinforced' });
});

test('a null at a safe place is reported loudly, although the test swallows the crash', () => {
  const cwd = project('const box = new Box(); box.items = null; throws(() => box.size());');
  const { stdout, stderr } = run(cwd, '--format', 'json');
  expect(stderr).toBe('nullius: DEFECT OF NULLIUS: a null arrived at index.js:10:23, which it had proved safe\n');
  expect(JSON.parse(stdout).findings[0]).toMatchObject({
    line: 10,
    verdict: 'confirmed',
    reason: 'false-proof',
    value: 'null',
  });
});

test('with --changed, only new findings are weighed', () => {
  const cwd = project(`${PASSING} (await import('../index.js')).added?.('a');`);
  const git = (...args: string[]) =>
    execute('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], cwd);
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'base']]) expect(git(...args).status).toBe(0);
  writeFileSync(join(cwd, 'index.js'), `${LIBRARY}export const added = (text) => find(text).fourth;\n`);
  const { findings } = json(cwd, '--changed', 'HEAD');
  expect(findings.map(({ property, verdict }) => [property, verdict])).toEqual([['fourth', 'confirmed']]);
});

test.each([
  [['--'], '`--` must be followed by the command to run'],
  [['--watch', '--', 'node'], '--watch runs no command'],
  [['--shard', '1/2', '--', 'node'], 'cannot be used with --shard'],
  [['explain', 'index.js:2', '--', 'node'], 'explain runs no command'],
  [['--', 'npm test'], 'leave out the quotes'],
])('%j is refused', (args, words) => {
  expectRefusal(nullius(args, project('')), words);
});

test('without a run, a pattern is unproven, and explain shows it', () => {
  const cwd = writeTree({ 'index.js': 'export function load(read) {\n  try {\n    read();\n  } catch {}\n}\n' });
  expect(nullius([], cwd).status).toBe(0);
  expect(nullius(['--all'], cwd).stdout).toContain('unproven  index.js:4:5  catch {}  (dropped-exception)');
  expect(nullius(['explain', 'index.js:4'], cwd).stdout).toContain('No run has shown that anything under it throws.');
});
