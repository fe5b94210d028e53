/** A symbolic section enters setters. All that it knows is put in terms of its first function, the *root*. */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { REFERENCE } from '../../ir/kinds.ts';
import { type Cell, type Fn, THIS } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import type { Edge } from '../../facts/graph.ts';
import { type Call, givenBy } from './callers.ts';
import { anchorOf, definitionOf, joinedBy, settled, type Term, termOf } from './terms.ts';

export interface Frame {
  readonly fn: Fn;
  /** Absent for the root. */
  readonly entered: { readonly call: Call; readonly from: Frame } | undefined;
  readonly depth: number;
  /** It sees the same instances of the storage's cells as the root does. */
  readonly seesCells: boolean;
}

/** The root's instruction during which an instruction of a frame runs. */
export const siteOf = ({ entered }: Frame, instr: Instr): Instr =>
  entered ? siteOf(entered.from, entered.call.instr) : instr;

/** The parts of a variable's value. */
export function valueIn(facts: Facts, frame: Frame, variable: Var): Term[] {
  return inRoot(facts, frame, termOf(facts, frame.fn, variable));
}

function inRoot(facts: Facts, frame: Frame, term: Term): Term[] {
  const { fn, entered } = frame;
  const { anchor } = term;
  if (!entered || anchor === undefined) return [term];
  if (typeof anchor === 'object') return [isGlobal(facts, anchor) ? term : settled(term)];
  const def = definitionOf(fn, term);
  if (def) return joinedBy(facts, def)?.flatMap((part) => valueIn(facts, frame, part)) ?? [settled(term)];
  const given = madeBy(facts, entered.call, anchor) ?? givenBy(facts, entered.call, anchor);
  return given ? inRoot(facts, entered.from, given) : [settled(term)];
}

const isGlobal = (facts: Facts, cell: Cell): boolean => cell.owner.kind === 'module' && facts.isSingle(cell);

/** The `this` of a constructor is what its caller gets from `new`. */
function madeBy(facts: Facts, { instr, callee, operands }: Call, input: Var): Term | undefined {
  const isNew = input === THIS && operands.receiver === undefined && (facts.ofResult(callee).kinds & REFERENCE) === 0;
  const { fn } = instr.block;
  return isNew ? { ...termOf(facts, fn, instr.dst), anchor: anchorOf(facts, fn, instr.dst) } : undefined;
}

/** The edge as a call that can be entered: one that the source spells out, or an assignment that runs an accessor. */
export function asCall(facts: Facts, edge: Edge): Call | undefined {
  const { instr, callee } = edge;
  if (callee.isAsync || callee.isGenerator) return undefined;
  if (isDirect(edge)) return edge;
  const key = instr.op === 'store' && instr.mode === 'assign' ? instr.key : undefined;
  if (key === undefined || edge.isLater || !facts.lookups.isSetter(facts.ofOperand(instr, 0).values, key, callee))
    return undefined;
  return { ...edge, operands: { receiver: at(instr.args, 0), args: [at(instr.args, 1)], isOpen: false } };
}
