/** The built-ins that redirect calls or reshape objects. */
import { NONE } from '../../ir/collections.ts';
import { INDEX } from '../../ir/instructions.ts';
import { invoke } from './calls.ts';
import type { Frame } from './frame.ts';
import { EVERY_KEY, type Places, RESULT, union } from './heap.ts';
import { type Argument, argumentAt, argumentsFrom, type Invocation, NOTHING, operandsOf } from './invocation.ts';
import type { Builtin } from './library.ts';

/** Gives the result; or nothing, where the row of the built-in says all. */
export function applyIntrinsic(frame: Frame, { name, model }: Builtin, call: Invocation): Places | undefined {
  const [first, second] = [argumentAt(call, 0), argumentAt(call, 1)];
  switch (model.intrinsic) {
    case 'call':
      return invoke(frame, call.receiver, forwarded(call, first, call.args.slice(1), call.more));
    case 'apply':
      return apply(frame, call.receiver, call, 0);
    case 'Reflect.apply':
      return apply(frame, first, call, 1);
    case 'bind':
      return bind(frame, call);
    case 'assign':
      frame.heap.copy(first.places, argumentsFrom(call, 1));
      return first.places;
    case 'create':
      return reshape(frame, frame.fresh(call.instr), first.places, second.places);
    case 'setPrototypeOf':
    case 'inherits':
      return reshape(frame, first.places, second.places, NONE);
    case 'defineProperty':
    case 'defineProperties':
    case 'overwrite':
      // `Reflect.set` writes to its fourth argument, if there is one.
      if (name === 'Reflect.set') frame.write(argumentAt(call, 3).places, call.instr.pos);
      return reshape(frame, first.places, NONE, argumentsFrom(call, 1));
    case 'Promise':
      return promise(frame, call);
    case 'dynamic':
      return union(frame.leak(operandsOf(call), call.instr.pos, 'dynamic-code'), frame.anything);
    default:
      return name === 'Reflect.get' && !frame.isSound ? frame.heap.load(first.places, EVERY_KEY) : undefined;
  }
}

function forwarded(call: Invocation, receiver: Argument, args: readonly Argument[], more: Places): Invocation {
  return { instr: call.instr, receiver, args, more, isNew: false, depth: call.depth + 1 };
}

function apply(frame: Frame, callee: Argument, call: Invocation, from: number): Places {
  const more = frame.heap.load(argumentAt(call, from + 1).places, INDEX);
  return invoke(frame, callee, forwarded(call, argumentAt(call, from), NONE, more));
}

/** Like a closure, it may be called by whoever gets it. */
function bind(frame: Frame, call: Invocation): Places {
  const made = frame.fresh(call.instr);
  if (frame.isUnder || frame.isLeftForLater(call.instr)) return made;
  const later = forwarded(call, argumentAt(call, 0), call.args.slice(1), union(call.more, frame.anything));
  frame.heap.store(
    made,
    RESULT,
    union(invoke(frame, call.receiver, later), frame.heap.load(call.receiver.places, RESULT)),
  );
  return made;
}

function reshape({ heap, isUnder }: Frame, objects: Places, prototypes: Places, descriptors: Places): Places {
  heap.inherit(objects, prototypes);
  if (!isUnder) heap.store(objects, EVERY_KEY, heap.within(descriptors));
  return objects;
}

/** What is handed to `resolve` is kept in the world. */
function promise(frame: Frame, call: Invocation): Places {
  invoke(frame, argumentAt(call, 0), forwarded(call, NOTHING, NONE, NONE));
  return union(frame.fresh(call.instr), frame.anything);
}
