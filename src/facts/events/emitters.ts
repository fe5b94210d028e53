/** The listeners that one function gives to a socket or a server that it has just made. */
import { at } from '../../ir/collections.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, instrsOf } from '../../ir/program.ts';
import { EMITTER_LIFECYCLES, type Lifecycle } from '../../models/lifecycles.ts';
import { LISTENING } from '../../models/scheduling.ts';
import type { Facts } from '../facts.ts';
import { between, sourceOf } from '../spans.ts';
import { isHookOf } from './hooks.ts';

export interface Listener {
  readonly fn: Fn;
  readonly event: string;
  /** It is in place before the emitter's first event, whenever the listener that was asked about is, and it stays. */
  readonly isSure: boolean;
}

export function emitterOf(facts: Facts, call: Instr): { lifecycle: Lifecycle; listeners: Listener[] } | undefined {
  const { fn } = call.block;
  const maker = makerOf(fn, at(call.args, 1));
  const names = maker ? facts.graph.builtinsAt(maker).map(({ callee }) => callee.name) : [];
  const lifecycle = EMITTER_LIFECYCLES.find(
    ({ classes }) => names.length > 0 && names.every((name) => classes.includes(name)),
  );
  if (!maker || !lifecycle || facts.graph.isRoundabout.has(maker) || facts.order.disturbsEmitters()) return undefined;
  // A server that others have may be fed connections without ever listening.
  if (isHookOf(lifecycle, 'listening') && isGivenAway(fn, maker)) return undefined;
  const isInTime = (other: Instr): boolean =>
    (precedes(other, call) ||
      (other.block === call.block && between(call, other).every((instr) => facts.order.isQuiet(instr)))) &&
    between(maker, other).every(({ op }) => op !== 'suspend');
  const listeners = [...instrsOf(fn)].flatMap((instr): Listener[] => {
    const registration = instr.op === 'closure' ? facts.order.registrationOf(instr.fn) : undefined;
    if (instr.op !== 'closure' || registration?.event === undefined || registration.builtin === undefined) return [];
    const other = registration.call;
    if (other.block.fn !== fn || makerOf(fn, at(other.args, 1)) !== maker) return [];
    return [{ fn: instr.fn, event: registration.event, isSure: registration.removals.length === 0 && isInTime(other) }];
  });
  return { lifecycle, listeners };
}

function isGivenAway(fn: Fn, maker: Instr): boolean {
  const isIt = (variable: Var): boolean => makerOf(fn, variable) === maker;
  const isGiven = (instr: Instr): boolean =>
    instr.op === 'write'
      ? instr.cell.isExported && instr.args.some(isIt)
      : instr.args.slice(instr.op === 'call' ? 2 : 1).some(isIt);
  return fn.blocks.some(({ instrs, end }) => instrs.some(isGiven) || (end.op === 'return' && isIt(end.value)));
}

/** `on` and `listen` give their receiver back. */
function makerOf(fn: Fn, variable: Var): Instr | undefined {
  const source = sourceOf({ fn, variable });
  const def = source.fn === fn ? defOf(fn, source.variable) : undefined;
  if (def?.op !== 'call') return undefined;
  return LISTENING.has(def.text) || def.text === 'listen' ? makerOf(fn, at(def.args, 1)) : def;
}
