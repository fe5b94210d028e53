/** Whether a crash is the project's fault, and not that of arguments which the generator has made up. */
import type { Value } from '../../runtime/values/value.ts';
import type { Outcome } from '../executor/protocol.ts';
import type { Arguments } from '../generator/arguments.ts';
import { scriptOf } from '../sequences/print.ts';
import { Guess, type Sequence, type Step, valuesOf } from '../sequences/sequence.ts';
import type { Workshop } from '../workshop.ts';
import type { Aim } from './aim.ts';

/**
 * A made-up object may lack what real ones have, and a made-up text may stand where an object should. So the sequence is run again
 * with null for each such missing property. If that reaches the place, or changes the way there, the crash says nothing.
 */
export async function isFair(
  sequence: Sequence,
  { crash }: Outcome,
  aim: Aim,
  args: Arguments,
  workshop: Workshop,
): Promise<boolean> {
  const isLikely = aim.finding.verdict === 'likely';
  const guessed = sequence.filter(({ guess = Guess.none }) => guess > (isLikely ? Guess.allowed : Guess.none));
  if (guessed.length === 0) return true;
  // With no witness, nothing else says that such arguments are legal.
  if (!isLikely && guessed.some((step) => isIncomplete(step, args))) return false;
  if (crash?.with === 'null') return true;
  const [filled] = await workshop.runScripts([
    { ...scriptOf(sequence, workshop.catalogue.bindings), isFresh: true, fillsGaps: true },
  ]);
  return filled?.crash?.aim === crash?.aim && filled?.crash?.with === crash?.with;
}

function isIncomplete(step: Step, args: Arguments): boolean {
  const isNullish = (value: Value): boolean =>
    value.is === 'primitive' && (value.value === null || value.value === undefined);
  const omitted = args.parametersOf(step.op).slice(step.args.length);
  return step.guess === Guess.blind || valuesOf(step).some(isNullish) || omitted.some(({ isOptional }) => !isOptional);
}
