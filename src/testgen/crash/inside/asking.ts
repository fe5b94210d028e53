/** Asks a live function for the scope that it lies in. */
import { attempt } from '../../../project/attempt.ts';
import { checkedName, CODE, DUMMIES, type Evaluator, hooks } from '../../../runtime/restore/hooks.ts';

/** Only for a function whose place is opened, which returns before any of its own code runs. */
export function scopeOf(fn: object): Evaluator | undefined {
  let found: Evaluator | undefined;
  hooks().ask = (evaluate) => (found = evaluate);
  attempt(() => (Reflect.apply(fn as () => unknown, undefined, DUMMIES) as Iterator<unknown> | undefined)?.next());
  hooks().ask = undefined;
  return found;
}

/** Which of the calls has the variable that is seen from inside: it is changed through the one, and read through the others. */
export function rankAmong(calls: readonly Evaluator[], inside: Evaluator, variable: unknown): number {
  const name = checkedName(variable);
  const [before, mark] = [inside(name), Symbol('mark')];
  const assign = inside(`${CODE}=>{${name}=${CODE}}`) as (value: unknown) => void;
  assign(mark);
  const rank = calls.findIndex((evaluate) => attempt(() => evaluate(name)) === mark);
  assign(before);
  return rank;
}
