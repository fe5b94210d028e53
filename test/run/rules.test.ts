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

test.each(readdirSync(FIXTURES))('%s', async (name) => {
  const lines = readFileSync(join(FIXTURES, name), 'utf8').split('\n');
  const expected = lines.flatMap(
    (text, index) =>
      MARK.exec(text)
        ?.slice(1)
        .join(' ')
        .replace(/^/, `${index + 1} `) ?? [],
  );
  const cwd = writeTree({ [name]: lines.map((text) => text.replace(MARK, '')).join('\n') });
  const { findings, run } = await check({ cwd, all: true, command: [process.execPath, name] });
  const isMarked = ({ line, property }: Finding) => lines[line - 1].endsWith(` .${property}`);
  const relevant = findings.filter(
    (found) => found.verdict === 'confirmed' || name.startsWith(found.rule) || (found.evidence && isMarked(found)),
  );
  expect(run).toEqual({ exitCode: 0, instrumented: 1, loaded: 1 });
  expect(relevant.sort((a, b) => a.line - b.line).map(answerOf)).toEqual(expected);
});
