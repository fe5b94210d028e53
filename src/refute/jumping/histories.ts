/** Control feasibility (Figure 13): the histories of a state at a boundary, the one that knows most of the order first. */
import type { Registration, Token } from '../../facts/events/registrations.ts';
import { operandOf, sourceOf } from '../../facts/spans.ts';
import { soleWrite, usesOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, THIS } from '../../ir/program.ts';
import type { Context } from '../context.ts';
import { firstUses } from '../entries.ts';
import { placeOf, resolved, startingFrom } from '../formula.ts';
import { assume } from '../simplify.ts';
import type { Term } from '../terms.ts';
import { anchorCases, isCaptured, laterThan, outerName } from './anchors.ts';
import { reactionCases } from './awaited.ts';
import { birthCases, type Case, isTracked, writeCases, writesTo } from './cases.ts';
import { hookHistories, listenerHistories } from './lifecycles.ts';
import { familyOf, liveness } from './liveness.ts';
import { restated, type State, withPredicates } from './state.ts';

/** The ways in which the events during an instruction may make a state true. */
export function casesDuring(cx: Context, state: State, instr: Instr): Case[] {
  const { effects, order } = cx.facts;
  const { subject, owner } = state;
  const isLater = laterThan(cx, state, [instr]);
  // A function's own writes to its variables wait until it goes on.
  const isOfOwner = ({ block: { fn } }: Instr): boolean =>
    fn === owner && (instr.block.fn === owner || (instr.op !== 'suspend' && !owner.isGenerator));
  return writeCases(
    cx,
    state,
    (write) =>
      effects.mayRunFunction(instr, write.block.fn) &&
      (subject ? !order.isHidden(write, subject.extent) : isLater(write) && !isOfOwner(write)),
  );
}

export function* historiesAt(cx: Context, state: State, fn: Fn): Generator<Case[]> {
  const { order, graph } = cx.facts;
  const isOfClosure = isCaptured(cx, state, fn);
  const registration = isOfClosure ? order.registrationOf(fn) : undefined;
  if (registration?.builtin !== undefined) yield* registeredHistories(cx, state, fn, registration);
  else if (isOfClosure) yield closureCases(cx, state, fn, () => true);
  yield* hookHistories(cx, state, fn);
  const entry = graph.entries.get(fn);
  const isOut =
    state.subject === cx.terms.variable(fn, THIS) &&
    !entry?.isCalledIndirectly &&
    !entry?.isAccessor &&
    graph.edgesInto(fn).every(({ operands }) => operands);
  yield [...birthCases(cx, state, isOut), ...writeCases(cx, state, () => true)];
}

/** A closure runs after it was first put to use. */
function closureCases(
  cx: Context,
  state: State,
  closure: Fn,
  mayCome: (write: Instr) => boolean,
  quiet?: Instr,
): Case[] {
  const uses = quiet ? [quiet] : firstUses(closure);
  const isLater = laterThan(cx, state, uses);
  return [
    ...uses.flatMap((use) => anchorCases(cx, state, use, outerName(state, use.block.fn), true)),
    ...writeCases(cx, state, (write) => isLater(write) && mayCome(write)),
  ];
}

function* registeredHistories(cx: Context, state: State, closure: Fn, registration: Registration): Generator<Case[]> {
  const { graph } = cx.facts;
  const { call, builtin, index } = registration;
  const isKept = graph.builtinsAt(call).some(({ model }) => model.keeps || model.escapes);
  const edges = graph.edgesInto(closure);
  if (!isKept && !graph.entries.has(closure) && edges.every(({ instr, isLater }) => instr === call && !isLater)) {
    const here = anchorCases(cx, state, call, outerName(state, call.block.fn), false);
    return yield [...here, ...casesDuring(cx, state, call)];
  }
  if (hasFired(cx, state, closure, registration)) return yield [];
  const mayCome = (write: Instr): boolean => !isOfOnlyRun(cx, state, closure, registration, write);
  const waited = builtin === 'then' && index === 0 ? reactionCases(cx, state, call) : undefined;
  if (waited) yield waited.filter(({ write }) => !write || mayCome(write));
  const live = liveState(cx, state, registration);
  if (live) yield [...live.orphans, ...closureCases(cx, live.state, closure, mayCome, call)];
  yield* listenerHistories(cx, state, registration);
  yield closureCases(cx, state, closure, mayCome, call);
}

