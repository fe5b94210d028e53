/**
 * The paper tells the instances of a class apart by where they are made, and their parts by the instance. Our facts do not,
 * so these two questions stand in for that.
 */
import type { Facts } from '../../facts/facts.ts';
import { type Holder, isCell } from '../../facts/retention.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { at, cached } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { baseOf, defOf, type Fn, parameterVar, THIS } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import type { Catalogue } from './catalogue.ts';
import type { HeapPaths } from './heap-paths.ts';

const DEEPEST = 4;

export class Ownership {
  private readonly confined = new Map<Instr, boolean>();
  private readonly escaped = new Map<ReadonlySet<Holder>, boolean>();

  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly paths: HeapPaths,
  ) {}

  hasEscaped(holders: ReadonlySet<Holder>): boolean {
    return cached(this.escaped, holders, () =>
      [...holders].some((it) => !isCell(it) && (it.isEscaped || it.isBlurred)),
    );
  }

  /** Whether each such object is stored once, under this key, as soon as it is made, and is held by nothing else. */
  isOwned(object: Value, key: string): boolean {
    const { origin, isEscaped } = object;
    const isPlainHolder = (from: Holder): boolean => !isCell(from) && !from.isEscaped && !this.mayBeInherited(from);
    const isOnlyThere = this.paths.holdersOf(object).every((hold) => hold.key === key && isPlainHolder(hold.from));
    if (!origin || isEscaped || !isOnlyThere || this.paths.roots.has(object)) return false;
    if (this.catalogue.loadsOf(key).some((load) => this.mayBeWatched(load, object))) return false;
    const stores = [key, undefined].flatMap((name) => this.catalogue.storesOf(name));
    const [store, other] = stores.filter((it) => this.facts.operandHas(it, 1, object));
    return store !== undefined && !other && !store.block.inLoop && defOf(store.block.fn, at(store.args, 1)) === origin;
  }

  /** A read of the key from an heir finds the part of another object. */
  private mayBeInherited(object: Value): boolean {
    return (
      object.isPrototype || this.paths.holdersOf(object).some(({ from, key }) => key === undefined && !isCell(from))
    );
  }

  /** An iterator, a timer and their like keep a list in ways that the graph does not show. */
  private mayBeWatched({ block: { fn }, dst }: Instr, object: Value): boolean {
    const isKeeping = (instr: Instr): boolean =>
      instr.op === 'call'
        ? /^(?:values|keys|entries|bind)$/.test(instr.text) ||
          instr.args.slice(2).some((arg) => baseOf(fn, arg) === dst)
        : instr.op === 'iterate' && (fn.isGenerator || fn.isAsync);
    return (
      this.facts.ofVariable(fn, dst).has(object) && usesOf(fn, dst).some(({ instr }) => !instr || isKeeping(instr))
    );
  }

  /** Whether what a `new` makes is only ever used, and never kept. */
  isConfined(allocation: Instr): boolean {
    if (allocation.op !== 'call' || allocation.kind !== 'new') return false;
    return cached(
      this.confined,
      allocation,
      () =>
        this.keepsNot(allocation, () => [THIS], DEEPEST) &&
        this.isOnlyUsed(allocation.block.fn, allocation.dst, DEEPEST) &&
        this.givesThis(allocation),
    );
  }

  private givesThis(allocation: Instr): boolean {
    return this.facts.graph
      .edgesFrom(allocation)
      .every(({ callee }) => this.facts.ofResult(callee).values.length === 0);
  }

  private isOnlyUsed(fn: Fn, variable: Var, depth: number): boolean {
    const isIt = (arg: Var | undefined): boolean => arg !== undefined && baseOf(fn, arg) === variable;
    return usesOf(fn, variable).every(({ instr }) => {
      if (instr?.op === 'test') return true;
      if (instr?.op === 'load' || instr?.op === 'store')
        return !instr.args.slice(1).some(isIt) && !this.facts.effects.runsCode(instr);
      if (instr?.op !== 'call' || instr.spread) return false;
      return this.keepsNot(
        instr,
        ({ receiver, args }) => [
          ...(isIt(receiver) ? [THIS] : []),
          ...args.flatMap((arg, index) => (isIt(arg) ? [parameterVar(index)] : [])),
        ],
        depth,
      );
    });
  }

  /** Whether a call goes to the project's functions alone, and they only use what they get as `given`. */
  private keepsNot(
    call: Instr,
    given: (operands: { receiver: Var | undefined; args: readonly Var[] }) => Var[],
    depth: number,
  ): boolean {
    const { graph } = this.facts;
    const edges = graph.edgesFrom(call);
    if (depth === 0 || edges.length === 0 || graph.isRoundabout.has(call) || graph.builtinsAt(call).length > 0)
      return false;
    return edges.every(
      (edge) =>
        isDirect(edge) &&
        !edge.callee.isAsync &&
        !edge.callee.isGenerator &&
        !edge.callee.defs.some((def) => def?.op === 'rest') &&
        given(edge.operands).every(
          (param) => param > edge.callee.params.length || this.isOnlyUsed(edge.callee, param, depth - 1),
        ),
    );
  }
}
