import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CompilerUnavailable, DeclaredTypes } from '../../src/frontend/types/declarations.ts';
import { NULL, UNDEFINED } from '../../src/ir/kinds.ts';
import { ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { questionsIn } from './asking.ts';

const WORKER = join(ROOT, 'dist/frontend/types/worker.js');

function projectOf(files: Record<string, string>) {
  const root = writeTree(files);
  const sources = Object.entries(files).map(([name, text]) => ({ path: join(root, name), text, reported: true }));
  return { sources, questions: questionsIn(root, files).map(({ path, pos, about }) => ({ path, pos, about })) };
}

/** Only `globals.ts` declares `lookUp`, and nothing imports it. */
const withResult = (type: string) =>
  projectOf({
    'globals.ts': `export {}; declare global { function lookUp(): string | ${type} }`,
    'use.ts': 'export const found = /*result ?*/lookUp();',
  });

function kindsIn(types: DeclaredTypes, { questions }: ReturnType<typeof projectOf>) {
  const answers = types.ask(questions)();
  types.close();
  return answers instanceof CompilerUnavailable ? answers : answers.map((answer) => answer?.kinds);
}

describe.each([
  ['in the calling thread', undefined],
  ['in a thread of its own', WORKER],
])('%s', (_, workerFile) => {
  test('a file that nothing is asked about still declares, and one program follows another', () => {
    const [first, second] = [withResult('null'), withResult('undefined')];
    expect(kindsIn(new DeclaredTypes(first.sources, workerFile), first)).toEqual([NULL]);
    expect(kindsIn(new DeclaredTypes(second.sources, workerFile), second)).toEqual([UNDEFINED]);
  });

  test('answers that nobody has waited for do not reach the next program', () => {
    const [first, second] = [withResult('null'), withResult('undefined')];
    const abandoned = new DeclaredTypes(first.sources, workerFile);
    abandoned.ask(first.questions);
    abandoned.close();
    expect(kindsIn(new DeclaredTypes(second.sources, workerFile), second)).toEqual([UNDEFINED]);
  });
});
