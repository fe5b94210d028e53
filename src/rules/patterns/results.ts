import type { Facts } from '../../facts/facts.ts';
import { BOOLEAN, type Kinds } from '../../ir/kinds.ts';
import type { Var } from '../../ir/instructions.ts';
import { baseOf, defOf, exitsOf, type Fn } from '../../ir/program.ts';

/** The variables that a function may return, with each choice between them taken apart. */
export function returnedBy(fn: Fn): Var[] {
  const found = new Set(exitsOf(fn).flatMap(({ end }) => (end.op === 'return' ? [baseOf(fn, end.value)] : [])));
  for (const variable of found) {
    const def = defOf(fn, variable);
    if (def?.op === 'phi') for (const arg of def.args) found.add(baseOf(fn, arg));
  }
  return [...found].filter((variable) => defOf(fn, variable)?.op !== 'phi');
}

/** It has a value, and only ever one of these kinds. */
export function isOnly(facts: Facts, fn: Fn, variable: Var, wanted: Kinds): boolean {
  const { kinds } = facts.ofVariable(fn, variable);
  return kinds !== 0 && (kinds & ~wanted) === 0;
}

export const isBoolean = (facts: Facts, fn: Fn, variable: Var): boolean => isOnly(facts, fn, variable, BOOLEAN);
