/** Says which parameters each function changes: the static stages in a worker, then a run, then propagation again. */
import { type Setting, watchMutations } from '../observe/mutations/watch-run.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import type { ProjectOptions } from './analyse.ts';
import { runtimeFile } from './installation.ts';
import { answersOf } from './mutability-answers.ts';
import type { MutabilityResult } from './mutability-result.ts';
import { warningsOf } from './summary.ts';
import { withPool } from './threads/pool.ts';

export interface MutabilityOptions extends Omit<ProjectOptions, 'jumping'> {
  /** Never call a mutable parameter immutable. */
  readonly sound?: boolean;
  /** A run to learn from. Without it, none of the project's code runs. */
  readonly command?: readonly string[];
}

export async function mutability(options: MutabilityOptions = {}): Promise<MutabilityResult> {
  const { paths = [], sound = false, command, onProgress } = options;
  if (command && !command[0]) throw new UsageError('`--` must be followed by the command to run, as in `-- npm test`');
  const cwd = realFolder(options.cwd);
  return withPool(1, async (pool) => {
    const study = await pool.run({ kind: 'mutability', cwd, paths, sound }, { onProgress });
    if (!command) return answersOf(study, new Map(), cwd);
    const rewrite: Setting['rewrite'] = async (task) => {
      const texts = await pool.run({ kind: 'rewrite-mutations', ...task });
      // The tests can use the memory of the analysis.
      void pool.close();
      onProgress?.({ stage: 'running', done: 0, total: 0 });
      return texts;
    };
    const runtime = runtimeFile('mutations');
    const { run, seen, warnings } = await watchMutations(study.plan, { cwd, command, runtime, rewrite });
    return { ...answersOf(study, seen, cwd), ...warningsOf({ warnings: [...warnings] }), run };
  });
}
