/** The configuration, ignore comments and the baseline. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { readConfig } from '../../src/project/config.ts';
import { Disk } from '../../src/project/disk.ts';
import { RULES } from '../../src/project/rule-names.ts';
import { execute, expectRefusal, nullius, ROOT } from '../support/command.ts';
import { CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const BASELINE = 'nullius-baseline.jsonl';
const json = (args, cwd) => JSON.parse(nullius([...args, '--format', 'json'], cwd).stdout);
const places = ({ findings }) => findings.map(({ file, line }) => `${file}:${line}`);
const crashing = (name, pattern = 'a') =>
  `export function ${name}(text) {\n  return /${pattern}/.exec(text).index;\n}\n`;

describe('the configuration', () => {
  const fitsSchema = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'config.schema.json'), 'utf8')));
  const read = (config) =>
    readConfig(new Disk(), writeTree({ 'nullius.config.json': JSON.stringify(config), 'src/a.js': '' }));

  test('the schema takes every key and every rule', () => {
    const config = {
      $schema: './node_modules/nullius/config.schema.json',
      paths: ['src'],
      exclude: ['src/old'],
      rules: Object.fromEntries(RULES.map((rule) => [rule, 'off'])),
      failOn: 'none',
      baseline: 'known.jsonl',
      lifecycles: [{ class: 'Plugin', order: { constructor: ['init'] }, afterFailure: ['init'] }],
      capture: {
        include: ['@shop/cart'],
        copy: 2,
        usedFields: false,
        everyCall: true,
        secondChance: true,
        redact: ['pin'],
        maxFiles: 3,
        maxMegabytes: 0.5,
      },
    };
    expect(fitsSchema(config)).toBe(true);
    expect(read(config)).toMatchObject({ off: RULES, capture: config.capture });
  });

  test.each([
    [{ path: [] }, 'path is not a known key'],
    [{ paths: 'src' }, 'paths must be a list'],
    [{ exclude: ['a', 1] }, 'exclude[1] must be a pattern'],
    [{ exclude: ['!a'] }, 'exclude[0] cannot begin with "!"'],
    [{ rules: { 'short-read': false } }, 'rules["short-read"] must be one of "on", "off"'],
    [{ rules: { nul: 'off' } }, 'rules.nul is not a known key'],
    [{ failOn: 'unproven' }, 'failOn must be one of'],
    [{ baseline: '' }, 'baseline must be the name of a file'],
    [{ capture: { depth: 1 } }, 'capture.depth is not a known key'],
    [{ capture: { include: ['../cart'] } }, 'capture.include[0] must be the name of a package'],
    [{ capture: { copy: 'all' } }, 'capture.copy must be one of'],
    [{ capture: { copy: 1.5 } }, 'capture.copy must be a whole number'],
    [{ capture: { redact: ['*'] } }, 'capture.redact[0] must be a name'],
    [{ capture: { maxFiles: 0 } }, 'capture.maxFiles must be a whole number, 1 or more'],
    [{ capture: { maxMegabytes: 500 } }, 'capture.maxMegabytes must be a number from'],
  ])('both the schema and the command refuse %j', (config, words) => {
    expect(fitsSchema(config)).toBe(false);
    expect(() => read(config)).toThrow(words);
  });

  test('paths, exclude, rules and failOn take effect, and the command line goes before them', () => {
    const config = { paths: ['src'], exclude: ['**/old'], rules: { 'dropped-exception': 'off' }, failOn: 'confirmed' };
    const root = writeTree({
      'nullius.config.json': JSON.stringify(config),
      'src/a.js': `${CRASHING}try { digitsAt('1'); } catch {}\n`,
      'src/old/b.js': CRASHING,
      'tools/c.js': CRASHING,
    });
    const { findings, summary } = json(['--all'], root);
    expect(new Set(findings.map(({ file, rule }) => `${file} ${rule}`))).toEqual(
      new Set(['src/a.js null-dereference']),
    );
    expect(summary).toMatchObject({ files: 1, likely: 1 });
    expect([nullius([], root).status, nullius(['--fail-on', 'likely'], root).status]).toEqual([0, 1]);
    expect(places(json(['src/old', 'tools'], root))).toEqual(['src/old/b.js:3', 'tools/c.js:3']);
  });

  test("a workspace's configuration and baseline hold in its members", () => {
    const root = writeTree({
      'package.json': '{ "workspaces": ["app"] }',
      'nullius.config.json': '{ "exclude": ["app/old.js"] }',
      'app/package.json': '{ "name": "app" }',
      'app/a.js': CRASHING,
      'app/old.js': CRASHING,
    });
    expect(nullius(['--update-baseline'], root).stdout).toContain('Wrote 1 report');
    expect(json([], join(root, 'app'))).toMatchObject({ findings: [], suppressed: { baseline: 1, stale: 0 } });
  });
});

