import { type Triggered, trigger } from '../testgen/confirm/trigger.ts';
import type { ConfirmResult } from './tests-result.ts';
import { type TestOptions, TestWriting } from './write-tests.ts';

/** A crash may come with a timer. */
const PATIENCE = 2000;

/** Writes a failing test for each finding that it can trigger. It runs the project's code, in a copy and under guard. */
export async function confirm(options: TestOptions): Promise<ConfirmResult> {
  const writing = new TestWriting(options);
  const { subject, aims, calls } = await writing.study(true);
  const { triggered, steps } =
    aims.length === 0
      ? { triggered: [], steps: 0 }
      : await writing.inWorkshop(subject, PATIENCE, (workshop, isNative) =>
          trigger(workshop, { ...writing.budget, seed: writing.seed, aims, calls, isNative }),
        );
  const confirmed = triggered.map((one) => ({ ...confirmedBy(one), test: writing.save(one.file, subject) }));
  const likely = aims.filter(({ finding }) => finding.verdict === 'likely');
  const left = likely.filter((aim) => !triggered.some((one) => one.aim === aim)).map(({ finding }) => finding);
  const aimed = { likely: likely.length, unproven: aims.length - likely.length };
  return { ...writing.result(steps), aimed, findings: [...confirmed, ...left] };
}

function confirmedBy({ aim: { finding }, value }: Triggered): ConfirmResult['findings'][number] {
  if (finding.verdict === 'likely') return { ...finding, verdict: 'confirmed' };
  const isNull = finding.rule === 'null-dereference' && value !== 'other';
  const message = isNull
    ? `\`${finding.expression}\` can be ${value} here, which throws a TypeError.`
    : `\`${finding.expression}\` can be no function here: calling it throws a TypeError.`;
  return { ...finding, verdict: 'confirmed', reason: 'generated-test', message, trace: [], ...(isNull && { value }) };
}
