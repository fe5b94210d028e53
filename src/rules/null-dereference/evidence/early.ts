/** A hook or a callback that can run before the code which gives a value to what it uses. */
import { following, isHookOf } from '../../../facts/events/hooks.ts';
import { at } from '../../../ir/collections.ts';
import { precedes } from '../../../ir/dominators.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { UNDEFINED } from '../../../ir/kinds.ts';
import { baseOf, type Fn, instrsOf, THIS } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import type { Claim } from '../../../refute/predicates.ts';
import { lifecyclesWith } from '../../../refute/jumping/lifecycles.ts';
import { suspectsOf } from '../../../refute/jumping/suspects.ts';
import { type Note, titleOf } from '../witness.ts';
import { entryOf, type Field, fieldOf, isOfThis, isTiedToGuard, labelOf, sourceOf } from './fields.ts';
import { guardsWithin } from './guards.ts';
import { type Evidence, isGuarded, type Lead } from './lead.ts';
import { nameOf } from './names.ts';
import { fills, isInitial } from './writes.ts';

const FAILURE_HANDLER = /^on\w*Error$/;
const HANDLER = /^on[A-Z]/;

export function weighEarly(lead: Lead): Evidence | undefined {
  const field = fieldOf(lead);
  if (!field || lead.bypasses) return undefined;
  const setters = field.writes.filter((write) => fills(lead.facts, write));
  const notes = setters.length > 0 ? (tooEarlyForEvent(field, setters) ?? calledBackAtOnce(field, setters)) : undefined;
  if (!notes || isGuarded(lead) || (isTiedToGuard(field) && !holdsAtFirst(field))) return undefined;
  return { reason: 'runs-too-early', kinds: lead.cause.kinds, notes };
}

/** Whether the guards ask only about other fields, and these pass them as the constructor leaves them. */
function holdsAtFirst(field: Field): boolean {
  const { cause, stations } = field;
  const fn = entryOf(field);
  const isOfSubject = ({ term }: Claim): boolean =>
    term.tag === 'path' && cause.term.tag === 'path' && term.base === cause.term.base;
  const guards = stations.flatMap(({ block }) => guardsWithin(block));
  const suspects = fn && cause.given.filter(isOfSubject).length >= guards.length && suspectsOf(field.engine, cause, fn);
  return suspects ? suspects.isFromBefore || suspects.writes.some(isInitial) : false;
}

function tooEarlyForEvent(field: Field, setters: readonly Instr[]): Note[] | undefined {
  const [fn, source] = [entryOf(field), sourceOf(field)];
  if (!fn || !source || setters.some(isInitial)) return undefined;
  const isLate = (setter: Instr): boolean =>
    followsHook(field, fn, setter) || followsFailure(field, fn, setter.block.fn);
  if (!setters.every(isLate)) return undefined;
  const event = field.facts.order.registrationOf(fn)?.event;
  const title = event === undefined ? titleOf(fn) : `the listener for \`${event}\``;
  return [
    source,
    { ...placeOf(at(setters, 0)), note: `${labelOf(field)} is set only here, which has not run yet` },
    { module: fn.module, pos: fn.pos, note: `${title} runs` },
  ];
}

/** The framework does not wait for a listener, a timer or an `await`, nor for a later hook. */
function followsHook(field: Field, hook: Fn, setter: Instr): boolean {
  const { facts, read } = field;
  const { fn } = setter.block;
  const lifecycles = isOfThis(read) ? lifecyclesWith(field, hook) : [];
  return lifecycles.some((lifecycle) => {
    const isWaitedFor = (outer: Fn | undefined): boolean =>
      outer !== undefined && (lifecycle.done?.[outer.name] !== undefined || isWaitedFor(outer.parent));
    if (isWaitedFor(fn) || facts.graph.edgesInto(fn).some(({ operands }) => operands)) return false;
    const isEarly = lifecycle.early?.includes(hook.name) === true;
    if (isHookOf(lifecycle, fn.name) && (isEarly || !following(lifecycle, fn.name).has(hook.name))) return fn !== hook;
    const waits = [...instrsOf(fn)].some((instr) => instr.op === 'suspend' && precedes(instr, setter));
    if (waits) return isHookOf(lifecycle, fn.name) && !lifecycle.isDeclared && fn !== hook;
    const registration = facts.order.registrationOf(fn);
    return registration?.event !== undefined || facts.graph.edgesInto(fn).some(({ isLater }) => isLater);
  });
}

