/** The call that hands a closure to whoever will run it, and what the platform promises about that. */
import { at } from '../../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../../ir/instructions.ts';
import { baseOf, defOf, type Fn, instrsOf } from '../../ir/program.ts';
import { CANCELLERS, LISTENING, ONE_SHOT, REMOVING, TIMERS } from '../../models/scheduling.ts';
import { lookAlike, operandOf, sourceOf } from '../spans.ts';
import { isSettled, namesItself, originOf, usesOf } from '../structure.ts';
import type { World } from '../world.ts';

type Call = InstrOf<'call'>;

export interface Registration {
  readonly closure: Fn;
  readonly call: Call;
  /** The closure's place among the arguments. */
  readonly index: number;
  /** The built-in that takes it, without its owner. Only with one does anything below hold for certain. */
  readonly builtin: string | undefined;
  /** For a listener. */
  readonly event: string | undefined;
  readonly isOnce: boolean;
  /** The calls that take the listener off again. */
  readonly removals: readonly Call[];
}

/** What says whether a registration is still live: a timer's handle, an abort controller, or the listener itself. */
export interface Token {
  readonly family: string;
  readonly fn: Fn;
  readonly variable: Var;
}

/** Undefined unless one call gets the closure, and nothing else can. */
export function findRegistration(w: World, fn: Fn): Registration | undefined {
  const uses = usersOf(w, fn);
  const calls = uses?.filter((use) => use.op === 'call') ?? [];
  const [call, second] = calls.filter(({ text }) => !REMOVING.has(text));
  if (!call || second || calls.length !== uses?.length) return undefined;
  const isIt = (arg: Var): boolean => originOf(call.block.fn, arg) === fn.creations[0];
  const index = call.args.findIndex(isIt) - 2;
  if (index < 0 || call.args.filter(isIt).length > 1) return undefined;
  const removals = calls.filter((other) => other !== call);
  const builtin = [call, ...removals].every((user) => builtinOf(w, user)) ? builtinOf(w, call) : undefined;
  const event = LISTENING.has(call.text) && index === 1 ? textOf(call, 2) : undefined;
  const option = optionOf(call, 'once');
  const once = option === undefined ? undefined : defOf(call.block.fn, option);
  const isOnce =
    (ONE_SHOT.has(builtin ?? '') && !isRefreshed(w, builtin)) ||
    (builtin === 'addEventListener' && once?.op === 'const' && once.value === true);
  return { closure: fn, call, index, builtin, event, isOnce, removals };
}

/** By function: a call that may add it as a listener, also out of a field or bound. That is a guess, for witnesses. */
export function findListening(w: World): Map<Fn, Call> {
  const found = new Map<Fn, Call>();
  for (const instr of w.program.functions.flatMap((fn) => [...instrsOf(fn)])) {
    if (instr.op !== 'call' || !LISTENING.has(instr.text) || instr.args.length < 4) continue;
    const given = w.operand(instr, 3).values.flatMap((value) => value.bound?.target.values ?? [value]);
    const [listener, other] = new Set(given.flatMap(({ fn }) => fn ?? []));
    if (listener && !other && !found.has(listener)) found.set(listener, instr);
  }
  return found;
}

function usersOf(w: World, fn: Fn): Instr[] | undefined {
  const [creation, copy] = fn.creations;
  const hasCallee = !fn.isStrict && fn.defs.some((def) => def?.op === 'rest' && def.isArguments);
  if (!creation || copy || namesItself(fn) || hasCallee) return undefined;
  const users = usesOf(creation.block.fn, creation.dst).flatMap(({ instr }) => {
    if (instr?.op !== 'write' || instr.cell.isExported || !isSettled(instr.cell)) return [instr];
    const reads = w.cells.reads.get(instr.cell) ?? [];
    return reads.flatMap(({ block, dst }) => usesOf(block.fn, dst).map((use) => use.instr));
  });
  return users.every((user) => user !== undefined) ? [...new Set(users)] : undefined;
}

