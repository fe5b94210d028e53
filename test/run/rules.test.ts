/**
 * Each fixture is run as its own test, and says what that shows: `// expect <answer> <rule>`, or `.property` for a dereference.
 * The answer is `confirmed`, or else the evidence. Any other warning of the fixture's rule fails, as does any other confirmation.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, type Finding } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures', 'rules');
const MARK = / \/\/ expect ([\w-]+) (\S+)$/;

const answerOf = ({ line, verdict, evidence, rule, property }: Finding) =>
  `${line} ${verdict === 'confirmed' ? verdict : evidence} ${rule === 'null-dereference' ? `.${property}` : rule}`;

const linesOf = (name: string) => readFileSync(join(FIXTURES, name), 'utf8').split('\n');
const unmarked = (lines: string[]) => lines.map((text) => text.replace(MARK, '')).join('\n');
const marksIn = (lines: string[]) =>
  lines.flatMap(
    (text, index) =>
      MARK.exec(text)
        ?.slice(1)
        .join(' ')
        .replace(/^/, `${index + 1} `) ?? [],
  );

test.each(readdirSync(FIXTURES))('%s', async (name) => {
  const lines = linesOf(name);
  const cwd = writeTree({ [name]: unmarked(lines) });
  const { findings, run } = await check({ cwd, all: true, command: [process.execPath, name] });
  const isMarked = ({ line, property }: Finding) => lines[line - 1].endsWith(` .${property}`);
  const relevant = findings.filter(
    (found) => found.verdict === 'confirmed' || name.startsWith(found.rule) || (found.evidence && isMarked(found)),
  );
  expect(run).toEqual({ exitCode: 0, instrumented: 1, loaded: 1 });
  expect(relevant.sort((a, b) => a.line - b.line).map(answerOf)).toEqual(marksIn(lines));
});

test('values that a test passes to a library', async () => {
  const lines = linesOf('../library.mjs');
  const cwd = writeTree({ 'library.mjs': unmarked(lines), 'user.mjs': unmarked(linesOf('../library-user.mjs')) });
  const { findings, run } = await check({
    cwd,
    paths: ['library.mjs'],
    all: true,
    command: [process.execPath, 'user.mjs'],
  });
  const patterns = findings.filter(({ rule }) => rule !== 'null-dereference');
  expect(run?.exitCode).toBe(0);
  expect(patterns.sort((a, b) => a.line - b.line).map(answerOf)).toEqual(marksIn(lines));
});
