/** Which reads of a cell may come before its first write. */
import { append, cached } from '../ir/collections.ts';
import { precedes } from '../ir/dominators.ts';
import type { Instr, InstrOf } from '../ir/instructions.ts';
import { type Cell, type Fn, instrsOf, type Module } from '../ir/program.ts';
import type { Program } from './link.ts';
import type { LoadOrder } from './load-order.ts';
import { alwaysHappens, usesOf } from './structure.ts';

export class Cells {
  readonly reads = new Map<Cell, InstrOf<'read'>[]>();
  private readonly later = new Map<Instr, Map<Fn, boolean>>();

  constructor(program: Program) {
    for (const fn of program.functions) {
      for (const instr of instrsOf(fn)) if (instr.op === 'read') append(this.reads, instr.cell, instr);
    }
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
    return !cell.writes.some((write) => {
      if (write.block.fn === fn) return precedes(write, reader);
      if (write.block.fn !== cell.owner) return false;
      const isLoaded = isImported && reader.op === 'read' && alwaysHappens(write);
      return isLoaded || this.isMadeVisibleAfter(write, fn) || order.isBefore(write, reader);
    });
  }

  /** Whether the closure that holds a reader is put to no use until a write in the enclosing function. */
  private isMadeVisibleAfter(write: Instr, reader: Fn): boolean {
    const owner = write.block.fn;
    const child = childToward(owner, reader);
    if (!child) return false;
    const answers = cached(this.later, write, () => new Map<Fn, boolean>());
    return cached(answers, child, () => {
      const closures = new Set([child]);
      for (const closure of closures) if (!this.isUsedAfter(write, closure, closures)) return false;
      return true;
    });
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

/** The function directly inside `outer` that is, or encloses, `inner`. */
function childToward(outer: Fn, inner: Fn): Fn | undefined {
  let child: Fn | undefined = inner;
  while (child && child.parent !== outer) child = child.parent;
  return child;
}
