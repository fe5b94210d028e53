/** Puts questions to one program of the compiler. */
import { dirname, resolve } from 'node:path';
import type { Node, SourceFile } from 'typescript/ast';
import type { API, Checker, Program, Type } from 'typescript/sync';
import { append, at, cached } from '../../ir/collections.ts';
import { segments } from '../../project/paths.ts';
import { type Asking, ast, type Watcher } from './compiler.ts';
import { nodesAt } from './locate.ts';
import { type Admission, isVague } from './nullability.ts';
import { aboutParameter } from './parameters.ts';
import { aboutMember, aboutProperty, plainReadAt } from './properties.ts';
import type { Declaration, Question, Source } from './question.ts';
import { aboutResult } from './results.ts';

/** How many questions share their round trips. */
const BATCH_SIZE = 2000;

export type Answer = [Question, Declaration];

/** A question, and the nodes that begin at its position. */
interface Located {
  readonly question: Question;
  readonly nodes: readonly Node[];
}

/** Questions that are sure to have the same answer, and how to get it. */
interface Errand {
  readonly questions: Question[];
  readonly asking: Asking<Admission | undefined>;
}

/** Leaves out the questions to which the answer is no. */
export function answerAll(api: API, program: Program, questions: readonly Question[], watcher?: Watcher): Answer[] {
  const files = new Map<string, Question[]>();
  for (const question of questions) append(files, question.path, question);
  const errands = new Map<string | Question, Errand>();
  for (const [path, asked] of files) {
    addErrands(errands, program, locate(program, path, asked));
    watcher?.onStep();
  }
  const pending = [...errands.values()].map((errand) => answer(program, errand));
  const answers: Answer[][] = [];
  for (let first = 0; first < pending.length; first += BATCH_SIZE) {
    answers.push(...api.batch(...pending.slice(first, first + BATCH_SIZE)));
    watcher?.onStep();
  }
  return answers.flat();
}

function locate(program: Program, path: string, questions: readonly Question[]): Located[] {
  const file = program.getSourceFile(path);
  const positions = questions.map(({ pos }) => pos);
  const nodes = file && nodesAt(file, positions);
  return questions.map((question) => ({ question, nodes: nodes?.get(question.pos) ?? [] }));
}

/** Most questions are about a plain `a.b`, and few of those differ in the type of `a` or in the name. */
function addErrands(errands: Map<string | Question, Errand>, program: Program, located: readonly Located[]): void {
  const { checker } = program.getProject();
  const reads = located.map(({ question, nodes }) => (question.about === 'property' ? plainReadAt(nodes) : undefined));
  const receivers = reads.flatMap((read) => read?.receiver ?? []);
  const types = typesOf(checker, receivers);
  located.forEach(({ question, nodes }, index) => {
    const read = reads[index];
    const type = read && types.get(read.receiver);
    if (type && isVague(type)) return;
    const errand = cached(errands, type ? `${type.id} ${read.key.text}` : question, () => ({
      questions: [],
      asking: type ? aboutMember(checker, type, read.key) : ask(program, question, nodes),
    }));
    errand.questions.push(question);
  });
}

/** If the compiler fails on one of the nodes, there are no types, and each question is put by itself. */
function typesOf(checker: Checker, nodes: readonly Node[]): Map<Node, Type> {
  try {
    const types = nodes.length === 0 ? [] : checker.getTypeAtLocation(nodes);
    return new Map(nodes.map((node, index) => [node, at(types, index)]));
  } catch {
    return new Map();
  }
}

function* answer(program: Program, { questions, asking }: Errand): Asking<Answer[]> {
  const admission = yield* leniently(asking);
  if (!admission) return [];
  const { node, ...said } = admission;
  const place = node && placeOf(node);
  return questions.map((asked) => [asked, { ...said, by: node ? authorOf(program, node, asked) : 'project', place }]);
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

function authorOf(program: Program, declaration: Node, { path }: Question): Declaration['by'] {
  const file = declaration.getSourceFile();
  if (program.isSourceFileDefaultLibrary(file) || file.fileName.includes('/node_modules/@types/node/'))
    return 'platform';
  // The project may itself lie in a `node_modules`.
  return segments(dirname(path), resolve(file.fileName)).includes('node_modules') ? 'dependency' : 'project';
}

/** Answers share their files, so that a text passes between threads once. */
const sources = new WeakMap<SourceFile, Source>();

function placeOf(declaration: Node): Declaration['place'] {
  const file = declaration.getSourceFile();
  const { name = declaration } = declaration as { name?: Node };
  const shown = ast().isBinaryExpression(declaration) ? declaration.left : name;
  const module = sources.get(file) ?? { path: resolve(file.fileName), text: file.text };
  sources.set(file, module);
  return { module, pos: shown.getStart(file) };
}
