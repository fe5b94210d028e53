/** What the rule asks about a function: who runs it, and how often. */
import { textOf } from '../../facts/events/registrations.ts';
import type { Facts } from '../../facts/facts.ts';
import { happensOnce, originOf, runsOnce, usesOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Instr } from '../../ir/instructions.ts';
import { baseOf, type Fn, instrsOf } from '../../ir/program.ts';
import { LOADING } from '../../models/lifetimes.ts';
import type { Catalogue } from './catalogue.ts';
import { assignmentsBeside } from './handles.ts';

/** A function that another makes at each call, and that is no method. */
export function isCallback({ kind, parent, creations }: Fn): boolean {
  const isMember = ({ block, dst }: Instr): boolean => usesOf(block.fn, dst).some(({ instr }) => instr?.op === 'store');
  return (kind === 'arrow' || kind === 'function') && !!parent && !runsOnce(parent) && !creations.some(isMember);
}

/** As in `open(path, this.onOpen.bind(this))`. What it gets then is made for it, though it is a public method. */
export function isBoundAsCallback(facts: Facts, catalogue: Catalogue, method: Fn): boolean {
  const isPassed = ({ block, dst }: Instr): boolean => usesOf(block.fn, dst).some(({ instr }) => instr?.op === 'call');
  return catalogue
    .callsOf(['bind'])
    .some((call) => isPassed(call) && facts.ofOperand(call, 1).values.some(({ fn }) => fn === method));
}

/** Whether an event or a timer runs it. */
export function isRunByEvent({ graph, order }: Facts, fn: Fn): boolean {
  return order.listeningOf(fn) !== undefined || graph.edgesInto(fn).some(({ isLater }) => isLater);
}

/** Whether the project calls a function only as it starts, or once it is first needed. What it makes then is meant to stay. */
export function isRunOnce(facts: Facts, fn: Fn, depth = 2): boolean {
  const entry = facts.graph.entries.get(fn);
  const edges = facts.graph.edgesInto(fn);
  if (edges.length > 0 && edges.every(({ instr }) => isMadeWhenNeeded(instr))) return true;
  // An instance that escapes shows its constructor, which nobody then calls.
  const isPublic = entry?.isConstructed ? edges.length === 0 || isHandedOut(facts, fn) : entry?.isCalled;
  const isAtStart = ({ block }: Instr): boolean =>
    !block.inLoop &&
    (runsOnce(block.fn) || startsProgram(facts, block.fn) || (depth > 0 && isRunOnce(facts, block.fn, depth - 1)));
  return (
    !isPublic && (edges.length > 0 || depth === 2) && edges.every(({ instr, operands }) => operands && isAtStart(instr))
  );
}

function startsProgram({ order }: Facts, fn: Fn): boolean {
  const listening = order.listeningOf(fn);
  return listening
    ? happensOnce(listening) && LOADING.has(textOf(listening, 2) ?? '')
    : fn.name === 'main' && !fn.usesThis;
}

/** As in `instance ??= new Hub()`: a variable of a module or a static field is read, and then assigned the result. */
function isMadeWhenNeeded({ block: { fn }, dst, op }: Instr): boolean {
  const isStatic = (home: Instr): boolean =>
    home.op === 'write'
      ? runsOnce(home.cell.owner)
      : home.op === 'store' && home.key !== undefined && originOf(fn, at(home.args, 0))?.op === 'closure';
  const isAskedFirst = (home: Instr): boolean =>
    instrsOf(fn).some(
      (read) =>
        (read.op === 'read' || read.op === 'load') &&
        precedes(read, home) &&
        assignmentsBeside(read).some((it) => it === home),
    );
  return op === 'call' && usesOf(fn, dst).some(({ instr }) => instr && isStatic(instr) && isAskedFirst(instr));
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
