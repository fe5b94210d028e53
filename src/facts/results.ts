/** Which of its own arguments a function hands back. Callers of such a function need not see each other's values. */
import type { Var } from '../ir/instructions.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import type { Refined } from '../ir/narrowings.ts';
import { baseOf, defOf, type Fn, narrowingOf, THIS } from '../ir/program.ts';

interface Part {
  readonly variable: Var;
  readonly kinds: Kinds;
}

export interface Result {
  /** Parameters, or `this`. */
  readonly handedBack: readonly Part[];
  readonly others: readonly Part[];
}

const results = new WeakMap<Fn, Result>();

export function resultOf(fn: Fn): Result {
  let result = results.get(fn);
  if (!result) results.set(fn, (result = findResult(fn)));
  return result;
}

function findResult(fn: Fn): Result {
  if (fn.isAsync || fn.isGenerator || fn.kind === 'constructor') return { handedBack: [], others: [] };
  const [handedBack, others, seen] = [new Map<Var, Kinds>(), new Map<Var, Kinds>(), new Map<Var, Kinds>()];
  const pending = fn.blocks.flatMap(({ end }): Part[] =>
    end.op === 'return' ? [{ variable: end.value, kinds: ANY }] : [],
  );
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { variable } = part;
    const kinds = part.kinds | (seen.get(variable) ?? 0);
    if (seen.get(variable) === kinds) continue;
    seen.set(variable, kinds);
    const narrowed: Refined | undefined = narrowingOf(fn, variable);
    const def = defOf(fn, variable);
    // Sloppy code gets another `this` than its caller gave.
    const isGiven = !def && (fn.isStrict || baseOf(fn, variable) !== THIS);
    if (narrowed && (isGiven || def?.op === 'phi') && !narrowed.classTest && !narrowed.resultTest)
      pending.push({ variable: narrowed.from, kinds: kinds & narrowed.kinds });
    else if (!narrowed && def?.op === 'phi') for (const arg of def.args) pending.push({ variable: arg, kinds });
    else (!narrowed && isGiven ? handedBack : others).set(variable, kinds);
  }
  const partsOf = (found: Map<Var, Kinds>): Part[] => [...found].map(([variable, kinds]) => ({ variable, kinds }));
  return { handedBack: partsOf(handedBack), others: partsOf(others) };
}
