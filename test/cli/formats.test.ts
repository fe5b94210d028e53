/** The formats for CI, and that the user's text stays text in all of them. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { nullius, ROOT } from '../support/command.ts';
import { BROKEN } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

/** The schema that OASIS publishes, as an npm package carries it. */
const SCHEMA = join(ROOT, 'node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');

/** A package in a folder of a repository. */
function project(): string {
  const root = writeTree({
    '.git/HEAD': '',
    'app/package.json': '{ "name": "app", "type": "module" }',
    'app/find.js': "export const find = (text) => (text === '' ? null : { text });\n",
    'app/a b,c.js':
      "import { find } from './find.js';\nexport const textOf = (text) => find(text).text;\n// nullius-ignore short-read: no\n",
    'app/broken.js': BROKEN,
  });
  return join(root, 'app');
}

test('SARIF is valid, names files from the repository, and has the witness as a code flow', () => {
  const { status, stdout } = nullius(['--format', 'sarif'], project());
  const log = JSON.parse(stdout);
  const ajv = new Ajv({ schemaId: 'auto', format: 'full', validateSchema: false });
  const isValid = ajv.compile(JSON.parse(readFileSync(SCHEMA, 'utf8')));
  expect([status, isValid(log), isValid.errors]).toEqual([1, true, null]);
  expect(isValid({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'bad' }] }] })).toBe(false);

  const [{ results, tool, invocations }] = log.runs;
  const placeOf = ({ physicalLocation: { artifactLocation, region } }) =>
    `${artifactLocation.uri}:${region?.startLine}`;
  expect(results.map(({ locations, ruleIndex }) => [placeOf(locations[0]), tool.driver.rules[ruleIndex].id])).toEqual([
    ['app/a%20b%2Cc.js:2', 'null-dereference'],
  ]);
  const steps = results[0].codeFlows[0].threadFlows[0].locations.map(
    ({ location }) => `${placeOf(location)} ${location.message.text}`,
  );
  expect(steps.slice(1)).toEqual([
    'app/find.js:1 the value is null here',
    'app/a%20b%2Cc.js:2 `find` returns it here',
    'app/a%20b%2Cc.js:2 `find(text)` can be null here: reading `text` throws a TypeError.',
  ]);
  expect(invocations[0].toolExecutionNotifications).toHaveLength(2);
});

test('the github format has one command for each report, notice and skipped file', () => {
  const { status, stdout } = nullius(['--format', 'github'], project());
  expect(status).toBe(1);
  expect(stdout.split('\n')).toEqual([
    expect.stringMatching(
      /^::error file=app\/a b%2Cc\.js,line=2,col=44,title=nullius%3A likely null-dereference::`find\(text\)` .*%0A2\. app\/find\.js:1 /,
    ),
    expect.stringMatching(/^::warning file=app\/a b%2Cc\.js,line=3,col=1,/),
    expect.stringMatching(/^::warning file=app\/broken\.js,title=nullius skipped this file::line 2/),
    'Found 1 likely crash; 1 file was skipped.',
    '',
  ]);
});

test("the steps of the manual's workflow annotate, and leave the file that it uploads", () => {
  const [, recipe] = /```yaml\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/ci.md'), 'utf8'));
  const { steps } = parse(recipe).jobs.check;
  const root = project();
  const [annotating, scanning] = steps
    .filter(({ run }) => run?.startsWith('npx nullius'))
    .map(({ run }) => nullius(run.split(' ').slice(2), root));
  expect([annotating.status, scanning.status]).toEqual([1, 0]);
  expect(annotating.stdout).toMatch(/^::error /);
  expect(JSON.parse(readFileSync(join(root, steps.at(-1).with.sarif_file), 'utf8')).runs[0].results).toHaveLength(1);
});

test.skipIf(process.platform === 'win32').each(['text', 'json', 'sarif', 'github'])(
  'hostile text does nothing as %s',
  (format) => {
    const key = '\u001b[2J\u009b\u202e##[error]x %0A::stop-commands::y {0} [z](https://example.com)';
    const crash = (name) => `export const ${name} = (text) => /a/.exec(text)['${key}'];\n`;
    const root = writeTree({ '::error::a\n::add-mask::b\u001b[31m.js': crash('a'), '::warning::c.js': BROKEN });
    const { status, stdout } = nullius(['--format', format], root);
    const commands = stdout.split('\n').filter((line) => line.trimStart().startsWith('::'));
    expect(status).toBe(1);
    expect(stdout).toContain('stop-commands');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Control}\p{Bidi_Control}]|##\[/u);
    expect(commands.map((line) => /^::\w+ file=%3A%3A[^:]*::/.test(line))).toEqual(
      format === 'github' ? [true, true] : [],
    );
    if (format === 'github') expect(stdout).toContain('%250A::stop-commands');
    if (format === 'sarif') expect(JSON.parse(stdout).runs[0].results[0].message.text).toContain('{{0}} \\[z\\](https');
    if (format === 'json') expect(JSON.parse(stdout).findings[0].property).toBe(key);
  },
);
