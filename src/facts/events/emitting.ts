/** `emit` runs, at once and with its arguments, the listeners that the project has added for that event. */
import { cached } from '../../ir/collections.ts';
import { LISTENING } from '../../models/scheduling.ts';
import { argumentAt, type Call, invokeAll } from '../calls.ts';
import { Node } from '../node.ts';
import type { Value } from '../value.ts';
import type { World } from '../world.ts';

const EMITTER = 'node:events.prototype.';

export function addEmitting(w: World, name: string, call: Call): void {
  const method = name.startsWith(EMITTER) ? name.slice(EMITTER.length) : '';
  if (method !== 'emit' && !LISTENING.has(method)) return;
  const heard = new Node();
  if (method === 'emit') {
    const result = new Node();
    invokeAll(w, heard, { ...call, args: call.args.slice(1), operands: undefined, result, depth: call.depth + 1 });
  }
  // All listeners are left to outside code too, which covers the events and emitters that are not known.
  w.solver.watch(argumentAt(w, call, 0), ({ text }) =>
    w.solver.watch(call.receiver, (emitter) => {
      if (text === undefined || call.args.length === 0) return;
      const listeners = listenersOf(w, emitter, text);
      if (method === 'emit') w.solver.flow(listeners, heard);
      else w.solver.watch(argumentAt(w, call, 1), (fn) => fn.sort === 'object' && w.solver.add(listeners, fn));
    }),
  );
}

function listenersOf(w: World, emitter: Value, event: string): Node {
  return cached(
    cached(w.listeners, emitter, () => new Map<string, Node>()),
    event,
    () => new Node(),
  );
}
