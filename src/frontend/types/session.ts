/** One run of the compiler over the sources of a program, in the calling thread. */
import { existsSync } from 'node:fs';
import type { API, Program, Snapshot } from 'typescript/sync';
import { append, at, cached } from '../../ir/collections.ts';
import { isComponent } from '../../project/file-kinds.ts';
import { ancestors, commonFolder } from '../../project/paths.ts';
import { startSurvey, type Survey } from '../../project/survey.ts';
import { isWithinLimits } from '../limits.ts';
import { type Answer, answerAll } from './answers.ts';
import { Compiler, virtualFiles, type Watcher } from './compiler.ts';
import { programOf, type Setting, settingOf } from './programs.ts';
import type { Answers, Question, Source } from './question.ts';
import { mayMeetTypes } from './sightings.ts';

/** The sources that the compiler reads as one program: all with one setting, whichever are asked about. */
interface Group {
  readonly setting: Setting;
  readonly sources: Source[];
  snapshot: Snapshot | undefined;
}

/** Its methods throw `CompilerUnavailable` if the compiler is needed and does not run. */
export class Session {
  /** By path. Empty where there are no types to meet. */
  private readonly groups: ReadonlyMap<string, Group>;
  private readonly compiler: Compiler;
  private readonly sources: readonly Source[];

  constructor(
    given: readonly Source[],
    private readonly watcher?: Watcher,
  ) {
    // The compiler cannot read a component.
    const sources = (this.sources = given.filter(({ path }) => !isComponent(path)).map(withinLimits));
    const survey = surveyAround(sources.map(({ path }) => path));
    this.groups = mayMeetTypes(survey, sources) ? groupsOf(survey, sources) : new Map();
    this.compiler = new Compiler({ cwd: survey.cwd }, watcher);
  }

  /**
   * Does ahead what the questions are likely to need, until they are due: it loads the group with the most files to
   * report on, and fetches the syntax trees of those.
   */
  prepare(isDue: () => boolean): void {
    const groups = [...new Set(this.groups.values())];
    const [main] = groups.sort((a, b) => reportedIn(b).length - reportedIn(a).length);
    if (!main) return;
    this.compiler.use((api) => {
      const program = this.load(api, main);
      for (const { path } of reportedIn(main)) if (!isDue()) program.getSourceFile(path);
    });
  }

  /** The compiler ends with this, so ask everything at once. */
  answer(questions: readonly Question[]): Answers {
    const asked = new Map<Group, Question[]>();
    for (const question of questions) {
      const group = this.groups.get(question.path);
      if (group) append(asked, group, question);
    }
    const answers = new Map([...asked].flatMap(([group, some]) => this.answerIn(group, some)));
    this.compiler.close();
    return questions.map((question) => answers.get(question));
  }

  private answerIn(group: Group, questions: readonly Question[]): Answer[] {
    return this.compiler.use((api) => {
      const answers = answerAll(api, this.load(api, group), questions, this.watcher);
      group.snapshot?.dispose();
      return answers;
    });
  }

  private load(api: API, group: Group): Program {
    const paths = group.sources.map(({ path }) => path);
    group.snapshot ??= api.createSnapshot({
      fileSystem: virtualFiles().createFileSystemLayer(this.sources.map(({ path, text }) => [path, text])),
      createPrograms: [programOf(api, group.setting, paths)],
    });
    this.watcher?.onStep();
    return at(group.snapshot.operation.createdPrograms ?? [], 0);
  }
}

/** A file that we refuse may be too much for the compiler too. It is emptied, since it may still be imported. */
const withinLimits = (source: Source): Source =>
  isWithinLimits(source.text, !/\.[cm]?ts$/.test(source.path)) ? source : { ...source, text: '' };

const reportedIn = ({ sources }: Group): Source[] => sources.filter(({ reported }) => reported);

/** An editor may ask about a file that is not saved yet. */
function surveyAround(paths: readonly string[]): Survey {
  const folder = ancestors(commonFolder(paths) ?? process.cwd()).find(existsSync) ?? process.cwd();
  return startSurvey(folder, paths.filter(existsSync));
}

function groupsOf(survey: Survey, sources: readonly Source[]): Map<string, Group> {
  const bySetting = new Map<string, Group>();
  const byPath = new Map<string, Group>();
  for (const source of sources) {
    const setting = settingOf(survey, source.path);
    const group = cached(bySetting, JSON.stringify(setting), () => ({ setting, sources: [], snapshot: undefined }));
    group.sources.push(source);
    byPath.set(source.path, group);
  }
  return byPath;
}
