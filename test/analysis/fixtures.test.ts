import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { type Mark, marksIn } from './marks.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures');
/** They have fixtures and an oracle of their own. */
const WITHOUT_LEAKS = { 'nullius.config.json': '{ "rules": { "leak": "off" } }' };
const WORST_FIRST = ['likely', 'unproven', 'assumed', 'safe'];
const NULL_CRASH =
  /Cannot (?:read|set) properties of|Cannot destructure|is not iterable|Cannot convert undefined|not a function/;

/** A fixture is one file, or a folder whose `index` file is what outside code loads. */
function filesOf(name: string): { root: string; files: string[]; entry: string } {
  if (statSync(join(FIXTURES, name)).isFile()) return { root: FIXTURES, files: [name], entry: name };
  const root = join(FIXTURES, name);
  const files = readdirSync(root);
  return { root, files, entry: files.find((file) => file.startsWith('index.')) ?? '' };
}

async function crashOf(entry: string, { crash }: Mark): Promise<unknown> {
  const exports = entry.endsWith('.cjs') ? createRequire(import.meta.url)(entry) : await import(entry);
  const names = Object.keys(exports).filter((name) => name !== 'default');
  try {
    await compileFunction(`return ${crash}`, names)(...names.map((name) => exports[name]));
  } catch (error) {
    return error;
  }
  return undefined;
}

describe.each(readdirSync(FIXTURES))('%s', (name) => {
  const { root, files, entry } = filesOf(name);
  const texts = Object.fromEntries(files.map((file) => [file, readFileSync(join(root, file), 'utf8')]));
  const marks = files.flatMap((file) => marksIn(file, texts[file] ?? ''));

  test('has the verdicts that it expects, and no other report', async () => {
    const { findings, skipped } = await check({ cwd: writeTree({ ...texts, ...WITHOUT_LEAKS }), all: true });
    const answerAt = ({ file, line, rule, property, reason }: Mark) => {
      const here = findings
        .filter((found) => found.file === file && found.line === line && found.rule === rule)
        .filter((found) => rule !== 'null-dereference' || found.property === property);
      const [worst] = here.sort((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));
      return `${file}:${line} ${worst?.verdict}${reason ? `:${worst?.reason}` : ''}`;
    };
    const expected = marks.map(
      ({ file, line, verdict, reason }) => `${file}:${line} ${verdict}${reason ? `:${reason}` : ''}`,
    );
    const strays = findings.filter(
      ({ verdict, file, line, rule }) =>
        verdict === 'likely' && !marks.some((mark) => mark.file === file && mark.line === line && mark.rule === rule),
    );
    expect(marks.length).toBeGreaterThan(0);
    expect(marks.map(answerAt)).toEqual(expected);
    expect({ strays, skipped }).toEqual({ strays: [], skipped: [] });
  });

  test.each(marks.filter(({ crash }) => crash))('really crashes at line $line of $file', async (mark) => {
    const error = await crashOf(join(root, entry), mark);
    expect(mark.verdict).not.toBe('safe');
    expect(error).toMatchObject({ name: 'TypeError', message: expect.stringMatching(NULL_CRASH) });
    const frame = (error as Error).stack?.split('\n').find((line) => line.includes(FIXTURES));
    expect(frame).toContain(`${mark.file}:${mark.line}:`);
  });
});
