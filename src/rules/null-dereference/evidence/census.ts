/**
 * How the rest of the program treats a field, a variable or a function's result. Where it is mostly tested and used bare
 * only here, this place is the deviant one. (Engler and others, "Bugs as Deviant Behavior".)
 */
import type { Facts } from '../../../facts/facts.ts';
import { usesOf } from '../../../facts/structure.ts';
import { append, at, cached } from '../../../ir/collections.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { baseOf, type Cell, type Fn, instrsOf } from '../../../ir/program.ts';
import { type NullTest, nullTestsOf } from './null-tests.ts';

export interface Usage {
  /** One test from each function that has any. */
  readonly tests: readonly NullTest[];
  /** How many functions dereference it at a place that is not proved. */
  readonly bare: number;
  /** How many instructions read it, or call the function. */
  readonly makers: number;
}

export class Census {
  private index: Map<string | Cell, Instr[]> | undefined;
  private readonly usages = new Map<Instr, Usage>();

  constructor(
    private readonly facts: Facts,
    private readonly isProved: (instr: Instr) => boolean,
  ) {}

  /** Of what a load, a read or a call gives. */
  of(maker: Instr): Usage {
    return cached(this.usages, maker, () => {
      const peers = this.peersOf(maker);
      const bare = new Set(peers.filter((peer) => this.isBare(peer)).map(({ block }) => block.fn));
      return { tests: testsAmong(peers), bare: bare.size, makers: peers.length };
    });
  }

  /** It costs no search. */
  isTestedSomewhere(maker: Instr): boolean {
    return this.peersOf(maker).some(({ block, dst }) => nullTestsOf(block.fn, dst).length > 0);
  }

  /** The stores that name a key, with those of literals. */
  storesOf(key: string): readonly Instr[] {
    return this.listed(`=${key}`);
  }

  private isBare({ block: { fn }, dst }: Instr): boolean {
    return usesOf(fn, dst).some(({ instr }) => instr?.site && baseOf(fn, at(instr.args, 0)) === dst && !this.isProved(instr));
  }

  private peersOf(maker: Instr): readonly Instr[] {
    const { facts } = this;
    if (maker.op === 'read') return this.listed(maker.cell);
    if (maker.op === 'call') {
      const callees = facts.graph.edgesFrom(maker).filter(({ operands }) => operands);
      // The receiver may be an object of the project that has come back from outside.
      if (callees.length === 0) return this.storesOf(maker.text).length > 0 ? this.listed(`${maker.text}()`) : [];
      return [...new Set(callees.flatMap(({ callee }) => facts.graph.edgesInto(callee).map(({ instr }) => instr)))];
    }
    const key = maker.op === 'load' ? facts.keyOf(maker) : undefined;
    if (key === undefined) return [];
    const own = facts.ofOperand(maker, 0).values.filter(({ sort }) => sort === 'object');
    return this.listed(`.${key}`).filter((load) => own.some((object) => facts.ofOperand(load, 0).has(object)));
  }

  private listed(subject: string | Cell): readonly Instr[] {
    return (this.index ??= this.buildIndex()).get(subject) ?? [];
  }

  private buildIndex(): Map<string | Cell, Instr[]> {
    const index = new Map<string | Cell, Instr[]>();
    for (const fn of this.facts.program.functions) {
      for (const instr of instrsOf(fn)) {
        if (instr.op === 'read') append(index, instr.cell, instr);
        if (instr.op === 'call' && !this.facts.graph.builtins.has(instr)) append(index, `${instr.text}()`, instr);
        if (instr.op === 'load') append(index, `.${this.facts.keyOf(instr)}`, instr);
        if (instr.op === 'store') append(index, `=${this.facts.keyOf(instr)}`, instr);
      }
    }
    return index;
  }
}

function testsAmong(peers: readonly Instr[]): NullTest[] {
  const tests = new Map<Fn, NullTest>();
  for (const { block, dst } of peers) {
    const [test] = nullTestsOf(block.fn, dst);
    if (test && !tests.has(block.fn)) tests.set(block.fn, test);
  }
  return [...tests.values()];
}
