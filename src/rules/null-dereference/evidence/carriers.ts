/** Where a value has been before it gets to a variable, whatever the conditions on the way. */
import type { Facts } from '../../../facts/facts.ts';
import { at } from '../../../ir/collections.ts';
import type { Var } from '../../../ir/instructions.ts';
import { baseOf, defOf, exitsOf, type Fn, THIS } from '../../../ir/program.ts';

export interface Carrier {
  readonly fn: Fn;
  readonly variable: Var;
}

const MOST_CARRIERS = 40;

/** The variable and those that flow into it, the nearest first. `next` says what flows where. */
export function closureOf(start: readonly Carrier[], next: (carrier: Carrier) => readonly Carrier[]): Carrier[] {
  const seen = new Set<string>();
  const isNew = ({ fn, variable }: Carrier): boolean => seen.size < seen.add(`${fn.id}:${variable}`).size;
  const found = start.filter(isNew);
  for (const carrier of found) if (found.length < MOST_CARRIERS) found.push(...next(carrier).filter(isNew));
  return found;
}

/** What a variable is a copy of: by a phi, a cell, an argument or a `return`. */
export function copiedFrom({ graph }: Facts, { fn, variable }: Carrier): Carrier[] {
  const def = defOf(fn, variable);
  if (!def) {
    const index = baseOf(fn, variable) - 1;
    return graph.edgesInto(fn).flatMap(({ instr, operands }) => {
      const arg = baseOf(fn, variable) === THIS ? undefined : operands?.args[index];
      return arg === undefined ? [] : [{ fn: instr.block.fn, variable: arg }];
    });
  }
  if (def.op === 'phi') return def.args.map((arg) => ({ fn, variable: arg }));
  if (def.op === 'read') return def.cell.writes.map(({ block, args }) => ({ fn: block.fn, variable: at(args, 0) }));
  if (def.op !== 'call') return [];
  return graph.edgesFrom(def).flatMap(({ callee, operands }) => (operands ? resultsOf(callee) : []));
}

export const resultsOf = (fn: Fn): Carrier[] =>
  exitsOf(fn).flatMap(({ end }) => (end.op === 'return' ? [{ fn, variable: end.value }] : []));

/** The variables through which a null may come to this one. */
export function nullCarriersOf(facts: Facts, start: Carrier): Carrier[] {
  const mayBeNull = ({ fn, variable }: Carrier): boolean => facts.ofVariable(fn, variable).nulls !== 0;
  return closureOf([start], (carrier) => copiedFrom(facts, carrier).filter(mayBeNull));
}
