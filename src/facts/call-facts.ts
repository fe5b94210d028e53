/** What is known of one call of a built-in, by which a more precise row may be chosen for it. */
import { INDEX } from '../ir/instructions.ts';
import { ANY, FUNCTION, REFERENCE } from '../ir/kinds.ts';
import { instrsOf } from '../ir/program.ts';
import type { CallFact } from '../models/index.ts';
import type { Call } from './calls.ts';
import { isFilledAtOnce } from './holes.ts';
import { HOLE } from './nulls.ts';
import type { Node } from './solver.ts';
import { ANY_KEY, REMOVAL, type Value } from './value.ts';
import type { World } from './world.ts';

export function holds(w: World, fact: CallFact, call: Call): boolean {
  const { instr, args, rest, receiver, operands } = call;
  const [first, second] = args;
  const isOnly = (node: Node | undefined, kinds: number): boolean => node !== undefined && (node.kinds & ~kinds) === 0;
  const hasHoles = (list: Value): boolean =>
    list.sort === 'object' && ((w.heap.lookup(list, INDEX).nulls & HOLE) !== 0 || mayShrinkMeanwhile(w, call, list));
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
      return !receiver.values.some((list) => mayShrinkMeanwhile(w, call, list));
    case 'receiver-has-no-holes':
      return !receiver.values.some(hasHoles);
  }
}

/** Whether the callbacks of a call may take elements out of a list. Outside code may call whatever does. */
function mayShrinkMeanwhile({ graph, writes }: World, { instr: call, args }: Call, list: Value): boolean {
  if (!list.shrinks) return false;
  // The same instruction may run outside code for another receiver, which says nothing of this one.
  if (!call || (graph.runsOutside.has(call) && !args[0]?.values.every(({ fn }) => fn))) return true;
  const writers = new Set(
    [REMOVAL, ANY_KEY]
      .flatMap((key) => writes.get(key) ?? [])
      .flatMap(({ instr, base }) => (base.has(list) ? [instr] : [])),
  );
  const running = new Set(graph.edgesFrom(call).map(({ callee }) => callee));
  for (const fn of running) {
    for (const instr of instrsOf(fn)) {
      if (writers.has(instr) || (list.isEscaped && graph.runsOutside.has(instr))) return true;
      for (const { callee } of graph.edgesFrom(instr)) running.add(callee);
    }
  }
  return false;
}
