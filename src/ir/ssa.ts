/** Turns `get` and `set` of local variables into SSA form, after Cytron and others. */
import { append, at, extended } from './collections.ts';
import { walkDominators } from './dominators.ts';
import { type Instr, type Phi, successorsOf, usesValue, type Var } from './instructions.ts';
import { newPhi } from './layout.ts';
import type { Block, Fn } from './program.ts';

/** The operand of a phi on a path that never set the local. Such phis are dead, and are removed. */
const UNSET: Var = -1;

export function buildSsa(fn: Fn): void {
  placePhis(fn);
  rename(fn);
  removeDeadPhis(fn);
}

function placePhis(fn: Fn): void {
  const frontiers = dominanceFrontiers(fn);
  for (const [local, setters] of localsThatCrossBlocks(fn)) {
    const done = new Set<Block>();
    for (let block = setters.pop(); block; block = setters.pop()) {
      for (const join of frontiers.get(block) ?? []) {
        if (done.has(join)) continue;
        done.add(join);
        setters.push(join);
        addPhi(join, local);
      }
    }
  }
}

function addPhi(block: Block, local: number): void {
  const args = block.preds.map(() => UNSET);
  const { defs } = block.fn;
  const phi = newPhi(local, defs.length, args, block);
  defs.push(phi);
  block.phis = extended(block.phis, phi);
}

function dominanceFrontiers(fn: Fn): Map<Block, Block[]> {
  const frontiers = new Map<Block, Block[]>();
  for (const join of fn.blocks) {
    if (join.preds.length < 2) continue;
    for (const pred of join.preds) {
      let runner: Block | undefined = pred;
      while (runner && runner !== join.dominator && frontiers.get(runner)?.at(-1) !== join) {
        append(frontiers, runner, join);
        runner = runner.dominator;
      }
    }
  }
  return frontiers;
}

/** The blocks that set each local, for the locals that some block reads without having set them. */
function localsThatCrossBlocks(fn: Fn): [number, Block[]][] {
  const setters = new Map<number, Block[]>();
  const crossing = new Set<number>();
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      if (instr.op !== 'get' && instr.op !== 'set') continue;
      if (setters.get(instr.local)?.at(-1) === block) continue;
      if (instr.op === 'set') append(setters, instr.local, block);
      else crossing.add(instr.local);
    }
  }
  return [...setters].filter(([local]) => crossing.has(local));
}

function rename(fn: Fn): void {
  const values: Var[] = [];
  const copies = new Map<Var, Var>();
  const undo: [local: number, value: Var][][] = [];
  const resolve = (variable: Var): Var => copies.get(variable) ?? variable;
  const set = (local: number, value: Var): void => {
    undo.at(-1)?.push([local, values[local] ?? UNSET]);
    values[local] = value;
  };
  const keep = (instr: Instr): boolean => {
    const { args } = instr;
    for (let index = 0; index < args.length; index++) args[index] = resolve(at(args, index));
    if (instr.op === 'set') set(instr.local, at(instr.args, 0));
    else if (instr.op === 'get') copies.set(instr.dst, values[instr.local] ?? UNSET);
    else return true;
    fn.defs[instr.dst] = undefined;
    return false;
  };
  const enter = (block: Block): void => {
    undo.push([]);
    for (const phi of block.phis) set(phi.local, phi.dst);
    block.instrs = block.instrs.filter(keep);
    if (usesValue(block.end)) block.end.value = resolve(block.end.value);
    for (const next of successorsOf(block.end)) {
      for (const phi of next.phis) phi.args[next.preds.indexOf(block)] = values[phi.local] ?? UNSET;
    }
  };
  walkDominators(at(fn.blocks, 0), enter, () => {
    for (const [local, value] of undo.pop()?.toReversed() ?? []) values[local] = value;
  });
}

function removeDeadPhis(fn: Fn): void {
  const live = new Set<Phi>();
  const use = (variable: Var): void => {
    if (variable === UNSET) throw new Error(`internal error: a local of ${fn.name} is read before it is set`);
    const def = fn.defs[variable];
    if (def?.op === 'phi') live.add(def);
  };
  for (const block of fn.blocks) {
    for (const instr of block.instrs) instr.args.forEach(use);
    if (usesValue(block.end)) use(block.end.value);
  }
  for (const phi of live) phi.args.forEach(use);
  for (const block of fn.blocks) block.phis = block.phis.filter((phi) => live.has(phi));
}
