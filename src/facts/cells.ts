/** Which reads of a cell may come before its first write. */
import { append, at, cached } from '../ir/collections.ts';
import { precedes } from '../ir/dominators.ts';
import type { Instr, InstrOf } from '../ir/instructions.ts';
import { ANY, type Kinds, UNDEFINED } from '../ir/kinds.ts';
import { type Cell, defOf, type Fn, instrsOf, type Module } from '../ir/program.ts';
import { Exposure } from './exposure.ts';
import type { Program } from './link.ts';
import type { LoadOrder } from './load-order.ts';
import { alwaysHappens, childToward, usesOf } from './structure.ts';

const SETTING_UP = new Set<Instr['op']>(['declare', 'write', 'closure', 'const', 'opaque', 'ambient', 'self', 'rest']);

export class Cells {
  readonly reads = new Map<Cell, InstrOf<'read'>[]>();
  private readonly exposure = new Exposure(this.reads);
  private readonly declarations = new Map<Cell, InstrOf<'declare'>[]>();
  private readonly unassigned = new Map<Cell, boolean>();
  /** By function: the index of the first instruction that may run other code. */
  private readonly quiet = new Map<Fn, number>();
  private readonly later = new Map<Instr, Map<Fn, boolean>>();

  constructor(program: Program) {
    for (const fn of program.functions) {
      for (const instr of instrsOf(fn)) {
        if (instr.op === 'read') append(this.reads, instr.cell, instr);
        if (instr.op === 'declare') append(this.declarations, instr.cell, instr);
      }
    }
  }

  /** The kinds of a written value that the functions inside the cell's own may find there. */
  kindsSeenInside(write: InstrOf<'write'>): Kinds {
    const { owner, writes } = write.cell;
    // A module has many constants, and seldom tests one.
    return owner.kind === 'module' && writes.length === 1 ? ANY : this.exposure.kindsSeen(write);
  }

  /** Whether the shape of the code shows that a `let`, `const` or `class` is declared before it is read or written. */
  isInitialised(access: InstrOf<'read' | 'write'>): boolean {
    const { cell, block, index, pos } = access;
    if (!cell.temporal) return cell.pos <= pos || block.fn.module !== cell.owner.module;
    const first = cell.writes.find((write) => write.block.fn === cell.owner);
    if (!first || first === access) return first !== undefined;
    if (block.fn === cell.owner) return precedes(first, { block, index });
    // A module's variables are in place once it has loaded, and a throw while it loads ends the program.
    return cell.owner.kind === 'module' || this.isMadeVisibleAfter(first, block.fn);
  }

  private isSeenUnassigned(cell: Cell): boolean {
    const isSeen = (declaration: InstrOf<'declare'>): boolean =>
      (this.exposure.kindsSeen(declaration) & UNDEFINED) !== 0;
    return cached(this.unassigned, cell, () => this.declarations.get(cell)?.some(isSeen) ?? true);
  }

  /**
   * A `const` that is read too early throws. But compilers turn an export into a property, which is undefined.
   * `via` is the module that the reader names in its import.
   */
  mayBeUnset(cell: Cell, reader: Instr, order: LoadOrder, via: Module | undefined): boolean {
    const { fn } = reader.block;
    const home = cell.owner.module;
    if (cell.temporal && fn.module === home && !(cell.isExported && home.typed)) return false;
    const isImported = !order.areInCycle(fn.module, home);
    if (isImported && order.mayOutrun(fn, home, via)) return true;
    const isWritten = cell.writes.some((written) => {
      const write = written.block.fn === fn ? written : (order.promiseThatMakes(written) ?? written);
      if (write.block.fn === fn) return precedes(write, reader);
      if (write.block.fn !== cell.owner) return false;
      const isLoaded = isImported && reader.op === 'read' && alwaysHappens(write);
      return isLoaded || this.isMadeVisibleAfter(write, fn) || order.isBefore(write, reader);
    });
    return !isWritten && (fn === cell.owner || this.isSeenUnassigned(cell));
  }

  /** Whether the closure that holds a reader is put to no use until a write in the enclosing function. */
  private isMadeVisibleAfter(write: Instr, reader: Fn): boolean {
    const owner = write.block.fn;
    const child = childToward(owner, reader);
    if (!child) return false;
    if (this.isHoisted(write)) return true;
    const answers = cached(this.later, write, () => new Map<Fn, boolean>());
    return cached(answers, child, () => {
      const closures = new Set([child]);
      for (const closure of closures) if (!this.isUsedAfter(write, closure, closures)) return false;
      return true;
    });
  }

  /** Whether it sets a declared function in place before any code runs. That spares a walk over all of its callers. */
  private isHoisted(write: Instr): boolean {
    const { block, index, pos } = write;
    if (write.op !== 'write' || write.cell.isExported || block.id !== 0) return false;
    const value = defOf(block.fn, at(write.args, 0));
    const quiet = cached(this.quiet, block.fn, () => block.instrs.findIndex(({ op }) => !SETTING_UP.has(op)));
    return value?.op === 'closure' && value.pos === pos && (quiet < 0 || index < quiet);
  }

  /** Adds to `users` the other closures that can get at this one. */
  private isUsedAfter(write: Instr, closure: Fn, users: Set<Fn>): boolean {
    const owner = write.block.fn;
    const uses = closure.creations.flatMap((creation) => usesOf(owner, creation.dst));
    return uses.every((use) => {
      if (precedes(write, use)) return true;
      if (use.instr?.op !== 'write' || use.instr.cell.owner !== owner || use.instr.cell.isExported) return false;
      return (this.reads.get(use.instr.cell) ?? []).every((read) => {
        const user = childToward(owner, read.block.fn);
        if (user) users.add(user);
        return user !== undefined || precedes(write, read);
      });
    });
  }
}
