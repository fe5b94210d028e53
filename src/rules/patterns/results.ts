import type { Facts } from '../../facts/facts.ts';
import { BOOLEAN, type Kinds, OBJECT } from '../../ir/kinds.ts';
import type { Var } from '../../ir/instructions.ts';
import { baseOf, defOf, exitsOf, type Fn } from '../../ir/program.ts';
import { isArgument } from '../null-dereference/evidence/carriers.ts';

/** The variables that a function may return, with each choice between them taken apart. */
export function returnedBy(fn: Fn): Var[] {
  const results = exitsOf(fn).flatMap(({ end }) => (end.op === 'return' ? [end.value] : []));
  return choicesOf(fn, results);
}

export function choicesOf(fn: Fn, variables: readonly Var[]): Var[] {
  const found = new Set(variables.map((variable) => baseOf(fn, variable)));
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

/** What outside code may pass as well is taken to be like what the project passes. */
export function isBoolean(facts: Facts, fn: Fn, variable: Var): boolean {
  const own = facts.ofVariable(fn, variable).values.filter(({ sort }) => sort !== 'foreign');
  return own.length > 0 && own.every(({ kinds }) => (kinds & ~BOOLEAN) === 0);
}

/** It is a parameter of a public function, and neither its type nor a test rules out an object. */
export function mayBeGivenObject(facts: Facts, fn: Fn, variable: Var): boolean {
  if (!isArgument(facts, { fn, variable })) return false;
  const declared = fn.params[baseOf(fn, variable) - 1]?.kinds ?? 0;
  return (declared & facts.ofVariable(fn, variable).kinds & OBJECT) !== 0;
}
