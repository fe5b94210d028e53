import { join, relative } from 'node:path';
import { expect } from 'vitest';
import type { Answers, Declaration, Question, Source } from '../../src/frontend/types/question.ts';
import { Session } from '../../src/frontend/types/session.ts';
import { describeKinds } from '../../src/ir/kinds.ts';
import { writeTree } from '../support/tree.ts';

/** A comment right before a position: what is asked there, and the answer. */
const MARK = /\/\*(property|result|parameter) ([^*]+)\*\//g;

type Marked = Question & { module: Source; expected: string };

/** Asks in a program of the files that have questions. */
export function declaredNulls(questions: readonly Marked[]): Answers {
  return new Session([...new Set(questions.map(({ module }) => module))]).answer(questions);
}

export function questionsIn(root: string, files: Record<string, string>): Marked[] {
  return Object.entries(files).flatMap(([name, written]) => {
    const module = { path: join(root, name), text: written.replace(/^\uFEFF/, '') };
    return [...module.text.matchAll(MARK)].map((mark) => ({
      module,
      path: module.path,
      pos: mark.index + mark[0].length,
      about: mark[1] as Question['about'],
      expected: mark[2] ?? '',
    }));
  });
}

/** Writes the files, asks at every mark, and compares. */
export function expectAnswers(files: Record<string, string>): void {
  const root = writeTree(files);
  const questions = questionsIn(root, files);
  const answers = declaredNulls(questions);
  const label = ({ module, pos }: Marked): string =>
    `${relative(root, module.path)}:${module.text.slice(0, pos).split('\n').length} ${module.text.slice(pos, pos + 12)}`;
  expect(questions).not.toHaveLength(0);
  expect(questions.map((question, index) => `${label(question)}: ${describe(answers[index])}`)).toEqual(
    questions.map((question) => `${label(question)}: ${question.expected}`),
  );
}

function describe(answer: Declaration | undefined): string {
  if (!answer) return 'none';
  const by = answer.by === 'project' ? '' : ` by ${answer.by}`;
  return `${answer.isAwaited ? 'awaited ' : ''}${describeKinds(answer.kinds)}${by}`;
}
