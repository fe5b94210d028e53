/** The paper's phase of test generation: a test for each frame, of which those are kept that end as the crash did. */
import { availableParallelism } from 'node:os';
import { at } from '../../ir/collections.ts';
import type { Project } from '../../runtime/restore/modules.ts';
import type { TestSource } from '../../runtime/restore/state.ts';
import type { Crash, Failure, Frame } from '../../runtime/state/crash.ts';
import { idOf, nodeAt } from '../../runtime/state/graph.ts';
import { flat } from '../writer/code.ts';
import { access } from '../writer/literals.ts';
import { Draft } from './draft.ts';
import { isOverflow, isSameError } from './same-error.ts';
import { isSamePlace, type Sources } from './sources.ts';
import type { Answers, Result, Settled, SettledFrame, Task, Trial } from './tasks.ts';

/** Gives a text if the executor failed. */
export type Perform = <Kind extends Task['kind']>(task: Task & { kind: Kind }) => Promise<Answers[Kind] | string>;

export interface Kept {
  readonly frame: Frame;
  readonly draft: Draft;
  isPlain: boolean;
}

export type Verdict = Kept | { readonly frame: Frame; readonly reason: string };

export interface Reproduced {
  readonly files: readonly TestSource[];
  readonly verdicts: readonly Verdict[];
  /** By path: why the top level of a file does not run in the tests. */
  readonly unloaded: ReadonlyMap<string, string>;
}

/** Each round finds the modules that cannot be loaded without those of the round before. */
const MOST_ROUNDS = 5;
const MOST_PROCESSES = 4;

export class Reproducer {
  private project: Project;
  private readonly unloaded = new Map<string, string>();

  constructor(
    private readonly crash: Crash,
    private readonly sources: Sources,
    private readonly perform: Perform,
  ) {
    this.project = sources.project;
  }

  async run(onFrame: () => void): Promise<Reproduced> {
    const settled = this.crash.frames.length > 0 ? await this.settle() : '';
    const verdicts: Verdict[] = [];
    const waiting = this.crash.frames.entries();
    const work = async (): Promise<void> => {
      for (const [index, frame] of waiting) {
        onFrame();
        const reason = this.sources.unusable.get(frame.at.file);
        if (reason !== undefined) verdicts[index] = { frame, reason };
        else if (typeof settled === 'string') verdicts[index] = { frame, reason: settled };
        else verdicts[index] = await this.judge(frame, at(settled.frames, index));
      }
    };
    await Promise.all(Array.from({ length: Math.min(MOST_PROCESSES, availableParallelism()) }, work));
    await this.tryPlain(verdicts.filter((verdict): verdict is Kept => 'draft' in verdict && verdict.isPlain));
    return { files: this.project.files, verdicts, unloaded: this.unloaded };
  }

  private async settle(): Promise<Settled | string> {
    for (let round = 1; ; round++) {
      const answer = await this.perform({ kind: 'settle', project: this.project, crash: this.crash });
      if (typeof answer !== 'string' && 'frames' in answer) {
        this.project = { ...this.project, files: answer.files };
        return answer;
      }
      const { files } = this.project;
      if (!files.some(({ isLoaded }) => isLoaded))
        return `its state cannot be restored: ${typeof answer === 'string' ? answer : 'its modules fail to load'}`;
      this.stopLoading((file) => {
        if (typeof answer === 'string') return answer;
        return answer.unloadable.get(file) ?? (round < MOST_ROUNDS ? undefined : 'others fail to load');
      });
    }
  }

  /** `causeOf` gives nothing for a file that may still be loaded. */
  private stopLoading(causeOf: (file: number) => string | undefined): void {
    const files = this.project.files.map((file, number) => {
      const cause = file.isLoaded ? causeOf(number) : undefined;
      if (cause === undefined) return file;
      this.unloaded.set(file.path, cause);
      return { ...file, isLoaded: undefined };
    });
    this.project = { ...this.project, files };
  }

  /** Twice, since a test that fails only by chance is of no use. */
  private async judge(frame: Frame, settled: SettledFrame): Promise<Verdict> {
    if (this.crash.nodes[idOf(frame.fn) ?? -1]?.is !== 'function')
      return { frame, reason: 'its function did not fit into the crash file' };
    const draft = new Draft(this.crash, frame, settled);
    const trial = { code: draft.restored('$.restore()', []).map(flat).join('\n'), frame: draft.state };
    const [first, second] = await this.results([trial, { ...trial, isRepeat: true }]);
    const reason =
      this.objection(frame, first, second) ?? (this.objection(frame, second, first) && 'it crashes only now and then');
    if (reason !== undefined) return { frame, reason };
    return { frame, draft, isPlain: draft.mayBePlain && first?.ending === 'threw' && first.isDirect };
  }

  /** They share their modules, and so run in one process, in their order. */
  private async tryPlain(kept: readonly Kept[]): Promise<void> {
    const trials = kept.map(({ draft }): Trial => {
      const { file, path = [] } = draft.settled.exported ?? {};
      const code = `const callee = $.entry()${path.map(access).join('')};\n${draft.plain('callee').map(flat).join('\n')}`;
      return { code, frame: draft.state, imports: file };
    });
    const results = trials.length > 0 ? await this.results(trials) : [];
    kept.forEach((one, index) => (one.isPlain = this.objection(one.frame, results[index]) === undefined));
  }

  private async results(tests: readonly Trial[]): Promise<Result[]> {
    const answer = await this.perform({ kind: 'run', project: this.project, tests });
    return typeof answer === 'string' ? tests.map(() => ({ ending: 'refused', cause: answer })) : answer;
  }

  /** `other` is what another run of the same test came to. */
  private objection(frame: Frame, result: Result | undefined, other?: Result): string | undefined {
    if (!result || result.ending === 'returned') return `it does not crash${this.hintFor(frame)}`;
    if (result.ending !== 'threw')
      return result.ending === 'refused' ? result.cause : `its state cannot be restored: ${result.cause}`;
    if (result.isRestored) return 'it only passes on the error that it was given';
    const [expected, { failure }] = [frame.failure ?? this.crash.error, result];
    const isSame =
      isSameError(expected, failure, other?.ending === 'threw' ? other.failure : undefined) &&
      (isOverflow(expected) || isSamePlace(expected.at, failure.at, this.project.root));
    return isSame ? undefined : `it ends with ${describe(failure)}`;
  }

  private hintFor({ age, isBefore, fn }: Frame): string {
    if (isBefore) return ', as the crash came later and took more than this call';
    if (nodeAt(this.crash.nodes, fn)?.items?.includes('process'))
      return '; it may depend on the environment, which is never saved';
    return age === undefined
      ? '; its arguments were kept by reference, and may have changed (see --every-call)'
      : '; state that it had no copy of may have changed (see --copy)';
  }
}

export function describe({ name, message, at: place }: Failure): string {
  const words = [name, message.split('\n')[0]?.slice(0, 200)].filter(Boolean).join(': ');
  return place ? `${words} at ${place.file}:${place.line}:${place.column}` : words;
}
