import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import type { CheckData } from '../../src/report/html/check-data.ts';
import { ownFileTest } from '../../src/report/html/own-files.ts';
import type { CheckResult } from '../../src/rules/finding.ts';
import { nullius } from '../support/command.ts';
import { CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

function dataIn(page: string): CheckData {
  const [, encoded = ''] = /id="data">([^<]*)</.exec(page) ?? [];
  return JSON.parse(inflateSync(Buffer.from(encoded, 'base64')).toString());
}

test('the page is one file with every place, and the same bytes wherever the project lies', () => {
  const source = `${CRASHING}// </script><marquee>\u001b[31m\u202e\n`;
  const [here, there] = [writeTree({ 'digits.js': source }), writeTree({ 'digits.js': source })];
  const { status, stdout: page } = nullius(['check', '--format', 'html'], here);
  nullius(['check', '--format', 'html', '--output', 'report.html'], there);

  expect(status).toBe(1);
  expect(readFileSync(join(there, 'report.html'), 'utf8')).toBe(page);
  expect(page).toContain(`content="default-src 'none'; script-src 'sha256-`);
  expect(page).not.toMatch(/https?:|marquee|\p{Bidi_Control}/u);
  expect(page.match(/<\/script/g)).toHaveLength(2);
  expect(dataIn(page).files).toEqual([{ path: 'digits.js', source }]);
  expect(dataIn(page).kinds.map(({ verdict }) => verdict)).toEqual(['safe', 'likely']);
});

test("a file that only a trace names is embedded if it is the project's own", () => {
  const others = { 'app/own.js': '// own', 'app/node_modules/a/a.js': '// installed', 'beside.js': '// outside' };
  const root = writeTree({ 'app/package.json': '{}', 'app/digits.js': CRASHING, ...others });
  const app = join(root, 'app');
  const shard: CheckResult = JSON.parse(nullius(['check', '--shard', '1/1', '--format', 'json'], app).stdout);
  const files = ['own.js', 'node_modules/a/a.js', '../beside.js', 'a/../../beside.js', join(root, 'beside.js')];
  for (const finding of shard.findings) finding.trace = files.map((file) => ({ file, line: 1, column: 1, note: '' }));
  writeFileSync(join(app, 'shard.json'), JSON.stringify(shard));

  const data = dataIn(nullius(['merge', 'shard.json', '--format', 'html'], app).stdout);
  expect(data.files.flatMap(({ source }) => source ?? [])).toEqual([CRASHING, '// own']);
});

test('a project that is checked from another folder keeps its own files, and gains no others', () => {
  expect(['../shop/b.js', '../other/b.js'].map(ownFileTest(new Set(['../shop/a.js'])))).toEqual([true, false]);
  expect(ownFileTest(new Set(['../shop/a.js', '../till/a.js']))('../other/b.js')).toBe(false);
});

test('an ignored report is marked with its reason and is not among the reports; an unused comment is a warning', () => {
  const source = `${CRASHING.replace('index;', 'index; // nullius-ignore null-dereference: known')}// nullius-ignore short-read: old\n`;
  const { causes, places, warnings } = dataIn(nullius(['--format', 'html'], writeTree({ 'a.js': source })).stdout);
  expect(causes).toEqual([]);
  expect(JSON.stringify(places)).toContain('A comment ignores it: known');
  expect(warnings).toEqual([expect.stringMatching(/^a\.js:5:1: this comment is unused/)]);
});
