/** A suite is generated for each package as published, guided by its own tests. Does it fail once a guard is taken out? */
import { spawnSync } from 'node:child_process';
import { tell } from '../../src/cli/streams.ts';
import type { GenerateResult } from '../../src/pipeline/tests-result.ts';
import { UsageError } from '../../src/project/usage-error.ts';
import { inInstalledCopyOf, withEdit } from '../copies.ts';
import { count } from '../figures.ts';
import { labelOf, mutantsNamed, type MutatedPackage, testedNamed } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { writeTestsIn } from '../product.ts';

const HEADINGS = ['Package', 'Tests', '% of blocks', 'Mutants', 'Caught'];

export function generate(filter: string, steps: number): string[] {
  const results = mutantsNamed(filter).map((subject) => ({ subject, ...measure(subject, steps) }));
  const rows = results.map(({ subject, suite: { tests, blocks }, caught }) => [
    labelOf(subject),
    whole(tests),
    tenths((100 * blocks.reached) / blocks.all),
    ...[subject.mutants.length, caught].map(whole),
  ]);
  const sum = (numbers: number[]): string => whole(numbers.reduce((a, b) => a + b, 0));
  const all = [
    'All',
    '',
    '',
    sum(results.map(({ subject }) => subject.mutants.length)),
    sum(results.map(({ caught }) => caught)),
  ];
  return table(HEADINGS, [...rows, all]);
}

function measure(subject: MutatedPackage, steps: number): { suite: GenerateResult; caught: number } {
  tell(`generating tests for ${labelOf(subject)}`);
  const [tested] = testedNamed(subject.package);
  if (!tested) throw new UsageError(`${subject.package} has no tests to learn from`);
  return inInstalledCopyOf(tested, (cwd) => {
    const runner = tested.runner === 'vitest' ? 'vitest' : 'node';
    const args = ['generate', ...subject.roots, '--out', 'generated', '--runner', runner, '--steps', String(steps)];
    const suite = writeTestsIn(cwd, args, ['sh', '-c', tested.test]) as GenerateResult;
    const words =
      runner === 'node' ? ['--test'] : ['node_modules/vitest/vitest.mjs', 'run', '--no-isolate', '--bail=1'];
    const passes = (): boolean =>
      spawnSync(process.execPath, [...words, ...suite.files], { cwd, stdio: 'ignore', timeout: 120_000 }).status === 0;
    if (!passes()) throw new UsageError(`the suite for ${labelOf(subject)} fails with nothing taken out`);
    return { suite, caught: count(subject.mutants, ({ edit }) => !withEdit(cwd, edit, passes)) };
  });
}
