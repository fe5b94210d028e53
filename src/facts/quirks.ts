/** What a few built-ins do besides what their rows say, because it depends on the rest of the program. */
import { INDEX, type Instr } from '../ir/instructions.ts';
import type { FunctionModel } from '../models/model.ts';
import { argumentAt, type Call } from './calls.ts';
import { addEmitting } from './events/emitting.ts';
import { OUTSIDE_UNDEFINED } from './nulls.ts';
import { addStore } from './properties.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

const LOCKING = /^(?:Object|Reflect)\.(?:freeze|seal|preventExtensions)$/;
const DETACHING = /^(?:Object|Reflect)\.getOwnPropertyDescriptors?$|^Reflect\.get$/;
const COPYING = /^Array\.prototype\.(?:concat|slice|splice|map)$/;
const LISTENER_EVENTS = ['newListener', 'removeListener'];

export function addQuirks(w: World, name: string, model: FunctionModel, call: Call): void {
  const { solver, escapes, values } = w;
  if (LOCKING.test(name)) solver.watch(argumentAt(w, call, 0), (object) => w.blurring.lock(object));
  if (DETACHING.test(name))
    solver.watch(argumentAt(w, call, 0), (object) => escapes.lendMethods(object, w.foreign(values.outside)));
  if (name === 'Array.prototype.map') keepForeignHoles(w, call);
  if (name === 'Error.captureStackTrace') storeStack(w, call);
  addEmitting(w, name, call);
  // An emitter tells its own listeners of each listener that comes or goes.
  if (model.keeps && name.startsWith('node:events.'))
    runsOutsideIf(w, call.instr, () => LISTENER_EVENTS.some((event) => values.hasLiteral(event)));
  if (name.startsWith('console.')) runsOutsideIf(w, call.instr, () => patchesOutput(w));
}

function storeStack(w: World, call: Call): void {
  const [base, value] = [argumentAt(w, call, 0), w.only(w.values.string)];
  addStore(w, { instr: call.instr, base, key: 'stack', value, isAssignment: false });
}

function runsOutsideIf(w: World, instr: Instr | undefined, holds: () => boolean): void {
  if (instr) w.whenAtRest(() => holds() && Boolean(w.graph.runsOutside.add(instr)));
}

function patchesOutput({ heap, values }: World): boolean {
  return ['process.stdout', 'process.stderr'].some((name) => heap.field(values.builtin(name), 'write').kinds !== 0);
}

/** An array from outside may have holes. They survive a copy, and `map` does not fill them. */
function keepForeignHoles(w: World, { receiver, result, instr }: Call): void {
  const mayHaveThem = (list: Value): boolean =>
    list.sort === 'foreign' ||
    (list.origin !== undefined &&
      w.graph.builtinsAt(list.origin).some(({ callee, isGuess }) => !isGuess && COPYING.test(callee.name)) &&
      (w.heap.field(list, INDEX).nulls & OUTSIDE_UNDEFINED) !== 0);
  w.whenAtRest(() => {
    const made = result.values.filter(({ origin, collection }) => collection && origin === instr);
    if (made.length === 0 || !receiver.values.some(mayHaveThem)) return false;
    for (const list of made) w.solver.addNulls(w.heap.field(list, INDEX), OUTSIDE_UNDEFINED);
    return true;
  });
}
