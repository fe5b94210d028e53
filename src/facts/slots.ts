/**
 * Private state in a weak map, as in `slots.set(this, { … })` and `slots.get(this)`. An entry of a map that exists once and
 * loses nothing is as good as a property of its key, so it is followed through construction like one.
 */
import type { Instr, InstrOf } from '../ir/instructions.ts';
import { happensOnce } from './structure.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

export interface SlotAccess {
  readonly method: 'get' | 'has' | 'set';
  /** The property that the entry counts as. */
  readonly key: string;
}

export function slotAccessOf(w: World, call: Instr): SlotAccess | undefined {
  const [builtin, second] = w.graph.builtinsAt(call);
  const method = builtin?.callee.name.replace('WeakMap.prototype.', '');
  if (second || (method !== 'get' && method !== 'has' && method !== 'set') || !isDirect(w, call)) return undefined;
  const [map, other] = w.operand(call, 1).values;
  const isKept = map !== undefined && !other && isMadeOnce(w, map) && !map.shrinks && !map.isEscaped;
  return isKept ? { method, key: `\0slot ${map.id}` } : undefined;
}

function isMadeOnce({ graph }: World, { origin }: Value): boolean {
  return origin?.op === 'call' && origin.kind === 'new' && happensOnce(origin) && !graph.isRoundabout.has(origin);
}

function isDirect({ graph }: World, call: Instr): call is InstrOf<'call'> {
  const isPlain = call.op === 'call' && !call.spread && call.args.length > 2;
  return (
    isPlain &&
    !graph.from.has(call) &&
    !graph.isRoundabout.has(call) &&
    !graph.runsOutside.has(call) &&
    graph.builtinsAt(call).every(({ operands }) => operands?.receiver === call.args[1])
  );
}
