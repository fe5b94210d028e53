/**
 * How the rest of the program treats a field, a variable or a function's result. Where that is mostly tested, and used
 * bare only here, this place is the deviant one. (Engler and others, "Bugs as Deviant Behavior".)
 */
import type { Facts } from '../../../facts/facts.ts';
import { usesOf } from '../../../facts/structure.ts';
import { append, at, cached } from '../../../ir/collections.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { baseOf, type Cell, instrsOf } from '../../../ir/program.ts';
import { ownCalleesOf } from './carriers.ts';
import { type NullTest, nullTestsOf } from './null-tests.ts';

/** How many functions must test a value for that alone to count. */
export const FEWEST_TESTS = 3;

export class Census {
  private index: Map<string | Cell, Instr[]> | undefined;
  private readonly shared = new Map<string, Instr[]>();
  private readonly peers = new Map<Instr, readonly Instr[]>();

  constructor(
    private readonly facts: Facts,
    private readonly isProved: (instr: Instr) => boolean,
  ) {}

  /** The instructions that give what a load, a read or a call gives, itself included. */
  peersOf(maker: Instr): readonly Instr[] {
    return cached(this.peers, maker, () => this.findPeers(maker).map(awaited));
  }

  /** One test from each function that has any. */
  testsOf(maker: Instr): NullTest[] {
    const tests = this.peersOf(maker).flatMap(({ block, dst }) => nullTestsOf(block.fn, dst).slice(0, 1));
    return [...new Map(tests.map((test) => [test.block.fn, test])).values()];
  }

  /** How many functions dereference it at a place that is not proved. This costs a search for each. */
  bareUsersOf(maker: Instr): number {
    const isBare = ({ block: { fn }, dst }: Instr): boolean =>
      usesOf(fn, dst).some(
        ({ instr }) => instr?.site && baseOf(fn, at(instr.args, 0)) === dst && !this.isProved(instr),
      );
    const bare = this.peersOf(maker).filter(isBare);
    return new Set(bare.map(({ block }) => block.fn)).size;
  }

  /** The stores that name a key, with those of literals. */
  storesOf(key: string): readonly Instr[] {
    return this.listed(`=${key}`);
  }

  /** What gives a value to the variable or the field of the project's that an instruction reads. */
  writesOf(read: Instr): readonly Instr[] {
    if (read.op === 'read') return read.cell.writes;
    const key = read.op === 'load' ? this.facts.keyOf(read) : undefined;
    return key === undefined ? [] : this.onSameObjects(read, `=${key}`);
  }

  private findPeers(maker: Instr): readonly Instr[] {
    const { facts } = this;
    if (maker.op === 'read') return this.listed(maker.cell);
    if (maker.op === 'load') {
      const key = facts.keyOf(maker);
      return key === undefined ? [] : this.onSameObjects(maker, `.${key}`);
    }
    if (maker.op !== 'call') return [];
    const callees = ownCalleesOf(facts, maker);
    // A foreign receiver may be an object of the project that has come back from outside.
    if (callees.length === 0) return this.storesOf(maker.text).length > 0 ? this.listed(`${maker.text}()`) : [];
    return [...new Set(callees.flatMap((callee) => facts.graph.edgesInto(callee).map(({ instr }) => instr)))];
  }

  private onSameObjects(access: Instr, subject: string): Instr[] {
    const objects = this.facts.ofOperand(access, 0);
    const own = objects.values.filter(({ sort }) => sort === 'object');
    if (own.length === 0) return [];
    return cached(this.shared, `${objects.signature} ${subject}`, () =>
      this.listed(subject).filter((other) => own.some((object) => this.facts.operandHas(other, 0, object))),
    );
  }

  private listed(subject: string | Cell): readonly Instr[] {
    return (this.index ??= this.buildIndex()).get(subject) ?? [];
  }

  private buildIndex(): Map<string | Cell, Instr[]> {
    const { facts } = this;
    const index = new Map<string | Cell, Instr[]>();
    for (const fn of facts.program.functions) {
      for (const instr of instrsOf(fn)) {
        if (instr.op === 'read') append(index, instr.cell, instr);
        if (instr.op === 'call' && !facts.graph.builtins.has(instr)) append(index, `${instr.text}()`, instr);
        if (instr.op === 'load') append(index, `.${facts.keyOf(instr)}`, instr);
        if (instr.op === 'store') append(index, `=${facts.keyOf(instr)}`, instr);
      }
    }
    return index;
  }
}

/** The result of a call that is awaited at once is that of the `await`. */
function awaited(maker: Instr): Instr {
  const user = maker.op === 'call' ? usesOf(maker.block.fn, maker.dst)[0]?.instr : undefined;
  return user?.op === 'suspend' && user.kind === 'await' ? user : maker;
}
