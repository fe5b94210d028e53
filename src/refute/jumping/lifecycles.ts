/** The histories that a lifecycle gives to one of its hooks (section 6.1). */
import type { Edge } from '../../facts/graph.ts';
import {
  dominatorsOf,
  following,
  hasEndedBefore,
  hooksBetween,
  isAssignedInTemplate,
  isHookOf,
} from '../../facts/events/hooks.ts';
import { emitterOf } from '../../facts/events/emitters.ts';
import type { Registration } from '../../facts/events/registrations.ts';
import { sourceOf } from '../../facts/spans.ts';
import type { Value } from '../../facts/value.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Fn, instrsOf, parameterVar, THIS } from '../../ir/program.ts';
import { type Lifecycle, START } from '../../models/lifecycles.ts';
import type { Context } from '../context.ts';
import { anchorCases, callbackCases, entryOf, laterThan, mayFollow, returnsOf } from './anchors.ts';
import { birthCases, type Case, UNKNOWN, writeCases } from './cases.ts';
import { isOncePerSubject, isOwnWrite } from './histories.ts';
import { slotsOf, type State } from './state.ts';

const isThis = (fn: Fn, variable: Var | undefined): boolean => {
  const source = variable === undefined ? undefined : sourceOf({ fn, variable });
  return source?.fn === fn && source.variable === THIS;
};

/** The lifecycles in which a function is a hook, for all of its receivers. */
export function lifecyclesWith({ facts }: Pick<Context, 'facts'>, fn: Fn): Lifecycle[] {
  const objects = fn.kind === 'arrow' || !fn.usesThis ? [] : ownReceiversOf({ facts }, fn);
  const [first] = objects;
  const isShared = (lifecycle: Lifecycle): boolean =>
    objects.every((object) => facts.order.lifecyclesOf(object).some(({ order }) => order === lifecycle.order));
  const isHook = (lifecycle: Lifecycle): boolean =>
    isHookOf(lifecycle, fn.name) || lifecycle.early?.includes(fn.name) === true;
  return first
    ? facts.order
        .lifecyclesOf(first)
        .filter((lifecycle) => isHook(lifecycle) && isShared(lifecycle) && facts.order.isOnlyHook(fn))
    : [];
}

const ownReceiversOf = ({ facts }: Pick<Context, 'facts'>, fn: Fn): Value[] =>
  facts.ofVariable(fn, THIS).values.filter(({ sort }) => sort === 'object');

export const isDeclaredHook = (cx: Context, fn: Fn): boolean =>
  cx.facts.program.lifecycles.length > 0 && lifecyclesWith(cx, fn).some(({ isDeclared }) => isDeclared);

/** Where the project is the framework, it calls hooks from the outside. An object's calls of its own hooks have no turn. */
export const isInTurn = ({ instr, operands }: Edge): boolean => {
  const source =
    operands?.receiver === undefined ? undefined : sourceOf({ fn: instr.block.fn, variable: operands.receiver });
  return source !== undefined && source.variable !== THIS;
};

export function* hookHistories(cx: Context, state: State, fn: Fn): Generator<Case[]> {
  const { graph, effects } = cx.facts;
  const entry = graph.entries.get(fn);
  const isBorrowed =
    entry?.isCalledIndirectly || entry?.isAccessor || graph.edgesInto(fn).some(({ operands }) => !operands);
  if (state.subject !== cx.terms.variable(fn, THIS) || isBorrowed) return;
  if (slotsOf(state).some((slot) => typeof slot === 'string' && isAssignedInTemplate(fn.module, slot))) return;
  for (const lifecycle of lifecyclesWith(cx, fn).filter((it) => isHookOf(it, fn.name))) {
    const mayCome = (first: string): ((write: Instr) => boolean) => {
      const hooks = new Set([first, ...hooksBetween(lifecycle, first, fn.name)]);
      return (write) => eventsOf(cx, lifecycle, write)?.some((hook) => hooks.has(hook)) ?? true;
    };
    for (const first of dominatorsOf(lifecycle, fn.name)) {
      const hooks = new Set(ownReceiversOf(cx, fn).map((object) => cx.facts.order.methodOf(object, first)));
      if (hooks.has(undefined)) continue;
      const isLater = mayCome(first);
      yield [
        ...[...hooks].flatMap((hook) => (hook ? hookCases(cx, state, lifecycle, hook, fn.name) : [UNKNOWN])),
        ...writeCases(cx, state, (write) => !effects.isInitialWrite(write) && isLater(write)),
      ];
    }
    yield [...birthCases(cx, state, true), ...writeCases(cx, state, mayCome(START))];
  }
}