/** Whether the registration is made once for each subject. */
export function isOncePerSubject({ facts }: Context, { subject, owner }: State, { block }: Instr): boolean {
  if (block.inLoop || !subject) return !block.inLoop && block.fn === owner;
  const write = subject.tag === 'cell' ? soleWrite(subject.cell) : undefined;
  if (write?.block.fn !== block.fn) return false;
  const made = defOf(block.fn, at(write.args, 0));
  return made
    ? made.op === 'object'
    : sourceOf(operandOf(write, 0)).variable === THIS && facts.effects.initialises(block.fn);
}

/** Whether a write is the subject's, and is made by this same closure, which others make for their own subjects. */
export function isOwnWrite({ subject }: State, write: Instr): boolean {
  const base = subject && defOf(write.block.fn, at(write.args, 0));
  return !subject || (base?.op === 'read' && subject.tag === 'cell' && base.cell === subject.cell);
}

/** A callback that runs once cannot have made its own writes yet. */
function isOfOnlyRun(cx: Context, state: State, closure: Fn, { call, isOnce }: Registration, write: Instr): boolean {
  return isOnce && write.block.fn === closure && isOncePerSubject(cx, state, call) && isOwnWrite(state, write);
}

/** The slot that keeps a registration's token, by the name that the callback has for it. */
function tokenSlotOf(cx: Context, { subject, owner }: State, { fn, variable }: Token, call: Instr): Term | undefined {
  const def = defOf(fn, variable);
  // A handle is stored at once, and any other token has just been read.
  const access = def === call ? call.block.instrs[call.index + 1] : def;
  const isOfToken = def !== call || access?.args[access.op === 'write' ? 0 : 1] === variable;
  if (!subject && def !== call && def?.op !== 'read') return cellHolding(cx, owner, fn, variable);
  if (!access || access.op === 'phi' || !isOfToken) return undefined;
  if (access.op === 'write' || access.op === 'read')
    return access.cell.owner === owner && !cx.facts.isRenewed(access.cell) ? cx.terms.cell(access.cell) : undefined;
  if ((access.op !== 'store' && access.op !== 'load') || access.key === undefined || subject?.tag !== 'cell')
    return undefined;
  const [base, held] = [sourceOf(operandOf(access, 0)), sourceOf(operandOf(at(subject.cell.writes, 0), 0))];
  const isSure = cx.facts.order.isQuiet(access) && base.fn === held.fn && base.variable === held.variable;
  return isSure ? cx.terms.path(subject, access.key) : undefined;
}

function cellHolding({ facts, terms }: Context, owner: Fn | undefined, fn: Fn, variable: Var): Term | undefined {
  const source = sourceOf({ fn, variable });
  const write = usesOf(source.fn, source.variable).find(({ instr }) => instr?.op === 'write')?.instr;
  return write?.op === 'write' &&
    write.cell.owner === owner &&
    facts.isFixed(write.cell) &&
    !facts.isRenewed(write.cell)
    ? terms.cell(write.cell)
    : undefined;
}

/** The state with a live token. That holds only if no write to the token's slot leaves an *orphan*: a live token in no slot. */
function liveState(
  cx: Context,
  state: State,
  registration: Registration,
): { state: State; orphans: Case[] } | undefined {
  const token = cx.facts.order.tokenOf(registration);
  const slot = token && tokenSlotOf(cx, state, token, registration.call);
  if (!token || !slot || !isTracked(cx, slot)) return undefined;
  const claims = liveness(cx, slot, token.family);
  const d = assume(state.d, cx.mode, ...claims);
  const alone = assume(startingFrom(undefined, cx.mode), cx.mode, ...claims);
  if (!d || !alone) return undefined;
  const cause = state.d.cause ?? resolved(state.d, placeOf(registration.call), { limit: 'object-state' }).cause;
  const orphaned = { ...state, d: alone.headed(alone.root, cause, alone.trail) };
  const orphans = [...writesTo(cx, slot)].flatMap((write): Case[] => {
    if (write.op === 'write' && cx.facts.isFixed(write.cell)) return [];
    const above = restated(cx, orphaned, write.block.fn, at(write.args, 0));
    return above ? [{ start: { block: write.block, index: write.index, d: above } }] : [];
  });
  return { state: withPredicates(state, d.predicates), orphans };
}

/** The state says that the very timer which has just fired is live. */
function hasFired(cx: Context, state: State, closure: Fn, registration: Registration): boolean {
  const token = registration.isOnce ? cx.facts.order.tokenOf(registration) : undefined;
  const slot = token && token.variable === registration.call.dst && tokenSlotOf(cx, state, token, registration.call);
  const isAlone = state.d.root === undefined && cx.facts.graph.edgesInto(closure).length === 1;
  return isAlone && state.d.predicates.some((claim) => claim.term === slot && familyOf(claim) === token?.family);
}
