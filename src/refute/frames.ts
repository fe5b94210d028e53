/** Translating a disjunct between the variables of a caller and those of a callee. */
import type { Edge, Operands } from '../facts/graph.ts';
import { originOf } from '../facts/structure.ts';
import { OWN_UNDEFINED } from '../facts/nulls.ts';
import { at } from '../ir/collections.ts';
import { REFERENCE } from '../ir/kinds.ts';
import { baseOf, type Cell, defOf, isWithin, parameterVar, THIS } from '../ir/program.ts';
import type { Context } from './context.ts';
import { type Disjunct, mentions, noted, placeOf, resolved } from './formula.ts';
import type { Claim } from './predicates.ts';
import { forget, limitRoot, substituteAll } from './rewrite.ts';
import { assume } from './simplify.ts';
import { passAllocation } from './stores.ts';
import type { Term } from './terms.ts';

export type DirectEdge = Edge & { readonly operands: Operands };

export const isDirect = (edge: Edge): edge is DirectEdge => edge.operands !== undefined && !edge.isLater;

/** Whether caller and callee see the same instance of a cell. They do if the callee was found by its lexical name. */
export function sharesCell({ facts }: Context, { instr, callee }: Edge, cell: Cell): boolean {
  if (facts.isSingle(cell)) return true;
  const caller = instr.block.fn;
  if (callee === cell.owner || !isWithin(callee, cell.owner) || !isWithin(caller, cell.owner)) return false;
  const origin = originOf(caller, at(instr.args, 0), (holder) => facts.isFixed(holder));
  return origin?.op === 'closure' ? origin.fn === callee : origin?.op === 'self' && origin.block.fn === callee;
}

/** The caller's term for the callee's `this`. Sloppy code gets an object in the place of a primitive or null. */
export function receiverOf(cx: Context, { instr, callee, operands }: DirectEdge): Term | undefined {
  const caller = instr.block.fn;
  if (callee.kind === 'arrow') return undefined;
  if (operands.receiver === undefined) return cx.terms.variable(caller, instr.dst);
  const { values, nulls } = cx.facts.ofVariable(caller, operands.receiver);
  const isObject = nulls === 0 && values.every(({ kinds, sort }) => (kinds & ~REFERENCE) === 0 || sort === 'foreign');
  return callee.isStrict || isObject ? cx.terms.variable(caller, operands.receiver) : undefined;
}

/** From a disjunct at the callee's entry to one just above the call. `ghosts` gives the caller's terms back. */
export function leaveCallee(
  cx: Context,
  entry: Disjunct,
  edge: DirectEdge,
  ghosts: ReadonlyMap<Term, Term>,
): Disjunct | undefined {
  const { instr, callee, operands } = edge;
  const place = placeOf(instr);
  const replacements = new Map(ghosts);
  const self = cx.terms.variable(callee, THIS);
  const receiver = receiverOf(cx, edge);
  let d: Disjunct | undefined = receiver ? entry : forget(entry, self, { place, limit: 'callback' });
  if (receiver) replacements.set(self, receiver);
  let omitted: number | undefined;
  for (let index = 0; d && index < callee.params.length; index++) {
    const [param, arg] = [cx.terms.variable(callee, parameterVar(index)), operands.args[index]];
    if (!mentions(d, param)) continue;
    if (arg !== undefined) {
      if (d.root?.term === param) d = noted(d, { kind: 'passed', edge });
      d = limitRoot(d, param, cx.facts.ofVariable(instr.block.fn, arg));
      replacements.set(param, cx.terms.variable(instr.block.fn, arg));
    } else if (operands.isOpen) d = forget(d, param, { place, limit: 'collection' });
    else {
      if (d.root?.term === param) omitted = index;
      replacements.set(param, cx.terms.constant(undefined));
    }
  }
  d &&= substituteAll(cx, d, replacements, place);
  if (d && omitted !== undefined)
    d = resolved(d, place, { source: { kind: 'omitted-argument', fn: callee, index: omitted } }, OWN_UNDEFINED);
  return d && operands.receiver === undefined && receiver ? passAllocation(cx, d, receiver, place, true) : d;
}

/** A witness must show that a call with several targets goes to this one. */
export function selectTarget(cx: Context, d: Disjunct, edge: DirectEdge): Disjunct | undefined {
  const { instr, operands } = edge;
  const caller = instr.block.fn;
  if (cx.mode === 'narrow' || cx.facts.graph.edgesFrom(instr).every(({ callee }) => callee === edge.callee)) return d;
  const callee = defOf(caller, at(instr.args, 0));
  const isMethod =
    callee?.op === 'load' &&
    operands.receiver !== undefined &&
    baseOf(caller, at(callee.args, 0)) === baseOf(caller, operands.receiver);
  const isForwarded = operands.receiver !== undefined && operands.receiver !== instr.args[1];
  const claim: Claim =
    isMethod && isChosenByReceiver(cx, edge)
      ? { tag: 'selects', role: 'receiver', edge, term: cx.terms.variable(caller, at(instr.args, 1)) }
      : { tag: 'selects', role: 'callee', edge, term: cx.terms.variable(caller, at(instr.args, isForwarded ? 1 : 0)) };
  return assume(d, cx.mode, claim);
}

/** Not so where one object may hold several functions under the name. */
function isChosenByReceiver({ facts }: Context, { instr, callee, receivers }: Edge): boolean {
  const isShared = (other: Edge): boolean => other.receivers?.values.some((object) => receivers?.has(object)) === true;
  return !facts.graph.edgesFrom(instr).some((other) => other.callee !== callee && isShared(other));
}