function hookCases(cx: Context, state: State, lifecycle: Lifecycle, hook: Fn, last: string): Case[] {
  const isWaitedFor = !hook.isGenerator && (!hook.isAsync || lifecycle.isDeclared === true);
  const done = lifecycle.done?.[hook.name];
  if (!hasEndedBefore(lifecycle, hook.name, last) || (done === undefined && !isWaitedFor))
    return anchorCases(cx, state, entryOf(hook), THIS, true);
  if (done !== undefined) return callbackCases(cx, state, hook, parameterVar(done), THIS, true);
  return returnsOf(hook).flatMap((end) => anchorCases(cx, state, end, THIS, false));
}

/** The hooks of the same object that can run a write. Undefined where other events can too. */
function eventsOf(cx: Context, lifecycle: Lifecycle, write: Instr): string[] | undefined {
  const { graph } = cx.facts;
  if (!isThis(write.block.fn, write.args[0])) return undefined;
  const hooks: string[] = [];
  const stations = [write];
  const functions = new Set([write.block.fn]);
  for (const fn of functions) {
    const entry = graph.entries.get(fn);
    const isHook =
      isHookOf(lifecycle, fn.name) && lifecyclesWith(cx, fn).some(({ order }) => order === lifecycle.order);
    const isEntered = entry && (!isHook || entry.isCalledIndirectly || entry.isAccessor);
    if (isEntered || fn.isAsync || fn.isGenerator || fn.kind === 'constructor') return undefined;
    if (lifecycle.mayNest && stations.some((station) => station.block.fn === fn && followsOutsideCode(cx, station)))
      return undefined;
    if (isHook) hooks.push(fn.name);
    for (const edge of graph.edgesInto(fn)) {
      if (isHook && lifecycle.isDeclared && isInTurn(edge)) continue;
      if (edge.isLater || !isThis(edge.instr.block.fn, edge.operands?.receiver)) return undefined;
      functions.add(edge.instr.block.fn);
      stations.push(edge.instr);
    }
  }
  return hooks;
}

/** That code may have run the next hooks, so that the rest of this one comes after them. */
function followsOutsideCode({ facts }: Context, station: Instr): boolean {
  return [...instrsOf(station.block.fn)].some(
    (instr) => instr !== station && facts.effects.mayRunOutside(instr) && mayFollow(instr, station),
  );
}

/** The listeners of a socket or a server that the function has just made. */
export function* listenerHistories(cx: Context, state: State, { call, event }: Registration): Generator<Case[]> {
  const emitter = event === undefined ? undefined : emitterOf(cx.facts, call);
  if (!emitter || event === undefined || !isHookOf(emitter.lifecycle, event)) return;
  const { lifecycle, listeners } = emitter;
  const isLater = laterThan(cx, state, [call]);
  const isTooLate = (write: Instr): boolean => {
    const other = listeners.find(({ fn }) => fn === write.block.fn && !fn.isAsync && !fn.isGenerator)?.event;
    const isOwn = other !== undefined && isOncePerSubject(cx, state, call) && isOwnWrite(state, write);
    return isOwn && isHookOf(lifecycle, other) && !following(lifecycle, other).has(event);
  };
  const writes = writeCases(cx, state, (write) => isLater(write) && !isTooLate(write));
  for (const first of dominatorsOf(lifecycle, event)) {
    for (const { fn } of listeners.filter((listener) => listener.event === first && listener.isSure))
      yield [...anchorCases(cx, state, entryOf(fn), state.subject, true), ...writes];
  }
  yield [...anchorCases(cx, state, call, state.subject, true), ...writes];
}
