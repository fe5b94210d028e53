/** Turns `get` and `set` of local variables into SSA form. */
import { filled, retained } from './collections.ts';
import { edgeIndex, preorderOf } from './dominators.ts';
import { type Instr, type Phi, successorsOf, usesValue, type Var } from './instructions.ts';
import { placePhis } from './phis.ts';
import type { Block, Fn } from './program.ts';
import { ScopedTable, UNSET } from './scoped-table.ts';

export function buildSsa(fn: Fn): void {
  const instrs = fn.defs.length;
  if (fn.blocks.length > 1) placePhis(fn);
  const renamer = new Renamer(fn);
  for (const block of preorderOf(fn)) renamer.enter(block);
  if (fn.defs.length > instrs) removeDeadPhis(fn, renamer.usedPhis);
}

class Renamer {
  /** The phis that instructions and terminators use. */
  readonly usedPhis = new Set<Phi>();
  /** By local. A phi on a path that never set its local gets `UNSET`; such phis are dead. */
  private readonly values: ScopedTable;
  /** By the variable of a `get`: what it stands for. */
  private readonly copies: (Var | undefined)[];

  constructor(private readonly fn: Fn) {
    this.values = new ScopedTable(fn.blocks.length);
    this.copies = filled(fn.defs.length, undefined);
  }

  enter(block: Block): void {
    const { values } = this;
    values.resume(block.dominator);
    for (const phi of block.phis) values.set(phi.local, phi.dst);
    block.instrs = retained(block.instrs, this.visit);
    values.mark(block);
    if (usesValue(block.end)) block.end.value = this.use(block.end.value);
    for (const next of successorsOf(block.end)) {
      if (next.phis.length === 0) continue;
      const edge = edgeIndex(block, next);
      for (const phi of next.phis) phi.args[edge] = values.get(phi.local);
    }
  }

  /** Returns whether the instruction stays. */
  private readonly visit = (instr: Instr): boolean => {
    const { args } = instr;
    if (instr.op === 'get') this.copies[instr.dst] = this.values.get(instr.local);
    else if (instr.op === 'set') this.values.set(instr.local, this.resolve(args[0] ?? UNSET));
    else {
      for (let index = 0; index < args.length; index++) args[index] = this.use(args[index] ?? UNSET);
      return true;
    }
    this.fn.defs[instr.dst] = undefined;
    return false;
  };

  private resolve(variable: Var): Var {
    return this.copies[variable] ?? variable;
  }

  private use(variable: Var): Var {
    const value = this.resolve(variable);
    if (value !== variable) noteUse(this.fn, value, this.usedPhis);
    return value;
  }
}

function noteUse(fn: Fn, variable: Var, live: Set<Phi>): void {
  if (variable === UNSET) throw new Error(`internal error: a local of ${fn.name} is read before it is set`);
  const def = fn.defs[variable];
  if (def?.op === 'phi') live.add(def);
}

function removeDeadPhis(fn: Fn, live: Set<Phi>): void {
  for (const phi of live) for (const arg of phi.args) noteUse(fn, arg, live);
  const isLive = (phi: Phi): boolean => {
    if (!live.has(phi)) fn.defs[phi.dst] = undefined;
    return live.has(phi);
  };
  for (const block of fn.blocks) block.phis = retained(block.phis, isLive);
}
