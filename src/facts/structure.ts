/** What the IR shows without any points-to facts. */
import { append, at } from '../ir/collections.ts';
import { dominates, type Point } from '../ir/dominators.ts';
import type { Instr, Phi, Var } from '../ir/instructions.ts';
import { ANY, FALSE, type Kinds, TRUE } from '../ir/kinds.ts';
import { baseOf, type Block, type Cell, defOf, exitsOf, type Fn, instrsOf } from '../ir/program.ts';

const once = new WeakMap<Fn, boolean>();
const uses = new WeakMap<Fn, Map<Var, Use[]>>();

export interface Use extends Point {
  /** Absent where a phi or a terminator uses the variable. */
  readonly instr?: Instr;
}

/** Where a variable is used. A phi uses it at the end of the block that it comes from. */
export function usesOf(fn: Fn, variable: Var): readonly Use[] {
  let byVar = uses.get(fn);
  if (!byVar) uses.set(fn, (byVar = findUses(fn)));
  return byVar.get(variable) ?? [];
}

function findUses(fn: Fn): Map<Var, Use[]> {
  const found = new Map<Var, Use[]>();
  const add = (variable: Var, use: Use): void => append(found, baseOf(fn, variable), use);
  for (const block of fn.blocks) {
    for (const phi of block.phis) {
      block.preds.forEach((pred, edge) => add(at(phi.args, edge), { block: pred, index: pred.instrs.length }));
    }
    for (const instr of block.instrs) for (const arg of instr.args) add(arg, { block, index: instr.index, instr });
    if (block.end.op === 'return') add(block.end.value, { block, index: block.instrs.length });
  }
  return found;
}

/** Whether a function runs at most once: a module's top level, or a function expression that such code calls in place. */
export function runsOnce(fn: Fn): boolean {
  let known = once.get(fn);
  if (known === undefined) once.set(fn, (known = fn.kind === 'module' || isCalledInPlace(fn)));
  return known;
}

function isCalledInPlace(fn: Fn): boolean {
  const [creation, other] = fn.creations;
  if (!creation || other || fn.isGenerator || !happensOnce(creation)) return false;
  const outer = creation.block.fn;
  const calls = usesOf(outer, creation.dst).flatMap(({ instr }) => {
    if (instr?.op === 'load' && instr.key === 'call') return [];
    const callee = instr?.op === 'call' ? defOf(outer, at(instr.args, 0)) : undefined;
    const isCall = callee === creation || (callee?.op === 'load' && callee.key === 'call');
    const isArgument = instr?.args.slice(2).some((arg) => baseOf(outer, arg) === creation.dst);
    return [instr !== undefined && isCall && !isArgument && !instr.block.inLoop];
  });
  return calls.length === 1 && calls[0] === true && !namesItself(fn);
}

export function namesItself(fn: Fn): boolean {
  for (const instr of instrsOf(fn)) if (instr.op === 'self' && usesOf(fn, instr.dst).length > 0) return true;
  return false;
}

export const happensOnce = ({ block }: Point): boolean => !block.inLoop && runsOnce(block.fn);

/** Whether every run of its function that returns has passed a point. */
export const alwaysHappens = ({ block }: Point): boolean => exitsOf(block.fn).every((exit) => dominates(block, exit));

/** Where control goes if an instruction throws, unless it leaves the function. */
export function handlerOf({ block, index }: Instr): Block | undefined {
  const end = index === 0 ? block.preds[0]?.end : undefined;
  return end?.op === 'attempt' && end.to === block ? end.handler : undefined;
}

/** Whether a `catch` of its own function is the first to get what an instruction throws. */
export const isCaught = (instr: Instr): boolean => handlerOf(instr)?.catches === true;

/** The one write of a cell, where the cell's own function makes it. */
export function soleWrite(cell: Cell): Instr | undefined {
  const [write, other] = cell.writes;
  return write && !other && write.block.fn === cell.owner ? write : undefined;
}

/** Whether an instance of a cell has one value from its first write on. TypeScript may compile an export to a property. */
export function isSettled(cell: Cell): boolean {
  const write = cell.isExported && cell.owner.module.typed ? undefined : soleWrite(cell);
  return write !== undefined && (cell.temporal || !write.block.inLoop);
}

/** The instruction that made a value, looking through cells that are written once. */
export function originOf(fn: Fn, variable: Var, isTrusted = (_cell: Cell): boolean => true): Instr | Phi | undefined {
  let def = defOf(fn, variable);
  for (let hops = 0; def?.op === 'read' && hops < 8; hops++) {
    const write = soleWrite(def.cell);
    if (!write || !isTrusted(def.cell)) break;
    def = defOf(write.block.fn, at(write.args, 0));
  }
  return def;
}

/** Whether two variables are written alike, as two `this.socket` are, by reads that can all be compared. */
export function areAlike(fn: Fn, a: Var, b: Var, isComparable: (read: Instr) => boolean): boolean {
  if (baseOf(fn, a) === baseOf(fn, b)) return true;
  const [first, second] = [defOf(fn, a), defOf(fn, b)];
  if (![first, second].every((def) => def && def.op !== 'phi' && isComparable(def))) return false;
  if (first?.op === 'read' && second?.op === 'read') return first.cell === second.cell;
  if (first?.op !== 'load' || second?.op !== 'load' || first.key !== second.key) return false;
  return first.args.every((arg, index) => areAlike(fn, arg, at(second.args, index), isComparable));
}

/** False where the `extends` clauses visibly end in a class of the project that has none. */
export function mayExtendArray(constructor: Fn): boolean {
  const chain = new Set([constructor]);
  for (const { isDerived, creations } of chain) {
    if (!isDerived) return false;
    for (const { block, dst } of creations.slice(0, 1)) {
      const inherit = usesOf(block.fn, dst).find(({ instr }) => instr?.op === 'inherit')?.instr;
      const parent = inherit && originOf(block.fn, at(inherit.args, 1));
      if (parent?.op === 'closure' && parent.fn.kind === 'constructor') chain.add(parent.fn);
    }
  }
  return true;
}

/** The function directly inside `outer` that is, or encloses, `inner`. */
export function childToward(outer: Fn, inner: Fn): Fn | undefined {
  let child: Fn | undefined = inner;
  while (child && child.parent !== outer) child = child.parent;
  return child;
}

/** The kinds that a value can have along an edge, given which variables hold it. */
export function kindsAlong({ fn, end }: Block, to: Block, holdsIt: (variable: Var) => boolean): Kinds {
  if (end.op !== 'branch' || end.yes === end.no) return ANY;
  const found = to === end.yes ? end.kinds : ANY & ~end.kinds;
  if (holdsIt(end.value)) return found;
  const test = defOf(fn, end.value);
  if (test?.op !== 'test' || !holdsIt(at(test.args, 0))) return ANY;
  return (found & TRUE ? test.kinds : 0) | (found & FALSE ? ANY & ~test.kinds : 0);
}
