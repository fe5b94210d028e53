/**
 * Data relevance (section 4): the ways in which a state can have come about. The last write to any of its slots has left it
 * true; or there was none, and it has been true since the subject's birth. A write to another object is no such write, so each
 * case takes the object that is written to be the subject. That is the split on aliasing of section 5.
 */
import type { Extent } from '../../facts/extent.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Cell, instrsOf } from '../../ir/program.ts';
import type { Context } from '../context.ts';
import { type Disjunct, placeOf, resolved } from '../formula.ts';
import { assign, substitute, substituteAll } from '../rewrite.ts';
import type { Term } from '../terms.ts';
import type { Start } from '../walk.ts';
import { isWrittenOver } from './overwriting.ts';
import { restated, slotsOf, slotTermsOf, type State, withPredicates } from './state.ts';

/** `start` is absent where the search cannot follow the case, and so has to take it to happen. */
export interface Case {
  readonly start: Start | undefined;
  /** Absent for a birth, and for an earlier point of the same event. */
  readonly write?: Instr;
}

/** Some histories leave cases out again, but hardly so many that a search would take on the rest. */
const MOST_FOUND = 48;

export const UNKNOWN: Case = { start: undefined };

export const after = ({ block, index }: Point): Point => ({ block, index: index + 1 });

const keyOf = (term: Term): string => (term.tag === 'path' && typeof term.key === 'string' ? term.key : '');

/** Whether every change of a slot is a plain store of the project. */
export function isTracked({ facts }: Context, term: Term): boolean {
  if (term.tag !== 'path' || typeof term.key !== 'string') return term.tag === 'cell';
  const [objects, key] = [term.base.extent, term.key];
  const own = objects.values.filter(({ sort }) => sort === 'object');
  if (objects.isBuiltin || own.some((object) => facts.effects.isOpenToOutside(facts.order.only(object), key)))
    return false;
  return [...facts.effects.writesTo(objects, key)].every((write) => isPlainStore(facts, write, objects, key));
}

function isPlainStore(facts: Context['facts'], write: Instr, objects: Extent, key: string): boolean {
  if (write.op !== 'store' || !facts.isPlain(write) || facts.keyOf(write) === '__proto__') return false;
  if (facts.effects.mayDisinherit(write, objects, key)) return false;
  return !facts.effects.mayInheritFrom(objects, key, facts.ofOperand(write, 0));
}

export function writesTo({ facts }: Context, term: Term): Iterable<Instr> {
  if (term.tag === 'cell') return term.cell.writes;
  return term.tag === 'path' && typeof term.key === 'string' ? facts.effects.writesTo(term.base.extent, term.key) : [];
}

export function writeCases(cx: Context, state: State, mayBeLast: (write: Instr) => boolean): Case[] {
  const cases: Case[] = [];
  for (const term of slotTermsOf(state)) {
    for (const write of writesTo(cx, term)) {
      if (mayBeLast(write)) cases.push(...caseOf(cx, state, term, write));
      if (cx.jumper && cases.length > MOST_FOUND) return [UNKNOWN];
    }
  }
  return cases;
}

function caseOf(cx: Context, state: State, term: Term, write: Instr): Case[] {
  const { fn } = write.block;
  const subject = term.tag === 'path' ? at(write.args, 0) : undefined;
  const d =
    term.tag === 'path'
      ? aboveStore(cx, state, term, write)
      : assign(cx, state.d, term, fn, at(write.args, 0), placeOf(write));
  if (d === 'unknown') return [{ start: undefined, write }];
  const isOfSubject =
    term.tag !== 'path' ||
    !cx.facts.effects.mayInheritFrom(term.base.extent, keyOf(term), cx.facts.ofOperand(write, 0));
  if (!d || (isOfSubject && isWrittenOver(cx, state, after(write), subject))) return [];
  return [{ start: { block: write.block, index: write.index, d }, write }];
}

