/**
 * Solves the conjuncts of one variable; no conjunct has two. It guesses at a value for a conjunct that does not hold, mends the
 * guess for the next such, and so on, breadth first. An answer has been checked by evaluation, and so is right. It may miss one.
 */
import { createContext, Script } from 'node:vm';
import { attempt } from '../../../project/attempt.ts';
import { type Conjunct, holds, type Value } from '../../../runtime/web/terms.ts';
import { guessesFor } from './guesses.ts';

export interface Problem {
  readonly conjuncts: readonly Conjunct[];
  /** Tried before any guess. The last is the one that guesses start from. */
  readonly preferred: readonly Value[];
  readonly spare: readonly [word: string, number: number];
  /** The value as the app would get it, if it can be sent at all. */
  readonly asSent: (value: Value) => [Value] | null;
}

const MOST_TRIES = 80;

/** The app's regular expressions run on the guesses, and one may take for ever. Only a script can be stopped. */
const [SCRIPT, CONTEXT, MILLISECONDS] = [new Script('work()'), createContext({}), 500];

export function solve(problem: Problem): [Value] | null {
  const hasPattern = problem.conjuncts.some(
    ({ test, operations }) => test[0] === 'matches' || operations.some(([name]) => name === 'group'),
  );
  if (!hasPattern) return search(problem);
  CONTEXT.work = (): unknown => search(problem);
  return attempt(() => SCRIPT.runInContext(CONTEXT, { timeout: MILLISECONDS }) as [Value] | null) ?? null;
}

function search({ conjuncts, preferred, spare, asSent }: Problem): [Value] | null {
  const pending = [...preferred];
  const tried = new Set<string>();
  const later: Value[] = [];
  for (let index = 0; index < Math.min(pending.length, MOST_TRIES); index++) {
    const sent = asSent(pending[index]);
    const key = JSON.stringify(sent?.[0]) ?? '';
    if (sent && !tried.has(key)) {
      tried.add(key);
      const broken = conjuncts.findLast((conjunct) => !holds(conjunct, sent[0]));
      if (!broken) return sent;
      later.unshift(...guessesFor(broken, sent[0], spare));
    }
    if (index >= preferred.length - 1) pending.push(...later.splice(0));
  }
  return null;
}

export const negated = (conjunct: Conjunct): Conjunct => ({ ...conjunct, outcome: !conjunct.outcome });

export const isOfSameVariable = ({ variable: a }: Conjunct, { variable: b }: Conjunct): boolean =>
  a.step === b.step && a.place === b.place && a.name === b.name;

/** Each key of a table is a way of its own. */
export function alternativesTo(conjunct: Conjunct): Conjunct[] {
  if (conjunct.test[0] !== 'in') return [negated(conjunct)];
  const others = conjunct.test.slice(1).map((key): Conjunct => ({ ...conjunct, test: ['in', key], outcome: true }));
  return conjunct.outcome ? [negated(conjunct), ...others] : others;
}
