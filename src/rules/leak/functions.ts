/** What the rule asks about a function: who runs it, and how often. */
import type { Facts } from '../../facts/facts.ts';
import { happensOnce, runsOnce, usesOf } from '../../facts/structure.ts';
import type { Instr } from '../../ir/instructions.ts';
import { baseOf, type Fn } from '../../ir/program.ts';

/** A function that another makes at each call, and that is no method. */
export function isCallback({ kind, parent, creations }: Fn): boolean {
  const isMember = ({ block, dst }: Instr): boolean => usesOf(block.fn, dst).some(({ instr }) => instr?.op === 'store');
  return (kind === 'arrow' || kind === 'function') && !!parent && !runsOnce(parent) && !creations.some(isMember);
}

/** Whether an event or a timer runs it. */
export function isRunByEvent({ graph, order }: Facts, fn: Fn): boolean {
  return order.listeningOf(fn) !== undefined || graph.edgesInto(fn).some(({ isLater }) => isLater);
}

/** Whether only the top levels of the project call a function. What it makes then lives as long as the program. */
export function isRunOnce(facts: Facts, fn: Fn): boolean {
  const entry = facts.graph.entries.get(fn);
  const edges = facts.graph.edgesInto(fn);
  // An instance that escapes shows its constructor, which nobody then calls.
  const isPublic = entry?.isConstructed ? edges.length === 0 || isHandedOut(facts, fn) : entry?.isCalled;
  return !isPublic && edges.every(({ instr, operands }) => operands && happensOnce(instr));
}

/** Whether it is exported, or used as a value. */
export function isHandedOut({ order }: Facts, { creations }: Fn): boolean {
  const carriers = new Set<Instr>(creations);
  for (const { block, dst } of carriers)
    for (const { instr } of usesOf(block.fn, dst)) {
      if (!instr || (instr.op === 'write' && instr.cell.isExported)) return true;
      if (instr.op === 'write') for (const read of order.readsOf(instr.cell)) carriers.add(read);
      else if (instr.args.slice(instr.op === 'call' ? 2 : 1).some((arg) => baseOf(block.fn, arg) === dst)) return true;
    }
  return false;
}

/** Whether its `this` is an object in the making. */
export const constructs = ({ effects }: Facts, fn: Fn): boolean => fn.kind === 'constructor' || effects.initialises(fn);
