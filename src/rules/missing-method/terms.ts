/**
 * A term's *choices* are all that it may be. Its *anchor* is the variable or the fixed cell that holds it, by which it can
 * be followed further. A term without one is *settled*: its choices are all that is known.
 */
import type { Extent } from '../../facts/extent.ts';
import type { Facts } from '../../facts/facts.ts';
import type { Edge } from '../../facts/graph.ts';
import { originOf, soleWrite } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { visitOf } from '../../facts/visits.ts';
import { at } from '../../ir/collections.ts';
import { type Point, precedes } from '../../ir/dominators.ts';
import type { Instr, InstrOf, Phi, Var } from '../../ir/instructions.ts';
import { STRING } from '../../ir/kinds.ts';
import { baseOf, type Block, type Cell, defOf, exitsOf, type Fn, THIS } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';

export type Anchor = Var | Cell;

export interface Term {
  readonly anchor: Anchor | undefined;
  /** The term is not what the anchor holds, but anything that this property of it ever does. */
  readonly key: string | undefined;
  readonly choices: Extent;
  /** For a constant: what it converts to, and where it is written. */
  readonly constant: { readonly text: string; readonly instr: Instr } | undefined;
  /** It takes each of its choices in turn, as the elements of a literal list do. */
  readonly isExhaustive: boolean;
}

export const settledAs = (choices: Extent): Term => ({
  anchor: undefined,
  key: undefined,
  choices,
  constant: undefined,
  isExhaustive: false,
});

export const settled = (term: Term): Term => ({ ...term, anchor: undefined, key: undefined });

export const undefinedTerm = (facts: Facts): Term => settledAs(facts.ofConstant(undefined));

export function termOf(facts: Facts, fn: Fn, variable: Var): Term {
  const term = settledAs(facts.ofVariable(fn, variable));
  const origin = originOf(fn, variable, (cell) => facts.isFixed(cell));
  if (origin?.op !== 'const') {
    const anchor = anchorOf(facts, fn, variable);
    return { ...term, anchor, isExhaustive: typeof anchor === 'number' && isElementOfLiteral(facts, fn, anchor) };
  }
  const { value } = origin;
  return value === null || value === undefined ? term : { ...term, constant: { text: String(value), instr: origin } };
}

function isElementOfLiteral(facts: Facts, fn: Fn, variable: Var): boolean {
  const list = facts.ofVariable(fn, variable).kinds & STRING ? visitOf({ fn, variable })?.list : undefined;
  return list !== undefined && originOf(list.fn, list.variable)?.op === 'object';
}

/** A captured variable has the same anchor wherever its function reads it, and so has each link of a chain of setters. */
export function anchorOf(facts: Facts, fn: Fn, variable: Var): Anchor {
  const def = defOf(fn, variable);
  if (def?.op === 'call' && returnsReceiver(facts, def)) return anchorOf(facts, fn, at(def.args, 1));
  if (def?.op !== 'read' || !facts.isFixed(def.cell)) return baseOf(fn, variable);
  const written = writtenBefore(def.cell, def);
  return written === undefined ? def.cell : anchorOf(facts, fn, written);
}

function returnsReceiver(facts: Facts, call: InstrOf<'call'>): boolean {
  const returnsThis = ({ fn, end }: Block): boolean => end.op === 'return' && baseOf(fn, end.value) === THIS;
  const isFluent = ({ callee, operands }: Edge): boolean =>
    operands?.receiver === call.args[1] && exitsOf(callee).every(returnsThis);
  if (!isSimpleCall(facts, call) || !facts.graph.edgesFrom(call).every(isFluent)) return false;
  // Sloppy code gets another object in the place of a primitive or null.
  const { values, nulls } = facts.ofOperand(call, 1);
  return nulls === 0 && values.every(({ sort }) => sort === 'object');
}

/** Whether the result of a call is what one of the project's functions returns. */
export function isSimpleCall({ graph }: Facts, call: InstrOf<'call'>): boolean {
  const edges = graph.edgesFrom(call);
  const hasOthers = graph.builtinsAt(call).length > 0 || graph.isRoundabout.has(call) || graph.runsOutside.has(call);
  const isPlain = (edge: Edge): boolean => isDirect(edge) && !edge.callee.isAsync && !edge.callee.isGenerator;
  return call.kind === 'call' && edges.length > 0 && !hasOthers && edges.every(isPlain);
}

/** The variable whose value a fixed cell has at a point, if the point's own function has written it by then. */
export function writtenBefore(cell: Cell, point: Point): Var | undefined {
  const write = soleWrite(cell);
  return write?.block.fn === point.block.fn && precedes(write, point) ? at(write.args, 0) : undefined;
}

export const definitionOf = (fn: Fn, { anchor }: Term): Instr | Phi | undefined =>
  typeof anchor === 'number' ? fn.defs[anchor] : undefined;

/** The operands of a template's step, or of a `+` or a `concat` that joins strings for certain. */
export function joinedBy(facts: Facts, def: Instr | Phi | undefined): readonly Var[] | undefined {
  if (def?.op === 'call') return isConcatenation(facts, def) ? def.args.slice(1) : undefined;
  if (def?.op !== 'operate' || def.args.length !== 2) return undefined;
  const isString = (_: Var, index: number): boolean => (facts.ofOperand(def, index).kinds & ~STRING) === 0;
  return def.operator === 'join' || (def.operator === '+' && def.args.some(isString)) ? def.args : undefined;
}

/** Compilers turn templates into these. */
function isConcatenation(facts: Facts, call: InstrOf<'call'>): boolean {
  if (call.kind !== 'call' || call.spread || facts.ofOperand(call, 1).kinds !== STRING) return false;
  const [callee, other] = facts.ofOperand(call, 0).values;
  return callee?.name === 'String.prototype.concat' && !other;
}

/** What a term becomes once its anchor is known to hold `source`. It keeps what was known of it. */
export function tracedTo(facts: Facts, term: Term, source: Term): Term {
  const { key } = term;
  if (key === undefined) return { ...source, choices: common(facts, term.choices, source.choices) };
  const choices = common(facts, term.choices, source.choices.property(key));
  return source.anchor === undefined ? settledAs(choices) : { ...settledAs(choices), anchor: source.anchor, key };
}

/** Only these stand for nothing that another abstract value stands for too. */
const isDistinct = ({ sort, text, key }: Value): boolean =>
  sort === 'object' || text !== undefined || key !== undefined;

/** Choices for a value that is among both. */
function common(facts: Facts, known: Extent, found: Extent): Extent {
  const nulls = known.nulls === 0 ? 0 : found.nulls;
  const fits = (other: Extent) => (value: Value) => (value.kinds & other.kinds) !== 0;
  let values = found.values.filter(fits(known));
  if (known.values.every(isDistinct))
    values = values.every(isDistinct) ? values.filter((value) => known.has(value)) : known.values.filter(fits(found));
  const isSame = values.length === found.values.length && values.every((value) => found.has(value));
  return isSame && nulls === found.nulls ? found : facts.ofValues(values, nulls);
}

export function keyOfTerm({ anchor, key, choices, constant }: Term): string {
  const holder = typeof anchor === 'object' ? `c${anchor.id}` : anchor;
  return `${holder}.${key}=${constant?.instr.id}|${choices.nulls}|${choices.values.map(({ id }) => id).join()}`;
}