function aboveStore(
  cx: Context,
  state: State,
  term: Term & { tag: 'path' },
  write: Instr,
): Disjunct | 'unknown' | undefined {
  const { facts, terms } = cx;
  const [{ fn }, key] = [write.block, keyOf(term)];
  if ((write.op !== 'store' && write.op !== 'delete') || facts.keyOf(write) === '__proto__') return 'unknown';
  if (facts.effects.mayDisinherit(write, term.base.extent, key)) return 'unknown';
  // A store to a prototype, or one that runs code, tells nothing of the subject's other slots.
  const isPlain = write.op === 'delete' || isPlainStore(facts, write, term.base.extent, key);
  const d = restated(cx, isPlain ? state : withPredicates(state, []), fn, at(write.args, 0));
  const slot = terms.path(terms.variable(fn, at(write.args, 0)), key);
  if (!d || !slot) return d && 'unknown';
  if (write.op === 'store') return assign(cx, d, slot, fn, at(write.args, 1), placeOf(write));
  if (facts.inheritedBy(term.base.extent, key) === 'something') return 'unknown';
  const emptied = substitute(cx, d, slot, terms.constant(undefined), placeOf(write));
  return emptied && resolved(emptied, placeOf(write), { limit: 'object-state' });
}

/** With `isOut`, outside code has the object itself, and not only a closure over it. */
export function birthCases(cx: Context, state: State, isOut: boolean): Case[] {
  const slots = slotsOf(state);
  if (!state.subject)
    return declarationCases(
      cx,
      state,
      slots.filter((slot) => typeof slot !== 'string'),
    );
  const keys = slots.filter((slot) => typeof slot === 'string');
  return cx.facts.order
    .ownAmong(state.subject.extent, keys)
    .flatMap((object) => objectCases(cx, state, object, keys, isOut));
}

function declarationCases(cx: Context, state: State, cells: readonly Cell[]): Case[] {
  const { facts } = cx;
  if (!state.owner || cells.some((cell) => !facts.mayBeUnset(cell))) return [];
  const last = [...instrsOf(state.owner)].findLast((instr) => instr.op === 'declare' && cells.includes(instr.cell));
  return last ? pointCases(cx, state, after(last), undefined) : [UNKNOWN];
}

function objectCases(cx: Context, state: State, object: Value, keys: readonly string[], isOut: boolean): Case[] {
  const { order } = cx.facts;
  const born = keys.filter((key) => order.isBorn(object, key));
  const absent = keys.filter((key) => !born.includes(key));
  if (absent.some((key) => order.isSetWhenLeaked(object, key, isOut))) return [];
  const { origin } = object;
  if (born.length > 0) {
    const parts = origin?.op === 'object' ? usesOf(origin.block.fn, origin.dst).map(({ instr }) => instr) : [];
    const last = parts.findLast((part) => part?.op === 'spread' || (part?.op === 'store' && part.mode === 'birth'));
    return origin && last ? pointCases(cx, state, after(last), origin.dst) : [UNKNOWN];
  }
  const isBlank = (key: string): boolean =>
    !order.mayBeGiven(object, key) && cx.facts.inheritedBy(order.only(object), key) === 'nothing';
  const blanks = slotTermsOf(state).filter((term) => isBlank(keyOf(term)));
  const replacements = new Map(blanks.map((term) => [term, cx.terms.constant(undefined)]));
  const place = { module: at(cx.facts.program.modules, 0), pos: 0 };
  return substituteAll(cx, state.d, replacements, place) ? [UNKNOWN] : [];
}

/** The state holds at a point, and from there on. */
export function pointCases(cx: Context, state: State, point: Point, subject: Var | undefined): Case[] {
  const d = restated(cx, state, point.block.fn, subject);
  return d && !isWrittenOver(cx, state, point, subject)
    ? [{ start: { block: point.block, index: point.index, d } }]
    : [];
}
