/** What types and JSDoc declare to be null or undefined. It adds sources for reports, and has no part in a proof. */
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Node } from 'typescript/ast';
import type { API, Program } from 'typescript/sync';
import { append, at } from '../../ir/collections.ts';
import { ancestors, commonFolder, segments } from '../../project/paths.ts';
import { startSurvey, type Survey } from '../../project/survey.ts';
import { type Asking, ast, virtualFiles, withCompiler } from './compiler.ts';
import { nodesAt } from './locate.ts';
import type { Admission } from './nullability.ts';
import { aboutParameter } from './parameters.ts';
import { programOf, type Setting, settingOf } from './programs.ts';
import { aboutProperty } from './properties.ts';
import type { Declaration, Question } from './question.ts';
import { aboutResult } from './results.ts';
import { mayMeetTypes } from './sightings.ts';

export { CompilerUnavailable } from './compiler.ts';
export type { Declaration, Question } from './question.ts';

/** How many questions share their round trips. */
const BATCH_SIZE = 2000;

/** The files that the compiler reads as one program, each with its questions. */
interface Group {
  readonly setting: Setting;
  readonly files: Map<string, Question[]>;
}

/**
 * One answer for each question, in order. It starts the compiler once, so ask everything at once.
 * Throws `CompilerUnavailable` if the compiler is needed and does not run.
 */
export function declaredNulls(questions: readonly Question[]): (Declaration | undefined)[] {
  const modules = [...new Map(questions.map(({ module }) => [module.path, module])).values()];
  if (modules.length === 0) return [];
  const survey = surveyAround(modules.map(({ path }) => path));
  if (!mayMeetTypes(survey, modules)) return questions.map(() => undefined);
  const answers = withCompiler({ cwd: survey.cwd }, (api) => {
    const fileSystem = virtualFiles().createFileSystemLayer(modules.map(({ path, text }) => [path, text]));
    return new Map(
      groupsOf(survey, questions).flatMap(({ setting, files }) => {
        const snapshot = api.createSnapshot({
          fileSystem,
          createPrograms: [programOf(api, setting, [...files.keys()])],
        });
        const answered = answerAll(api, at(snapshot.operation.createdPrograms, 0), files);
        snapshot.dispose();
        return answered;
      }),
    );
  });
  return questions.map((question) => answers.get(question));
}

/** An editor may ask about a file that is not saved yet. */
function surveyAround(paths: readonly string[]): Survey {
  const folder = ancestors(commonFolder(paths) ?? process.cwd()).find(existsSync) ?? process.cwd();
  return startSurvey(folder, paths.filter(existsSync));
}

function groupsOf(survey: Survey, questions: readonly Question[]): Group[] {
  const files = new Map<string, Question[]>();
  for (const question of questions) append(files, question.module.path, question);
  const groups = new Map<string, Group>();
  for (const [path, asked] of files) {
    const setting = settingOf(survey, path);
    const key = JSON.stringify(setting);
    const group = groups.get(key) ?? { setting, files: new Map() };
    groups.set(key, group);
    group.files.set(path, asked);
  }
  return [...groups.values()];
}

type Answer = [Question, Declaration | undefined];

function answerAll(api: API, program: Program, files: Group['files']): Answer[] {
  const pending = [...files].flatMap(([path, questions]) => {
    const file = program.getSourceFile(path);
    const positions = questions.map(({ pos }) => pos);
    const nodes = file && nodesAt(file, positions);
    return questions.map((question) => answer(program, question, nodes?.get(question.pos) ?? []));
  });
  const answers: Answer[] = [];
  while (pending.length > 0) answers.push(...api.batch(...pending.splice(0, BATCH_SIZE)));
  return answers;
}

function* answer(program: Program, question: Question, nodes: readonly Node[]): Asking<Answer> {
  const admission = yield* leniently(ask(program, question, nodes));
  if (!admission) return [question, undefined];
  const { node, ...said } = admission;
  const by = node ? authorOf(program, node, question) : 'project';
  return [question, { ...said, by, place: node && placeOf(node) }];
}

/** The compiler may fail on one odd place and still answer the rest. If it has died, the whole batch throws. */
function* leniently<Result>(asking: Asking<Result>): Asking<Result | undefined> {
  try {
    return yield* asking;
  } catch {
    return undefined;
  }
}

function ask(program: Program, question: Question, nodes: readonly Node[]): Asking<Admission | undefined> {
  const { checker } = program.getProject();
  switch (question.about) {
    case 'property':
      return aboutProperty(checker, nodes);
    case 'result':
      return aboutResult(checker, nodes);
    case 'parameter':
      return aboutParameter(checker, nodes, (node) => authorOf(program, node, question) !== 'project');
  }
}

function authorOf(program: Program, declaration: Node, { module }: Question): Declaration['by'] {
  const file = declaration.getSourceFile();
  if (program.isSourceFileDefaultLibrary(file) || file.fileName.includes('/node_modules/@types/node/'))
    return 'platform';
  // The project may itself lie in a `node_modules`.
  return segments(dirname(module.path), resolve(file.fileName)).includes('node_modules') ? 'dependency' : 'project';
}

function placeOf(declaration: Node): Declaration['place'] {
  const file = declaration.getSourceFile();
  const { name = declaration } = declaration as { name?: Node };
  const shown = ast().isBinaryExpression(declaration) ? declaration.left : name;
  return { path: resolve(file.fileName), text: file.text, pos: shown.getStart(file) };
}
