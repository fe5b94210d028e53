/**
 * A fixture carries its answers in comments:
 *
 *     live.add(this); // expect likely:never-removed; run: ended(new Session())
 *
 * `run:` is an expression over the fixture's exports that gives the short-lived object. It must survive a forced collection
 * if the verdict is `likely`, and be collected otherwise. With `leaks:` in its place it must survive, though that is not
 * reported. The verdict `none` means that the line has no finding.
 */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { describe, expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { survivalsOf } from './oracle.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const MARK = /\/\/ expect (\w+(?::[\w-]+)?)(?:; (run|leaks): (.*))?$/;

describe.each(readdirSync(FIXTURES))('%s', (name) => {
  const text = readFileSync(join(FIXTURES, name), 'utf8');
  const marks = text.split('\n').flatMap((source, index) => {
    const [, answer, how, run] = MARK.exec(source) ?? [];
    return source.includes('// expect')
      ? [{ line: index + 1, answer, run, survives: how === 'leaks' || answer?.startsWith('likely') }]
      : [];
  });

  test('has the verdicts that it expects, and no other report', async () => {
    const { findings } = await check({ cwd: writeTree({ [name]: text }), all: true });
    const leaks = findings.filter(({ rule }) => rule === 'leak');
    const lines = new Set([...marks, ...leaks.filter(({ verdict }) => verdict === 'likely')].map(({ line }) => line));
    const answerAt = (line) => {
      const found = leaks.find((leak) => leak.line === line);
      return `${line} ${found ? `${found.verdict}:${found.reason}` : 'none'}`;
    };
    expect([...lines].map(answerAt)).toEqual(marks.map(({ line, answer }) => `${line} ${answer}`));
  });

  const runs = marks.filter(({ run }) => run);
  if (runs.length === 0) return;
  test('leaks where it says so, and nowhere else', async () => {
    const survivals = await survivalsOf(
      join(FIXTURES, name),
      runs.map(({ run }) => run),
    );
    expect(runs.map(({ run }, index) => [run, survivals[index]])).toEqual(
      runs.map(({ run, survives }) => [run, survives]),
    );
  });
});