/** The last part of the name that all targets of a call have, if they are built-ins. */
export function builtinOf({ graph }: Pick<World, 'graph'>, call: Instr): string | undefined {
  const builtins = graph.builtinsAt(call);
  const [name, ...others] = builtins.map(({ callee, operands, isGuess }) =>
    operands && !operands.isOpen && !isGuess ? callee.name.replace(/.*\./, '') : undefined,
  );
  const isAlone = !graph.isRoundabout.has(call) && !graph.edgesFrom(call).some(({ operands }) => operands);
  return isAlone && others.every((other) => other === name) ? name : undefined;
}

export function textOf({ block, args }: Instr, index: number): string | undefined {
  const origin = args[index] === undefined ? undefined : originOf(block.fn, at(args, index), isSettled);
  return origin?.op === 'const' && typeof origin.value === 'string' ? origin.value : undefined;
}

/** `timer.refresh()` starts a timer again that has fired. */
function isRefreshed({ reads }: World, builtin: string | undefined): boolean {
  return builtin === 'setTimeout' && reads.some(({ key }) => key === 'refresh');
}

/** A property of the literal that `addEventListener` gets as its options. */
function optionOf({ block: { fn }, args }: Call, key: string): Var | undefined {
  const literal = args[4] === undefined ? undefined : defOf(fn, args[4]);
  const parts = literal?.op === 'object' ? usesOf(fn, literal.dst).map(({ instr }) => instr) : [];
  const stores = parts.filter((part) => part?.op === 'store').filter(({ mode, key: name }) => mode === 'birth' && name);
  return stores.length === parts.length - 1 ? stores.findLast((store) => store.key === key)?.args[1] : undefined;
}

export function tokenOf(w: World, { closure, call, builtin, removals }: Registration): Token | undefined {
  const { fn } = call.block;
  const family = TIMERS.get(builtin ?? '');
  if (family) return { family, fn, variable: call.dst };
  if (builtin !== 'addEventListener') return undefined;
  const option = optionOf(call, 'signal');
  const signal = option === undefined ? undefined : defOf(fn, option);
  if (signal?.op === 'load' && signal.key === 'signal' && isController(w, signal))
    return { family: 'signal', fn, variable: at(signal.args, 0) };
  const isUndone =
    removals.length > 0 &&
    !call.block.inLoop &&
    closure.parent === fn &&
    removals.every((removal) => undoes(removal, call));
  return isUndone ? { family: 'listener', fn, variable: at(call.args, 3) } : undefined;
}

const isController = (w: World, access: Instr): boolean =>
  w.operand(access, 0).values.every(({ owner }) => owner === 'AbortController.prototype');

/** An emitter of Node still calls a listener that is removed during the same `emit`, so only an event target counts. */
function undoes(removal: Call, call: Call): boolean {
  const [target, other] = [operandOf(call, 1), operandOf(removal, 1)];
  const [source, same] = [sourceOf(target), sourceOf(other)];
  const [first, second] = [defOf(source.fn, source.variable), defOf(same.fn, same.variable)];
  const isGlobal = (load: typeof first): boolean =>
    load?.op === 'load' && defOf(load.block.fn, at(load.args, 0))?.op === 'ambient';
  const isOneTarget =
    isGlobal(first) && isGlobal(second)
      ? first?.op === 'load' && second?.op === 'load' && first.key === second.key
      : lookAlike(target, other) && source.fn === same.fn && source.variable === same.variable;
  const isPlain = call.args.length === 4 && removal.args.length === 4 && removal.text === 'removeEventListener';
  return isOneTarget && isPlain && textOf(call, 2) !== undefined && textOf(call, 2) === textOf(removal, 2);
}

/** The token whose registrations a call ends. */
export function endedBy(w: World, call: Instr): Token | undefined {
  const { fn } = call.block;
  const builtin = call.op === 'call' ? builtinOf(w, call) : undefined;
  const family = CANCELLERS.get(builtin ?? '');
  const operand = call.args[family === 'signal' ? 1 : family === 'listener' ? 3 : 2];
  return family && operand !== undefined ? { family, fn, variable: baseOf(fn, operand) } : undefined;
}
