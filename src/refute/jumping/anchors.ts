/** Points that have been passed for certain, and the writes that can still come after them. */
import { builtinOf } from '../../facts/events/registrations.ts';
import { sourceOf } from '../../facts/spans.ts';
import { childToward, soleWrite, usesOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import { type Point, precedes } from '../../ir/dominators.ts';
import { type Instr, successorsOf, type Var } from '../../ir/instructions.ts';
import { type Cell, defOf, exitsOf, type Fn, instrsOf, isWithin } from '../../ir/program.ts';
import { FALSY } from '../../ir/kinds.ts';
import { LISTENING, REGISTERING } from '../../models/scheduling.ts';
import type { Context } from '../context.ts';
import { firstUses } from '../entries.ts';
import type { Term } from '../terms.ts';
import { after, type Case, UNKNOWN } from './cases.ts';
import { isLiveness } from './liveness.ts';
import { isWrittenOver } from './overwriting.ts';
import { restated, type State, withPredicates } from './state.ts';

/** `subject` is what the anchor's function calls it. With `isPassed`, the event is yet to come when the anchor's code has ended. */
export function anchorCases(
  cx: Context,
  state: State,
  point: Point,
  subject: Var | Term | undefined,
  isPassed: boolean,
): Case[] {
  const { fn } = point.block;
  const tokens = state.d.predicates.filter(isLiveness).map(({ term }) => term);
  const unregistered = withPredicates(
    state,
    state.d.predicates.filter(({ term }) => !tokens.includes(term)),
  );
  const d = restated(cx, unregistered, fn, subject);
  const variable = typeof subject === 'object' ? variableFor(fn, subject) : subject;
  if (!d || (isPassed && isWrittenOver(cx, state, scanStartOf(cx, point), variable))) return [];
  const start = { block: point.block, index: point.index, d };
  return [{ start }];
}

/** If a built-in that only registers a callback throws, the callback never runs. */
function scanStartOf({ facts }: Context, point: Point): Point {
  const { graph } = facts;
  const call = point.block.instrs[point.index];
  const isRegistering =
    call?.op === 'call' && REGISTERING.has(builtinOf(facts, call) ?? '') && !graph.runsOutside.has(call);
  const isSilent = isRegistering && !LISTENING.has(call.text) && graph.edgesFrom(call).every(({ isLater }) => isLater);
  const isAttempted = point.index === 0 && point.block.preds.some(({ end }) => end.op === 'attempt');
  return isSilent && !isAttempted && point === call ? after(point) : point;
}

/** A variable of a function that has the value of a fixed cell. */
function variableFor(fn: Fn, term: Term): Var | undefined {
  if (term.tag !== 'cell') return undefined;
  const write = soleWrite(term.cell);
  if (write?.block.fn === fn) return at(write.args, 0);
  return [...instrsOf(fn)].find((instr) => instr.op === 'read' && instr.cell === term.cell)?.dst;
}

/** The subject's name in a function that encloses the one where it is a fixed cell. */
export function outerName({ subject }: State, fn: Fn): Var | Term | undefined {
  const write = subject?.tag === 'cell' ? soleWrite(subject.cell) : undefined;
  return write?.block.fn === fn ? at(write.args, 0) : subject;
}

export const returnsOf = (fn: Fn): Point[] => exitsOf(fn).map((block) => ({ block, index: block.instrs.length }));

export const entryOf = (fn: Fn): Point => ({ block: at(fn.blocks, 0), index: 0 });

/** Whether a closure has one subject, which is there before the closure is put to use. */
export function isCaptured({ facts }: Context, { subject, owner }: State, closure: Fn): boolean {
  const home = owner ?? (subject?.tag === 'cell' ? subject.cell.owner : undefined);
  const child = home && childToward(home, closure);
  if (!child || child.creations.length === 0 || closure.creations.length === 0) return false;
  const write = subject?.tag === 'cell' && facts.isFixed(subject.cell) ? soleWrite(subject.cell) : undefined;
  return !subject || (write !== undefined && firstUses(child).every((use) => precedes(write, use)));
}

/** Which writes can come once code has been passed in which the state's subject is known. */
export function laterThan(
  cx: Context,
  { subject, owner }: State,
  anchors: readonly Point[],
): (write: Instr) => boolean {
  const { order } = cx.facts;
  if (subject) {
    const isOut = anchors.every(({ block, index }) => {
      const instr = block.instrs[index];
      return instr !== undefined && !order.mayBeHidden(instr, subject.extent);
    });
    return (write) => !(isOut && order.isHidden(write, subject.extent));
  }
  const points = anchors.flatMap((anchor) => {
    const { fn } = anchor.block;
    const child = owner && fn !== owner ? childToward(owner, fn) : undefined;
    return fn === owner ? [anchor] : child ? firstUses(child) : [];
  });
  return (write) => write.block.fn !== owner || points.length === 0 || points.some((point) => mayFollow(point, write));
}

export function mayFollow(point: Point, later: Point): boolean {
  if (point.block === later.block && point.index <= later.index) return true;
  const attempts = point.index === 0 ? point.block.preds.filter(({ end }) => end.op === 'attempt') : [];
  const handlers = attempts.flatMap(({ end }) => (end.op === 'attempt' && end.to === point.block ? [end.handler] : []));
  const reached = new Set([...successorsOf(point.block.end), ...handlers]);
  for (const block of reached) for (const next of successorsOf(block.end)) reached.add(next);
  return reached.has(later.block);
}

/** The anchors of a function that ends by calling a parameter, such as `resolve`. With `hasErrors`, a truthy argument is an error. */
export function callbackCases(
  cx: Context,
  state: State,
  fn: Fn,
  param: Var,
  subject: Var | Term | undefined,
  hasErrors: boolean,
): Case[] {
  const { facts } = cx;
  if (param > fn.params.length || fn.defs.some((def) => def?.op === 'rest')) return [UNKNOWN];
  const uses = usesOf(fn, param).flatMap((use) => {
    const cell = use.instr?.op === 'write' && facts.isFixed(use.instr.cell) ? use.instr.cell : undefined;
    return cell ? facts.order.readsOf(cell).flatMap(({ block, dst }) => usesOf(block.fn, dst)) : [use];
  });
  return uses.flatMap((use) => {
    const { instr, block } = use;
    const isCalled = instr?.op === 'call' && sourceOf({ fn: block.fn, variable: at(instr.args, 0) }).variable === param;
    if (hasErrors && isCalled && !instr.spread && instr.args.length > 2 && !(facts.ofOperand(instr, 2).kinds & FALSY))
      return [];
    const name = typeof subject === 'number' && block.fn !== fn ? cellFor(cx, fn, subject) : subject;
    return state.subject && name === undefined ? [UNKNOWN] : anchorCases(cx, state, use, name, false);
  });
}

/** The cell in which closures find a variable. */
function cellFor({ facts, terms }: Context, fn: Fn, variable: Var): Term | undefined {
  const cells = usesOf(fn, variable).flatMap(({ instr }): Cell[] => (instr?.op === 'write' ? [instr.cell] : []));
  const cell = cells.find(
    (candidate) => facts.isFixed(candidate) && !defOf(fn, variable) && isWithin(fn, candidate.owner),
  );
  return cell && terms.cell(cell);
}
