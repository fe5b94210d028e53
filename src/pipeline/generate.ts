import { generateSuite } from '../testgen/regression/suite.ts';
import type { GenerateResult } from './tests-result.ts';
import { type TestOptions, TestWriting } from './write-tests.ts';

/** A regression test that waits for longer would make its suite slow. */
const PATIENCE = 100;

/** Writes regression tests. It runs the project's code, in a copy and under guard. */
export async function generate(options: TestOptions): Promise<GenerateResult> {
  const writing = new TestWriting(options);
  const { subject, calls } = await writing.study(false);
  const { files, steps, blocks } = await writing.inWorkshop(subject, PATIENCE, (workshop, isNative) =>
    generateSuite(workshop, { ...writing.budget, seed: writing.seed, calls, isNative }),
  );
  for (const file of files) writing.save(file, subject);
  return { ...writing.result(steps), blocks };
}
