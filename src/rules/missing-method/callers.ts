/** Where a goal goes from the entry of its function: to the callers, or to where the closure was made. */
import type { Facts } from '../../facts/facts.ts';
import type { Edge, Operands } from '../../facts/graph.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Var } from '../../ir/instructions.ts';
import { type Constant, kindOf, REFERENCE } from '../../ir/kinds.ts';
import { type Cell, defOf, type Fn, THIS } from '../../ir/program.ts';
import { contextOf } from '../../refute/context.ts';
import { isDirect, sharesCell } from '../../refute/frames.ts';
import type { Contract } from './contracts.ts';
import { derived, type Goal, mapTerms, type Outcome, type Pair, termsOf } from './goal.ts';
import { assuming, outcomesAbove } from './guards.ts';
import type { Inquiry } from './inquiry.ts';
import { anchorOf, settled, settledAs, type Term, termOf, tracedTo, undefinedTerm, writtenBefore } from './terms.ts';

const isInput = ({ anchor }: Term): boolean => typeof anchor === 'number';

export const hasInputs = (pair: Pair): boolean => termsOf(pair).some(isInput);

/** The contract of the goal's function that promises just what the goal claims. */
export function contractFor({ contracts }: Inquiry, { point, object, name }: Goal): Contract | undefined {
  const is = (term: Term | undefined, variable: Var): boolean => term?.anchor === variable && term.key === undefined;
  return contracts
    .get(point.block.fn)
    ?.find((one) => is(object, one.object) && name.length === 1 && is(name[0], one.name));
}

/** Each anchor of the goal is `this`, a parameter or a cell. */
export function goalsOfCallers(inquiry: Inquiry, inner: Goal): Goal[] {
  const { facts } = inquiry;
  const { fn } = inner.point.block;
  const goal = { ...inner, contract: inner.contract ?? contractFor(inquiry, inner) };
  const entry = facts.graph.entries.get(fn);
  const edges = facts.graph.edgesInto(fn);
  const isFromOutside = entry?.isCalled === true || entry?.isConstructed === true;
  const calls = edges.flatMap((edge) => withOperands(edge) ?? []);
  const isHidden = calls.length < edges.length || entry?.isCalledIndirectly || entry?.isAccessor;
  if (isHidden || (calls.length === 0 && !isFromOutside))
    return [
      derived(
        goal,
        mapTerms(goal, (term) => (isInput(term) ? settled(term) : term)),
      ),
    ];
  const isFresh = goal.isFresh && inquiry.keepsMember({ block: at(fn.blocks, 0), index: -1 }, goal.point);
  const own = calls.flatMap((edge) => {
    const point = edge.instr;
    const given = assuming(facts, point.block.fn, [], inquiry.isFlowSensitive ? outcomesAbove(point) : []);
    if (!given || goal.given.some((outcome) => decidedBy(facts, edge, outcome) === false)) return [];
    const pair = mapTerms(goal, (term) => termOfCaller(inquiry, edge, term));
    return derived(goal, pair, { point, given, isFresh, step: { kind: 'passed', edge } });
  });
  return isFromOutside
    ? [
        ...own,
        derived(
          goal,
          mapTerms(goal, (term) => termOfOutside(facts, term)),
        ),
      ]
    : own;
}

/** Whether an outcome holds of the constant that a call passes, if it is about one. */
export function decidedBy(facts: Facts, call: Call, { variable, kinds }: Outcome): boolean | undefined {
  const { callee } = call;
  const def = callee.defs[variable];
  const isEquality = def?.op === 'operate' && def.operator === '===';
  const [first, second] = (isEquality ? def.args : [variable]).map((operand) => constantIn(facts, call, operand));
  if (!first || (isEquality && !second)) return undefined;
  return (kindOf(isEquality ? first.value === second?.value : first.value) & kinds) !== 0;
}

function constantIn(facts: Facts, { instr, callee, operands }: Call, variable: Var): { value: Constant } | undefined {
  const anchor = anchorOf(facts, callee, variable);
  if (typeof anchor !== 'number' || anchor === THIS) return undefined;
  const arg = operands.args[anchor - 1];
  const isParameter = !callee.defs[anchor];
  if (isParameter && arg === undefined) return operands.isOpen ? undefined : { value: undefined };
  const def = isParameter && arg !== undefined ? defOf(instr.block.fn, arg) : callee.defs[anchor];
  return def?.op === 'const' ? def : undefined;
}

export type Call = Edge & { readonly operands: Operands };

const withOperands = (edge: Edge): Call | undefined => (isDirect(edge) ? edge : undefined);

/** Outside code calls on proper receivers, which are among the choices of `this` already. */
function termOfOutside(facts: Facts, term: Term): Term {
  if (!isInput(term)) return term;
  return term.anchor === THIS ? settled(term) : tracedTo(facts, term, settledAs(facts.outside));
}

function termOfCaller(inquiry: Inquiry, call: Call, term: Term): Term {
  const { facts } = inquiry;
  const { anchor } = term;
  if (anchor === undefined) return term;
  if (typeof anchor === 'object')
    return seesSameCell(inquiry, call, anchor) ? inOwner(facts, term, call.instr) : settled(term);
  const given = givenBy(facts, call, anchor);
  return given ? tracedTo(facts, term, given) : settled(term);
}

export function seesSameCell({ engine }: Inquiry, edge: Edge, cell: Cell): boolean {
  return sharesCell(contextOf(engine, { mode: 'narrow', depth: 0, steps: 0 }), edge, cell);
}

/** The caller's term for `this` or a parameter, where the call shows it. */
export function givenBy(facts: Facts, { instr, callee, operands, receivers }: Call, input: Var): Term | undefined {
  const caller = instr.block.fn;
  if (input !== THIS) {
    const arg = operands.args[input - 1];
    if (arg !== undefined) return termOf(facts, caller, arg);
    return operands.isOpen ? undefined : undefinedTerm(facts);
  }
  // A parent's constructor may put another object in the place of `this`, and sloppy code does so for a primitive or null.
  if (callee.kind === 'arrow' || (callee.kind === 'constructor' && facts.ofResult(callee).kinds & REFERENCE))
    return undefined;
  if (operands.receiver === undefined) return receivers && settledAs(facts.ofValues(receivers.values));
  const receiver = termOf(facts, caller, operands.receiver);
  const { values, nulls } = receiver.choices;
  const isObject = nulls === 0 && values.every(({ sort }) => sort === 'object');
  if (!callee.isStrict && !isObject) return undefined;
  return receivers ? tracedTo(facts, settledAs(facts.ofValues(receivers.values, receivers.nulls)), receiver) : receiver;
}

/** Each anchor of the goal is a fixed cell, which has at any later time the value that it had when the closure was made. */
export function goalsOfCreators({ facts }: Inquiry, goal: Goal): Goal[] {
  const { creations } = goal.point.block.fn;
  if (creations.length === 0) return [derived(goal, mapTerms(goal, settled))];
  return creations.map((point) => {
    const pair = mapTerms(goal, (term) => inOwner(facts, term, point));
    return derived(goal, pair, { point, given: [], isFresh: false });
  });
}

/** In its own function, a cell gives way to the variable that was written into it. */
function inOwner(facts: Facts, term: Term, point: Point): Term {
  const { anchor } = term;
  const fn: Fn = point.block.fn;
  if (typeof anchor !== 'object' || anchor.owner !== fn) return term;
  const written = writtenBefore(anchor, point);
  return written === undefined ? settled(term) : tracedTo(facts, term, termOf(facts, fn, written));
}
