/** Within one function: the variables that hold an object under construction. See `construction.ts`. */
import { at } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import { baseOf, type Cell, type Fn, instrsOf, parameterVar, THIS } from '../ir/program.ts';
import type { Edge } from './graph.ts';
import { isSettled } from './structure.ts';

/** `exact` is the object itself; a `carrier` may hold it, or be it; a `fresh` carrier is under construction too. */
export type Role = 'exact' | 'carrier' | 'fresh';

export class Holders {
  /** `cells` hold the object or a carrier. Unless `closuresCarry`, a closure over one of them is walked instead. */
  constructor(
    readonly fn: Fn,
    readonly roles: Map<Var, Role>,
    private readonly closuresCarry: boolean,
    readonly cells = new Map<Cell, Role>(),
  ) {
    for (let size = -1; size < this.cells.size + roles.size;) {
      size = this.cells.size + roles.size;
      this.findCapturing();
    }
  }

  roleOf(variable: Var | undefined): Role | undefined {
    return variable === undefined ? undefined : this.roles.get(baseOf(this.fn, variable));
  }

  has(variable: Var | undefined): boolean {
    return this.roleOf(variable) !== undefined;
  }

  addCarrier(variable: Var): void {
    if (!this.has(variable)) this.roles.set(baseOf(this.fn, variable), 'carrier');
  }

  /** The holders at the start of a function that is called from here. */
  into({ callee, operands }: Edge): Holders {
    const roles = new Map<Var, Role>();
    operands?.args.slice(0, callee.params.length).forEach((arg, index) => {
      const role = this.roleOf(arg);
      if (role) roles.set(parameterVar(index), role);
    });
    const self = operands?.receiver === undefined ? 'fresh' : this.roleOf(operands.receiver);
    if (self && callee.kind !== 'arrow') roles.set(THIS, self);
    return new Holders(callee, roles, this.closuresCarry);
  }

  /** The holders in a closure that is made here; undefined if it sees none. */
  within(closure: Fn): Holders | undefined {
    const isSeen = this.cells.size > 0 && readsAny(closure, this.cells);
    return isSeen ? new Holders(closure, new Map(), false, new Map(this.cells)) : undefined;
  }

  /** Marks the closures that capture a holder, and the reads of the cells that keep one. */
  private findCapturing(): void {
    const { cells } = this;
    for (const instr of instrsOf(this.fn)) {
      const role = instr.op === 'write' ? this.roleOf(at(instr.args, 0)) : undefined;
      if (instr.op === 'write' && role)
        cells.set(instr.cell, role === 'exact' && isSettled(instr.cell) ? role : 'carrier');
      if (cells.size === 0) continue;
      const kept = instr.op === 'read' ? cells.get(instr.cell) : undefined;
      if (kept) this.roles.set(instr.dst, kept);
      if (instr.op === 'closure' && this.closuresCarry && readsAny(instr.fn, cells)) this.addCarrier(instr.dst);
    }
  }
}

function readsAny(fn: Fn, cells: ReadonlyMap<Cell, Role>): boolean {
  for (const instr of instrsOf(fn)) {
    if (instr.op === 'read' ? cells.has(instr.cell) : instr.op === 'closure' && readsAny(instr.fn, cells)) return true;
  }
  return false;
}
