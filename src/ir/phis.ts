/** Where locals need phis: at the iterated dominance frontiers of the blocks that set them, after Cytron and others. */
import { at, extended, filled, NONE } from './collections.ts';
import { strictlyDominates } from './dominators.ts';
import { newPhi } from './layout.ts';
import { MOST_PHI_OPERANDS, TooLarge } from './limits.ts';
import type { Block, Fn } from './program.ts';
import { UNSET } from './scoped-table.ts';

interface Local {
  readonly id: number;
  /** The blocks that set it, in order. */
  readonly setters: Block[];
}

export function placePhis(fn: Fn): void {
  const locals = localsThatMerge(fn);
  if (locals.length === 0) return;
  const frontiers = frontiersOf(fn, locals);
  const lastLocal = filled(fn.blocks.length, -1);
  let operands = 0;
  for (const { id, setters } of locals) {
    const home = homeOf(setters);
    for (let block = setters.pop(); block; block = setters.pop()) {
      for (const join of at(frontiers, block.id)) {
        if (lastLocal[join.id] === id || !strictlyDominates(home, join)) continue;
        lastLocal[join.id] = id;
        setters.push(join);
        operands += join.preds.length;
        if (operands > MOST_PHI_OPERANDS) throw new TooLarge('too many variables meet on too many paths', fn.pos);
        addPhi(join, id);
      }
    }
  }
}

function addPhi(block: Block, local: number): void {
  const { defs } = block.fn;
  const phi = newPhi(local, defs.length, filled(block.preds.length, UNSET), block);
  defs.push(phi);
  block.phis = extended(block.phis, phi);
}

/**
 * The nearest block that dominates all setters. Every path sets a local before it reads it, so a local is dead wherever
 * control can arrive without passing this block. Leaving those phis out keeps a long chain of `?:` linear.
 */
function homeOf(setters: readonly Block[]): Block {
  let home = at(setters, 0);
  for (const { first } of setters) {
    while (home.dominator && (first < home.first || first > home.last)) home = home.dominator;
  }
  return home;
}

/** Those that several blocks set, and that some block reads without having set them. */
function localsThatMerge(fn: Fn): Local[] {
  const byId: (Local | undefined)[] = [];
  const locals: Local[] = [];
  const crossing = new Set<number>();
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      if (instr.op !== 'get' && instr.op !== 'set') continue;
      const id = instr.local;
      while (byId.length <= id) byId.push(undefined);
      const local = byId[id];
      if (local?.setters.at(-1) === block) continue;
      if (instr.op === 'get') crossing.add(id);
      else if (local) local.setters.push(block);
      else locals.push((byId[id] = { id, setters: [block] }));
    }
  }
  return locals.filter(({ id, setters }) => setters.length > 1 && crossing.has(id));
}

/** By block. Only those of joins and setters are ever read, so the walk up the dominator tree steps over the rest. */
function frontiersOf({ blocks }: Fn, locals: readonly Local[]): (readonly Block[])[] {
  const nearest = blocks.map(({ id, preds }) => (id === 0 || preds.length > 1 ? id : -1));
  for (const { setters } of locals) for (const { id } of setters) nearest[id] = id;
  for (const { id, dominator } of blocks) if (dominator && nearest[id] !== id) nearest[id] = at(nearest, dominator.id);
  const frontiers = filled<readonly Block[]>(blocks.length, NONE);
  for (const join of blocks) {
    if (join.preds.length < 2) continue;
    const top = join.dominator?.id ?? 0;
    for (const pred of join.preds) {
      let runner = at(nearest, pred.id);
      while (runner > top && at(frontiers, runner).at(-1) !== join) {
        frontiers[runner] = extended(at(frontiers, runner), join);
        runner = at(nearest, at(blocks, runner).dominator?.id ?? 0);
      }
    }
  }
  return frontiers;
}