describe('ignore comments', () => {
  const SOURCE = `export function run(text, user) {
  // nullius-ignore null-dereference: the caller has matched it
  // Another comment may come between.
  const a = /a/.exec(text).index;
  const b = /b/.exec(text).index; // nullius-ignore short-read, null-dereference: likewise
  const c = /c/.exec(text).index; // nullius-ignore null-dereference
  const d = /d/.exec(text).index; // nullius-ignore nul: a slip
  // nullius-ignore null-dereference: mended long ago
  const e = '// nullius-ignore null-dereference: in a string'.length + /e/.source.length;
  try {
    user(a + b + c + d + e);
    // nullius-ignore dropped-exception: only a run would report it
  } catch {}
}
`;

  test('silence their rule on their line, and are reported where they do nothing', () => {
    const root = writeTree({ 'a.js': SOURCE });
    const result = json([], root);
    expect(places(result)).toEqual(['a.js:6', 'a.js:7']);
    expect(result.suppressed).toEqual({ comment: 2, baseline: 0, stale: 0 });
    expect(result.notices.map(({ line, message }) => `${line} ${message}`)).toEqual([
      '5 this comment is unused: line 5 has no short-read to ignore',
      expect.stringMatching(/^6 .* needs a rule and a reason/),
      expect.stringMatching(/^7 .* no rule named nul$/),
      '8 this comment is unused: line 9 has no null-dereference to ignore',
    ]);
    expect(nullius([], root).stdout).toMatch(
      /warning {2}a\.js:8:3 {2}this comment is unused[^]*2 reports are ignored by comments/,
    );
    const ignored = json(['--all'], root).findings.find(({ line, verdict }) => line === 4 && verdict === 'likely');
    expect(ignored.suppressed).toEqual({ by: 'comment', reason: 'the caller has matched it' });
  });

  test('do not fail a check, and come through shards as they are', () => {
    const root = writeTree({
      'a.js': SOURCE.replace(/.*const [cd] .*\n/g, ''),
      'b.js': 'export const b = [].length;\n',
    });
    expect(nullius([], root).status).toBe(0);
    for (const index of [1, 2])
      nullius(['--shard', `${index}/2`, '--format', 'json', '--output', `${index}.json`], root);
    expect(json(['merge', '1.json', '2.json'], root)).toEqual(json([], root));
  });
});

describe('the baseline', () => {
  test('keeps an old project quiet through moves, renames and reformatting, and not for a new report', () => {
    const long =
      "export function pick(table){return new Map(table).keys().next().value ?? 'abc'.match(/x/) ?? table.concat('one','two',(x)=>x).join('').match(/(\\d+) and more/).index}\n";
    const root = writeTree({ 'a.js': crashing('first') + long, 'b.js': crashing('second', 'b') });
    expect(nullius(['--update-baseline'], root)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Wrote 3 reports to ${BASELINE}`),
    });
    const formatted = long
      .replace("('one','two',(x)=>x)", '(\n  "one", // the first\n  "two",\n  x => x,\n)\n  ')
      .replace('{return', ' {\n  return');
    writeFileSync(join(root, 'a.js'), `\n\n${formatted}${crashing('renamed')}`.replaceAll('\n', '\r\n'));
    renameSync(join(root, 'b.js'), join(root, 'c.js'));
    expect(nullius([], root)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('3 reports are in the baseline'),
    });

    writeFileSync(join(root, 'c.js'), crashing('added', 'b') + crashing('second', 'b'));
    expect(places(json([], root))).toEqual(['c.js:2']);
    expect(json(['--no-baseline'], root).findings).toHaveLength(4);
  });

  test('counts what is mended, and an update of one path keeps the entries of the others', () => {
    const root = writeTree({ 'a.js': crashing('first'), 'b.js': crashing('second', 'b') });
    nullius(['--update-baseline'], root);
    writeFileSync(join(root, 'a.js'), 'export const a = 1;\n');
    expect(json([], root).suppressed).toEqual({ comment: 0, baseline: 1, stale: 1 });
    expect(nullius(['a.js', '--update-baseline'], root).stdout).toContain('Wrote 1 report');
    expect(json([], root).suppressed).toEqual({ comment: 0, baseline: 1, stale: 0 });
  });

  test('the baselines of two branches merge', () => {
    const files = Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.js`, crashing(name, name)]));
    const root = writeTree(files);
    const git = (...args) =>
      execute('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], root).status;
    const commit = () => [nullius(['--update-baseline'], root).status, git('add', '.'), git('commit', '-m', 'step')];
    git('init', '-b', 'main');
    commit();
    git('checkout', '-b', 'side');
    writeFileSync(join(root, 'a.js'), 'export const a = 1;\n');
    commit();
    git('checkout', 'main');
    writeFileSync(join(root, 'd.js'), crashing('d', 'd'));
    commit();
    expect(git('merge', 'side', '-m', 'merge')).toBe(0);
    expect(json([], root)).toMatchObject({ findings: [], suppressed: { baseline: 3, stale: 0 } });
  });

  test('one of format version 1 opens', () => {
    const stored = readFileSync(join(import.meta.dirname, 'fixtures', 'baseline-1.jsonl'));
    const root = writeTree({ 'a.js': CRASHING + crashing('other', 'b'), [BASELINE]: stored });
    expect(json([], root)).toMatchObject({ findings: [], suppressed: { baseline: 2, stale: 0 } });
  });

  test.each([
    [
      '{"kind":"nullius baseline","version":2}\n',
      ['--update-baseline'],
      'format version 2, which needs a newer nullius',
    ],
    ['my notes\n', ['--update-baseline'], 'is not a baseline of nullius'],
    ['{"kind":"nullius baseline","version":1}\n{"file":"a.js","ru', [], 'line 2 is not an entry'],
    ['{"kind":"nullius baseline","version":1}\n<<<<<<< HEAD\n', [], 'line 2 has a merge conflict'],
    ['', ['--baseline', 'other.jsonl'], 'there is no baseline other.jsonl'],
  ])('%j is refused, and left as it is', (text, args, words) => {
    const root = writeTree({ 'a.js': CRASHING, [BASELINE]: text });
    expectRefusal(nullius(args, root), words);
    expect(readFileSync(join(root, BASELINE), 'utf8')).toBe(text);
  });
});
