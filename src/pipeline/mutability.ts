/** Says which parameters each function changes: the static stages in a worker, then a run and generated calls, then propagation again. */
import { mutabilityOf } from '../facts/mutability/propagate.ts';
import { conclude } from '../observe/mutations/conclude.ts';
import { type Observations, sumOf } from '../observe/mutations/observations.ts';
import { type Setting, watchMutations } from '../observe/mutations/watch-run.ts';
import type { Watched } from '../observe/probed-run.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import { observeGeneratedCalls } from '../testgen/mutations.ts';
import type { ProjectOptions } from './analyse.ts';
import { executorFile, runtimeFile } from './installation.ts';
import { answersOf } from './mutability-answers.ts';
import type { MutabilityResult } from './mutability-result.ts';
import type { Study } from './mutability-study.ts';
import { warningsOf } from './summary.ts';
import { type Pool, withPool } from './threads/pool.ts';

export interface MutabilityOptions extends Omit<ProjectOptions, 'jumping'> {
  /** Never call a mutable parameter immutable. */
  readonly sound?: boolean;
  /** A run to learn from. */
  readonly command?: readonly string[];
  /** How many sequences of calls to generate, at most. With 0 and no command, none of the project's code runs. */
  readonly steps?: number;
}

type Learnt = Omit<Watched<Observations>, 'run'> & Partial<Pick<Watched<Observations>, 'run'>>;

const DEFAULT_STEPS = 6000;
const NOTHING: Learnt = { seen: new Map(), warnings: [] };

export async function mutability(options: MutabilityOptions = {}): Promise<MutabilityResult> {
  const { paths = [], sound = false, steps = DEFAULT_STEPS, command, onProgress } = options;
  if (command && !command[0]) throw new UsageError('`--` must be followed by the command to run, as in `-- npm test`');
  const cwd = realFolder(options.cwd);
  const [study, ofRun] = await withPool(1, async (pool) => {
    const studied = await pool.run({ kind: 'mutability', cwd, paths, sound, generates: steps > 0 }, { onProgress });
    return [studied, command ? await watch(studied, pool, { cwd, command }, onProgress) : NOTHING] as const;
  });
  const generated = await generateCalls(study, ofRun.seen, { cwd, steps, onProgress });
  const warnings = warningsOf({ warnings: [...ofRun.warnings, ...generated.warnings] });
  return {
    ...answersOf(study, sumOf([ofRun.seen, generated.seen]), cwd),
    ...warnings,
    ...(ofRun.run && { run: ofRun.run }),
  };
}

function watch(
  study: Study,
  pool: Pool,
  run: Pick<Setting, 'cwd' | 'command'>,
  onProgress: ProjectOptions['onProgress'],
): Promise<Learnt> {
  const rewrite: Setting['rewrite'] = async (task) => {
    const texts = await pool.run({ kind: 'rewrite-mutations', ...task });
    // The tests can use the memory of the analysis.
    void pool.close();
    onProgress?.({ stage: 'running', done: 0, total: 0 });
    return texts;
  };
  return watchMutations(study.plan, { ...run, runtime: runtimeFile('mutations'), rewrite });
}

async function generateCalls(
  { subject, plan, graph, parameters, isSound }: Study,
  earlier: Observations,
  { cwd, steps, onProgress }: { cwd: string; steps: number } & Pick<ProjectOptions, 'onProgress'>,
): Promise<Learnt> {
  const unknownAfter = (seen: Observations): Set<number> => {
    const classification = conclude(graph, sumOf([earlier, seen]), isSound);
    return new Set(
      parameters.map(({ root }) => root).filter((root) => mutabilityOf(classification, root) === 'unknown'),
    );
  };
  if (!subject || subject.entries.length === 0 || unknownAfter(new Map()).size === 0) return NOTHING;
  onProgress?.({ stage: 'generating', done: 0, total: 0 });
  try {
    return await observeGeneratedCalls({
      subject,
      plan,
      cwd,
      steps,
      unknownAfter,
      program: executorFile(),
      runtime: runtimeFile('mutations'),
    });
  } catch (error) {
    if (error instanceof UsageError) return { ...NOTHING, warnings: [`no calls were generated: ${error.message}`] };
    throw error;
  }
}
