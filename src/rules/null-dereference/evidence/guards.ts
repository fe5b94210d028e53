/** The tests that decide whether an instruction runs, and what they read. */
import type { Facts } from '../../../facts/facts.ts';
import { soleWrite } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import { dominates } from '../../../ir/dominators.ts';
import { type Branch, type Instr, successorsOf, type Var } from '../../../ir/instructions.ts';
import { baseOf, type Block, type Cell, defOf, type Fn, instrsOf, THIS } from '../../../ir/program.ts';

export interface Guard {
  readonly fn: Fn;
  readonly block: Block;
  readonly branch: Branch;
  /** It leaves by throwing, as a check of the arguments does. */
  readonly rejects: boolean;
  /** The way on is that of a test which is false. */
  readonly isFailed: boolean;
}

/** Those of its own function, and those under which that function's closure is made. */
export function guardsOf({ block }: Pick<Instr, 'block'>): Guard[] {
  return [...guardsWithin(block), ...block.fn.creations.slice(0, 1).flatMap(guardsOf)];
}

const known = new WeakMap<Block, Guard[]>();

export function guardsWithin(target: Block): Guard[] {
  let guards = known.get(target);
  if (!guards) known.set(target, (guards = findGuards(target)));
  return guards;
}

function findGuards(target: Block): Guard[] {
  const { fn } = target;
  const leading = new Set([target]);
  for (const block of leading) for (const pred of block.preds) if (pred.id < block.id) leading.add(pred);
  const deciding = new Set<Block>();
  for (const block of [...leading].sort((a, b) => b.id - a.id)) {
    const { end } = block;
    if (block === target || end.op !== 'branch') continue;
    // The first part of `a || b` decides too, although both of its ways may lead on.
    const isPart = (next: Block): boolean => deciding.has(next) && continues(end, next);
    if (successorsOf(end).some((next) => !leading.has(next) || isPart(next))) deciding.add(block);
  }
  // A test in one arm of an earlier `if` is passed only by the paths through that arm.
  const passed = new Set([...deciding].filter((block) => dominates(block, target)));
  for (const { end } of passed) {
    for (const next of successorsOf(end)) if (end.op === 'branch' && deciding.has(next) && continues(end, next)) passed.add(next);
  }
  return [...passed].flatMap((block) => {
    const branch = block.end;
    if (branch.op !== 'branch') return [];
    const rejects = successorsOf(branch).some((next) => !leading.has(next) && next.end.op === 'throw');
    return [{ fn, block, branch, rejects, isFailed: !leading.has(branch.yes) }];
  });
}

/** Whether a block tests the next part of the same condition, or the next `case`. */
function continues(branch: Branch, { end, fn }: Block): boolean {
  if (end.op !== 'branch') return false;
  return branch.origin === 'case' || /^[\s()!]*(?:&&|\|\|)/.test(fn.module.text.slice(branch.end, end.start));
}

/** Equal for expressions that are written alike. A property's name begins with its object's. */
export function nameOf(fn: Fn, variable: Var): string {
  const def = defOf(fn, variable);
  if (def?.op === 'read') return nameOfCell(def.cell);
  if (def?.op === 'load') return `${nameOf(fn, at(def.args, 0))}.${def.key ?? `[${nameOf(fn, at(def.args, 1))}]`}`;
  return baseOf(fn, variable) === THIS ? 'this' : `${fn.id}:${baseOf(fn, variable)}`;
}

function nameOfCell(cell: Cell): string {
  const write = soleWrite(cell);
  const value = write && defOf(write.block.fn, at(write.args, 0));
  // A constant has the name that its value has in the function which declares it.
  const isCopy = write && value?.op !== 'read' && value?.op !== 'load' && value?.op !== 'const';
  return isCopy ? nameOf(write.block.fn, at(write.args, 0)) : `${cell.owner.id}$${cell.pos}`;
}

export const isPartOf = (inner: string, outer: string): boolean => inner === outer || inner.startsWith(`${outer}.`);

/** The variables, properties and results that a value is computed from, itself included. */
export function inputsOf(fn: Fn, variable: Var, found = new Set<Var>()): Set<Var> {
  const def = defOf(fn, variable);
  if (def?.op === 'const' || found.has(baseOf(fn, variable))) return found;
  found.add(baseOf(fn, variable));
  const skipped = def?.op === 'call' || def?.op === 'load' ? 1 : 0;
  for (const arg of def?.args.slice(skipped) ?? []) inputsOf(fn, arg, found);
  return found;
}

const DEEPEST = 2;

/** The reads of properties and cells that a guard makes, also in the functions that it calls. */
export function readsOf(facts: Facts, { fn, branch }: Guard): Instr[] {
  const within = (instr: Instr, depth: number): Instr[] => [
    ...(instr.op === 'load' || instr.op === 'read' ? [instr] : []),
    ...(depth > 0 ? facts.graph.edgesFrom(instr).slice(0, 3) : []).flatMap(({ callee }) =>
      [...instrsOf(callee)].flatMap((inner) => within(inner, depth - 1)),
    ),
  ];
  return [...inputsOf(fn, branch.value)].flatMap((input) => {
    const def = defOf(fn, input);
    return def && def.op !== 'phi' ? within(def, DEEPEST) : [];
  });
}
