/**
 * How the rest of the program treats a field, a variable or a function's result. Where that is mostly tested, and used
 * bare only here, this place is the deviant one. (Engler and others, "Bugs as Deviant Behavior".)
 */
import type { Facts } from '../../../facts/facts.ts';
import { flatMap } from '../../../facts/sparse.ts';
import { usesOf } from '../../../facts/structure.ts';
import { append, at, cached } from '../../../ir/collections.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { baseOf, type Cell, type Fn, instrsOf } from '../../../ir/program.ts';
import { ownCalleesOf } from './carriers.ts';
import { type NullTest, nullTestsOf } from './null-tests.ts';

/** How many functions must test a value for that alone to count. */
export const FEWEST_TESTS = 3;

/** The instructions that give one thing. Each of them has the same peers, and so shares what has been counted. */
interface Peers {
  readonly makers: readonly Instr[];
  tests?: readonly NullTest[];
  /** The functions with a bare use, among the first makers. */
  readonly bare: Set<Fn>;
  searched: number;
}

export class Census {
  private index: Map<string | Cell, Instr[]> | undefined;
  private readonly shared = new Map<string, Instr[]>();
  private readonly peers = new Map<string | Cell, Peers>();

  constructor(
    private readonly facts: Facts,
    private readonly isProved: (instr: Instr) => boolean,
  ) {}

  /** The instructions that give what a load, a read or a call gives, itself included. */
  peersOf(maker: Instr): readonly Instr[] {
    return this.peersFor(maker).makers;
  }

  /** One test from each function that has any. */
  testsOf(maker: Instr): readonly NullTest[] {
    const peers = this.peersFor(maker);
    if (peers.tests) return peers.tests;
    const tests = flatMap(peers.makers, ({ block, dst }) => nullTestsOf(block.fn, dst).slice(0, 1));
    return (peers.tests = [...new Map(tests.map((test) => [test.block.fn, test])).values()]);
  }

  /** How many functions dereference it at a place that is not proved; above `most`, just one more. Each costs a search. */
  bareUsersOf(maker: Instr, most = 1): number {
    const isBare = ({ block: { fn }, dst }: Instr): boolean =>
      usesOf(fn, dst).some(
        ({ instr }) => instr?.site && baseOf(fn, at(instr.args, 0)) === dst && !this.isProved(instr),
      );
    const { footprints } = this.facts;
    footprints.see('bare', maker, most);
    const peers = this.peersFor(maker);
    while (peers.bare.size <= most && peers.searched < peers.makers.length) {
      const peer = at(peers.makers, peers.searched++);
      if (!peers.bare.has(peer.block.fn) && footprints.during(undefined, () => isBare(peer)))
        peers.bare.add(peer.block.fn);
    }
    return Math.min(peers.bare.size, most + 1);
  }

  /** The stores that name a key, with those of literals. */
  storesOf(key: string): readonly Instr[] {
    this.facts.footprints.see('stores', key);
    return this.listed(`=${key}`);
  }

  /** What gives a value to the variable or the field of the project's that an instruction reads. */
  writesOf(read: Instr): readonly Instr[] {
    if (read.op === 'read') return read.cell.writes;
    const key = read.op === 'load' ? this.facts.keyOf(read) : undefined;
    return key === undefined ? [] : this.asked(read, () => this.onSameObjects(read, `=${key}`));
  }

  private peersFor(maker: Instr): Peers {
    return this.asked(maker, () => this.findPeers(maker));
  }

  /** An answer has a digest of its own, so the way to it is not recorded. */
  private asked<T>(maker: Instr, find: () => T): T {
    this.facts.footprints.see('census', maker);
    return this.facts.footprints.during(undefined, find);
  }

  private findPeers(maker: Instr): Peers {
    const { facts } = this;
    const named = (name: string | Cell, find: () => readonly Instr[]): Peers =>
      cached(this.peers, name, () => ({ makers: find().map(awaited), bare: new Set(), searched: 0 }));
    if (maker.op === 'read') return named(maker.cell, () => this.listed(maker.cell));
    const key = maker.op === 'load' ? facts.keyOf(maker) : undefined;
    if (key !== undefined)
      return named(`${facts.ofOperand(maker, 0).signature}.${key}`, () => this.onSameObjects(maker, `.${key}`));
    if (maker.op !== 'call') return named('', () => []);
    const callees = ownCalleesOf(facts, maker);
    const callersOf = (callee: Fn): Instr[] => facts.graph.edgesInto(callee).map(({ instr }) => instr);
    if (callees.length > 0)
      return named(callees.map(({ id }) => id).join(), () => [...new Set(flatMap(callees, callersOf))]);
    // A foreign receiver may be an object of the project that has come back from outside.
    const name = `()${maker.text}`;
    return named(name, () => (this.storesOf(maker.text).length > 0 ? this.listed(name) : []));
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
        if (instr.op === 'call' && !facts.graph.builtins.has(instr)) append(index, `()${instr.text}`, instr);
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
