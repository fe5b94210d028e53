/** Within one function: the variables that hold an object under construction. See `construction.ts`. */
import { at } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import { baseOf, type Cell, type Fn, instrsOf, parameterVar, THIS } from '../ir/program.ts';
import type { Edge } from './graph.ts';

/** `exact` is the object itself; a `carrier` may hold it, or be it; a `fresh` carrier is under construction too. */
export type Role = 'exact' | 'carrier' | 'fresh';

export class Holders {
  /** The cells that hold the object or a carrier. */
  readonly cells = new Set<Cell>();

  constructor(
    readonly fn: Fn,
    readonly roles: Map<Var, Role>,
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
    return new Holders(callee, roles);
  }

  /** Marks the closures that capture a holder, and the reads of the cells that keep one. */
  private findCapturing(): void {
    const { cells } = this;
    for (const instr of instrsOf(this.fn)) {
      if (instr.op === 'write' && this.has(at(instr.args, 0))) cells.add(instr.cell);
      if (cells.size === 0) continue;
      if (instr.op === 'read' ? cells.has(instr.cell) : instr.op === 'closure' && readsAny(instr.fn, cells))
        this.addCarrier(instr.dst);
    }
  }
}

function readsAny(fn: Fn, cells: ReadonlySet<Cell>): boolean {
  for (const instr of instrsOf(fn)) {
    if (instr.op === 'read' ? cells.has(instr.cell) : instr.op === 'closure' && readsAny(instr.fn, cells)) return true;
  }
  return false;
}
