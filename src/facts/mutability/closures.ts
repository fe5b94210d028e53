/** Whoever gets a closure may call it, so what it does to the variables that it captures is laid to the function that makes it. */
import { at, NONE } from '../../ir/collections.ts';
import type { InstrOf, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, isWithin } from '../../ir/program.ts';
import type { CallGraph } from '../graph.ts';
import type { Frame } from './frame.ts';
import { RESULT } from './heap.ts';
import { callWithAny, invokeFunction } from './invocation.ts';

export function addClosure(frame: Frame, instr: InstrOf<'closure'>): void {
  const { facts, roots } = frame.setting;
  if (frame.isUnder) {
    const captures = at(roots, instr.fn.id).captured.size > 0;
    if (captures && runsDuring(facts.graph, instr.fn, frame.fn))
      invokeFunction(frame, instr.fn, callWithAny(instr, NONE));
    return;
  }
  if (frame.isLeftForLater(instr) && !runsDuring(facts.graph, instr.fn, frame.fn)) return;
  frame.heap.store(frame.fresh(instr), RESULT, invokeFunction(frame, instr.fn, callWithAny(instr, frame.anything)));
}

/** Where the order of instructions counts, a callback takes effect at the call that it is handed to. */
export function addHandedClosures(frame: Frame, args: readonly { variable: Var }[]): void {
  for (const { variable } of args) {
    const made = defOf(frame.fn, variable);
    if (made?.op === 'closure') addClosure(frame, made);
  }
}

/** Whether a function calls a closure of its own: itself, by another of its closures, or by way of one other function. */
function runsDuring(graph: CallGraph, closure: Fn, maker: Fn): boolean {
  const callersOf = (fn: Fn): Fn[] =>
    graph.edgesInto(fn).flatMap(({ instr, isLater }) => (isLater || instr.op !== 'call' ? [] : instr.block.fn));
  const running = new Set([closure]);
  for (const fn of running) {
    for (const caller of isWithin(fn, maker) ? callersOf(fn) : NONE) running.add(caller);
    if (running.has(maker) || callersOf(fn).includes(maker)) return true;
  }
  return false;
}
