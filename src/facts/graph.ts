/** The call graph, as the points-to analysis discovers it. */
import { append, cached, extended, NONE } from '../ir/collections.ts';
import type { Instr, Var } from '../ir/instructions.ts';
import type { Counts } from '../ir/numbering.ts';
import type { Fn } from '../ir/program.ts';
import type { FunctionModel } from '../models/model.ts';
import type { Node } from './node.ts';
import type { Footprints } from './recall/footprints.ts';
import { InstrTable } from './sparse.ts';
import type { Value } from './value.ts';

/** Beyond this many, the getters or the hooks of escaped objects are a crowd, for which outside code stands in. */
export const MOST_ESCAPED = 50;

/** The caller's variables that become the callee's `this` and parameters. */
export interface Operands {
  /** Undefined for `new`, whose receiver is the result. */
  readonly receiver: Var | undefined;
  readonly args: readonly Var[];
  /** Whether a spread may pass more. */
  readonly isOpen: boolean;
}

export interface Edge {
  readonly instr: Instr;
  readonly callee: Fn;
  /** Set where the instruction is this call and no more. A getter, a callback or a bound function has none. */
  readonly operands: Operands | undefined;
  /** The objects on which the callee is called from here. */
  readonly receivers: Node | undefined;
  /** It runs after the current turn. */
  readonly isLater: boolean;
}

export interface BuiltinCall {
  readonly callee: Value;
  readonly model: FunctionModel;
  readonly operands: Operands | undefined;
  /** A model that the method's name suggests, for a receiver of unknown type. */
  readonly isGuess: boolean;
}

/** How outside code can enter a function. */
export interface Entry {
  isCalled: boolean;
  isConstructed: boolean;
  /** Through a bound function, so that its parameters need not be what outside code passes. */
  isCalledIndirectly: boolean;
  /** Not an entry from outside: it runs as a getter or setter. */
  isAccessor: boolean;
  /** It is a generator that outside code resumes, but need not start. */
  isResumed: boolean;
}

export class CallGraph {
  readonly from: InstrTable<readonly Edge[]>;
  readonly into = new Map<Fn, Edge[]>();
  readonly builtins: InstrTable<readonly BuiltinCall[]>;
  /** The instructions that may run code which we have not read. */
  readonly runsOutside = new Set<Instr>();
  /** The calls whose result may come from something other than their direct edges and built-ins. */
  readonly isRoundabout = new Set<Instr>();
  /** The imports of a computed name, which may load any module. */
  readonly loadsAnything = new Set<Instr>();
  /** What each instruction hands to outside code. */
  readonly handsOut: InstrTable<readonly Node[]>;
  /** Published functions that too many instructions may run for each to get an edge; and those instructions. */
  readonly crowd = new Set<Fn>();
  readonly runsCrowd = new Set<Instr>();
  readonly entries = new Map<Fn, Entry>();

  private edges = 0;

  constructor(
    counts: Counts,
    private readonly footprints: Footprints,
  ) {
    this.from = new InstrTable(counts);
    this.builtins = new InstrTable(counts);
    this.handsOut = new InstrTable(counts);
  }

  /** It rises whenever something more may run. */
  get size(): number {
    const { runsOutside, crowd, runsCrowd, entries, loadsAnything } = this;
    return this.edges + runsOutside.size + crowd.size + runsCrowd.size + entries.size + loadsAnything.size;
  }

  add(edge: Edge): void {
    this.edges++;
    this.from.set(edge.instr, extended(this.edgesFrom(edge.instr), edge));
    append(this.into, edge.callee, edge);
  }

  /** Records that an instruction may run a function as a side effect. */
  addIndirect(instr: Instr, callee: Fn): void {
    if (this.edgesFrom(instr).some((edge) => edge.callee === callee && !edge.operands && !edge.isLater)) return;
    this.add({ instr, callee, operands: undefined, receivers: undefined, isLater: false });
  }

  addBuiltin(instr: Instr, call: BuiltinCall): void {
    this.builtins.set(instr, extended(this.builtinsAt(instr), call));
  }

  addHandover(instr: Instr, node: Node): void {
    this.edges++;
    this.handsOut.set(instr, extended(this.handsOut.get(instr) ?? NONE, node));
  }

  addCrowd(instr: Instr): void {
    this.runsCrowd.add(instr);
    this.runsOutside.add(instr);
  }

  entryOf(fn: Fn): Entry {
    return cached(this.entries, fn, () => ({
      isCalled: false,
      isConstructed: false,
      isCalledIndirectly: false,
      isAccessor: false,
      isResumed: false,
    }));
  }

  runsCode(instr: Instr): boolean {
    return this.from.has(instr) || this.runsOutside.has(instr);
  }

  edgesFrom(instr: Instr): readonly Edge[] {
    this.footprints.seeBody(instr.block.fn);
    return this.from.get(instr) ?? NONE;
  }

  edgesInto(fn: Fn): readonly Edge[] {
    this.footprints.seeBody(fn);
    this.footprints.see('callers', fn);
    return this.into.get(fn) ?? NONE;
  }

  builtinsAt(instr: Instr): readonly BuiltinCall[] {
    return this.builtins.get(instr) ?? NONE;
  }
}
