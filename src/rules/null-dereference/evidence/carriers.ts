/** Where a value has been before it gets to a variable, whatever the conditions on the way. */
import type { Facts } from '../../../facts/facts.ts';
import { flatMap } from '../../../facts/sparse.ts';
import { usesOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../../../ir/instructions.ts';
import { kindOf, NULLISH } from '../../../ir/kinds.ts';
import { baseOf, defOf, exitsOf, type Fn, instrsOf, THIS } from '../../../ir/program.ts';

export interface Carrier {
  readonly fn: Fn;
  readonly variable: Var;
}

const MOST_CARRIERS = 40;
const MOST_VARIABLES = 2 ** 26;

export const isSameCarrier = (a: Carrier, b: Carrier): boolean =>
  a.fn === b.fn && baseOf(a.fn, a.variable) === baseOf(b.fn, b.variable);

export const resultOf = ({ block, dst }: Instr): Carrier => ({ fn: block.fn, variable: dst });

/** By default, the receiver and the arguments of a call. */
export const operandsOf = ({ block: { fn }, args }: Instr, from = 1): Carrier[] =>
  args.slice(from).map((variable) => ({ fn, variable }));

const returnedBy = (fn: Fn): Carrier[] =>
  flatMap(exitsOf(fn), ({ end }) => (end.op === 'return' ? [{ fn, variable: end.value }] : []));

export const ownCalleesOf = ({ graph }: Facts, call: Instr): Fn[] =>
  flatMap(graph.edgesFrom(call), ({ callee, operands }) => (operands ? [callee] : []));

/** A parameter of a function that outside code is meant to call. */
export function isArgument({ graph }: Facts, { fn, variable }: Carrier): boolean {
  const isOffered = graph.entries.get(fn)?.isCalled === true && !fn.isInternal;
  return isOffered && !defOf(fn, variable) && baseOf(fn, variable) !== THIS;
}

/** These and all that `next` leads to, the nearest first. */
export function closureOf(start: readonly Carrier[], next: (carrier: Carrier) => readonly Carrier[]): Carrier[] {
  const seen = new Set<number>();
  const isNew = ({ fn, variable }: Carrier): boolean => seen.size < seen.add(fn.id * MOST_VARIABLES + variable).size;
  const found = start.filter(isNew);
  for (const carrier of found) if (found.length < MOST_CARRIERS) found.push(...next(carrier).filter(isNew));
  return found;
}

/** What a variable is a copy of: by an argument, a phi, a cell, a `return` or an `await`. */
export function copiedFrom(facts: Facts, { fn, variable }: Carrier): Carrier[] {
  const def = defOf(fn, variable);
  if (!def) {
    return flatMap(facts.graph.edgesInto(fn), ({ instr, operands }) => {
      const arg = operands?.args[baseOf(fn, variable) - 1];
      return arg === undefined ? [] : [{ fn: instr.block.fn, variable: arg }];
    });
  }
  if (def.op === 'phi' || (def.op === 'suspend' && def.kind === 'await'))
    return def.args.map((arg) => ({ fn, variable: arg }));
  if (def.op === 'read') return flatMap(def.cell.writes, (write) => operandsOf(write, 0));
  return def.op === 'call' ? flatMap(ownCalleesOf(facts, def), returnedBy) : [];
}

export const originalsOf = (facts: Facts, values: readonly Carrier[]): Carrier[] =>
  closureOf(values, (carrier) => copiedFrom(facts, carrier));

/** These and their originals, as far as a null may come from there. */
export function nullCarriersOf(facts: Facts, values: readonly Carrier[]): Carrier[] {
  const mayBeNull = ({ fn, variable }: Carrier): boolean => facts.nullsOf(fn, variable) !== 0;
  return closureOf(values.filter(mayBeNull), (carrier) => copiedFrom(facts, carrier).filter(mayBeNull));
}

/** The values that these are copies of, or are cut from by built-ins. A test of one of them is a test of these. */
export function likenessesOf(facts: Facts, values: readonly Carrier[]): Carrier[] {
  return closureOf(values, (carrier) => {
    const op = defOf(carrier.fn, carrier.variable)?.op;
    return op === 'call' || op === 'closure' ? computedFrom(facts, carrier) : copiedFrom(facts, carrier);
  });
}

/** Whether any of the values is copied or computed from an argument of outside code. */
export function dependsOnArgument(facts: Facts, values: readonly Carrier[]): boolean {
  const ingredients = closureOf(values, (carrier) => [...copiedFrom(facts, carrier), ...computedFrom(facts, carrier)]);
  return ingredients.some((ingredient) => isArgument(facts, ingredient) || isProp(ingredient));
}

/** The props of a component are its arguments. */
function isProp({ fn, variable }: Carrier): boolean {
  const def = defOf(fn, variable);
  return def?.op === 'opaque' && (def.value === 'prop' || def.value === 'props');
}

function computedFrom(facts: Facts, { fn, variable }: Carrier): Carrier[] {
  const def = defOf(fn, variable);
  if (!def || def.op === 'phi') return [];
  if (def.op === 'call') return ownCalleesOf(facts, def).length > 0 ? [] : operandsOf(def);
  if (def.op === 'closure') return [...instrsOf(def.fn)].filter(({ op }) => op === 'read').map(resultOf);
  if (def.op !== 'object') return operandsOf(def, 0);
  return usesOf(fn, def.dst).flatMap(({ instr }) =>
    instr?.op === 'store' && instr.mode === 'birth' ? [{ fn, variable: at(instr.args, 1) }] : [],
  );
}

/** The nulls that a function's `return` statements spell out. */
export function nullsReturnedBy(fn: Fn): InstrOf<'const'>[] {
  return exitsOf(fn).flatMap(({ end }) => {
    if (end.op !== 'return') return [];
    const def = defOf(fn, end.value);
    const choices = def?.op === 'phi' ? def.args.map((arg) => defOf(fn, arg)) : [def];
    return choices.flatMap((choice) =>
      choice?.op === 'const' && !choice.implicit && choice.pos >= end.pos && kindOf(choice.value) & NULLISH
        ? [choice]
        : [],
    );
  });
}
