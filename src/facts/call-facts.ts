/** What is known of one call of a built-in, by which a more precise row may be chosen for it. */
import { INDEX } from '../ir/instructions.ts';
import { ANY, FUNCTION, REFERENCE } from '../ir/kinds.ts';
import { instrsOf } from '../ir/program.ts';
import type { CallFact } from '../models/index.ts';
import type { Call } from './calls.ts';
import { Extent } from './extent.ts';
import { isFilledAtOnce } from './holes.ts';
import { HOLE } from './nulls.ts';
import type { Node } from './node.ts';
import type { View } from './spans.ts';
import { REMOVAL, type Value } from './value.ts';
import type { World } from './world.ts';

export function holds(w: World, fact: CallFact, call: Call): boolean {
  const { instr, args, rest, receiver, operands } = call;
  const [first, second] = args;
  const isOnly = (node: Node | undefined, kinds: number): boolean => node !== undefined && (node.kinds & ~kinds) === 0;
  const hasHoles = (list: Value): boolean => list.sort === 'object' && (w.heap.lookup(list, INDEX).nulls & HOLE) !== 0;
  switch (fact) {
    case 'no-arguments':
      return !first && !rest;
    case 'first-is-given':
      return first !== undefined;
    case 'second-is-given':
      return second !== undefined;
    case 'leaves-no-holes':
      return (args.length !== 1 && !rest) || (instr !== undefined && operands !== undefined && isFilledAtOnce(instr));
    case 'first-is-function':
      return isOnly(first, FUNCTION);
    case 'first-is-iterable':
      return first?.values.every((value) => value.collection !== undefined || value.sort === 'primitive') ?? false;
    case 'second-is-no-function':
      return second ? isOnly(second, ANY & ~FUNCTION) : !rest;
    case 'receiver-is-object':
      return isOnly(receiver, REFERENCE);
    case 'receiver-is-built-in-iterator':
      return receiver.values.every(({ collection, generator }) => collection === 'Iterator' && !generator);
    case 'receiver-keeps-its-length':
      // Whether the callback shortens it shows only in the effects: see `keepsReceiver`.
      return true;
    case 'receiver-has-no-holes':
      return !receiver.values.some(hasHoles);
  }
}

/** Whether the callback of a call takes no element out of the receiver, where that is a list of the project. */
export function keepsReceiver(w: World, { effects }: View, { instr, args, receiver }: Call): boolean {
  const lists = new Extent(
    w,
    receiver.values.filter(({ sort }) => sort === 'object'),
    0,
  );
  if (!instr) return lists.values.every(({ shrinks, isEscaped }) => !shrinks && !isEscaped);
  // The instruction itself may run outside code for another receiver, which says nothing of this one.
  const callbacks = args[0]?.values.map(({ fn }) => fn) ?? [undefined];
  const running = callbacks.flatMap((fn) => (fn ? [...instrsOf(fn)] : [instr]));
  return !running.some((inner) => effects.mayChangeProperty(inner, lists, REMOVAL));
}
