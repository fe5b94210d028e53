/** Whether a crash is the project's fault, and not that of arguments which the generator has made up. */
import type { Value } from '../../runtime/values/value.ts';
import type { Outcome } from '../executor/protocol.ts';
import { scriptOf } from '../sequences/print.ts';
import { Guess, type Sequence, type Step, valuesOf } from '../sequences/sequence.ts';
import type { Subject } from '../subject/subject.ts';
import type { Workshop } from '../workshop.ts';
import type { Aim } from './aim.ts';

/** With no witness, nothing says that a made-up call may pass null, leave out an argument, or ignore a type. */
export function mayBeFair(sequence: Sequence, { finding }: Aim, { functions }: Subject): boolean {
  const isNullish = (value: Value): boolean =>
    value.is === 'primitive' && (value.value === null || value.value === undefined);
  const isDoubtful = (step: Step): boolean => {
    const omitted = functions[step.op.fn ?? -1]?.params.slice(step.args.length) ?? [];
    return (
      step.guess === Guess.blind || valuesOf(step).some(isNullish) || omitted.some(({ isOptional }) => !isOptional)
    );
  };
  if (sequence.some(({ guess, isOffType }) => guess && isOffType)) return false;
  return finding.verdict === 'likely' || !sequence.some((step) => step.guess && isDoubtful(step));
}

/**
 * A made-up object may lack what real ones have, and a made-up text may stand where an object should. So the sequence is run again
 * with null for each such missing property. If that reaches the place, or changes the way there, the crash says nothing.
 */
export async function isFair(sequence: Sequence, { crash }: Outcome, aim: Aim, workshop: Workshop): Promise<boolean> {
  if (!mayBeFair(sequence, aim, workshop.subject)) return false;
  const trusted = aim.finding.verdict === 'likely' ? Guess.allowed : Guess.none;
  if (crash?.with === 'null' || sequence.every(({ guess = Guess.none }) => guess <= trusted)) return true;
  const script = { ...scriptOf(sequence, workshop.catalogue.bindings), isFresh: true, fillsGaps: true };
  const [filled] = await workshop.runScripts([script]);
  return filled?.crash?.aim === crash?.aim && filled?.crash?.with === crash?.with;
}