/** A failure may be the first thing that happens, and the only one. */
function followsFailure({ facts: { order }, read }: Field, fn: Fn, setter: Fn): boolean {
  const [failure, other] = [order.registrationOf(fn), order.registrationOf(setter)];
  if (failure?.event !== 'error' || other?.event === undefined)
    return isOfThis(read) && fn !== setter && FAILURE_HANDLER.test(fn.name) && HANDLER.test(setter.name);
  const emitterOf = ({ block, args }: Instr): string => nameOf(block.fn, at(args, 1));
  return other.event !== 'error' && emitterOf(failure.call) === emitterOf(other.call);
}

/** As in `this.ticket = source.subscribe(this)`, where the project's own `subscribe` may call back before it returns. */
function calledBackAtOnce(field: Field, setters: readonly Instr[]): Note[] | undefined {
  const { facts, read, cause, writes } = field;
  const { fn } = read.block;
  const isEverCleared = writes.some(
    (write) => !setters.includes(write) && !(write.op === 'store' && write.mode === 'reset'),
  );
  if ((cause.kinds & UNDEFINED) === 0 || isEverCleared || field.steps[0]?.kind !== 'received') return undefined;
  const call = (read.op === 'read' ? callsGiven(field, fn) : callsOfConstructor(setters)).find(
    (candidate) =>
      facts.effects.leadsTo(candidate, fn) && setters.every((setter) => comesAfter(field, candidate, setter)),
  );
  if (call?.op !== 'call') return undefined;
  return [
    {
      ...placeOf(call),
      note: `\`${call.text}\` may call back before it returns, while ${labelOf(field)} has no value yet`,
    },
    { module: fn.module, pos: fn.pos, note: `${titleOf(fn)} runs` },
  ];
}

/** The calls that get a closure, or something that was made with it. */
function callsGiven({ read }: Field, closure: Fn): Instr[] {
  const owner = closure.parent;
  if (read.op !== 'read' || read.cell.temporal || owner !== read.cell.owner) return [];
  const holders = new Set(closure.creations.map(({ dst }) => dst));
  const calls: Instr[] = [];
  for (const instr of instrsOf(owner)) {
    if (instr.op !== 'call' || !instr.args.slice(2).some((arg) => holders.has(baseOf(owner, arg)))) continue;
    if (instr.kind === 'new') holders.add(instr.dst);
    else calls.push(instr);
  }
  return calls;
}

/** The call that gets the new object, and whose result is the field's only value. */
function callsOfConstructor([setter, other]: readonly Instr[]): Instr[] {
  const fn = setter?.block.fn;
  const call = setter && !other && fn?.kind === 'constructor' ? fn.defs[baseOf(fn, at(setter.args, 1))] : undefined;
  return fn && call?.op === 'call' && call.args.slice(2).some((arg) => baseOf(fn, arg) === THIS) ? [call] : [];
}

/** Nothing that the function does before the call can make the write. */
function comesAfter({ facts }: Field, call: Instr, setter: Instr): boolean {
  const { fn } = setter.block;
  if (fn === call.block.fn) return precedes(call, setter);
  const earlier = [...instrsOf(call.block.fn)].filter(
    (instr) => instr.op === 'call' && !precedes(call, instr) && instr !== call,
  );
  const isHelper = facts.graph.edgesInto(fn).some(({ instr }) => instr.block.fn === call.block.fn);
  return isHelper && earlier.every((instr) => facts.graph.edgesFrom(instr).every(({ callee }) => callee !== fn));
}
