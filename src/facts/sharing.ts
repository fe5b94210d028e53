/** Who writes into which objects, and what those objects lie in. A workspace asks, to see if two packages can be kept apart. */
import type { Instr, Var } from '../ir/instructions.ts';
import { type Fn, instrsOf } from '../ir/program.ts';
import type { Node } from './node.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

export interface Change {
  /** Absent where a bound built-in writes, which any code may call. */
  readonly instr: Instr | undefined;
  readonly objects: readonly Value[];
}

export class Sharing {
  constructor(private readonly w: World) {}

  *changes(): Generator<Change> {
    for (const writes of this.w.writes.values())
      for (const { instr, base } of writes) yield { instr, objects: base.values };
    for (const bases of this.w.unplacedWrites.values())
      for (const { values } of bases) yield { instr: undefined, objects: values };
  }

  /** What the top levels and the captured variables of some functions hold, and all that lies inside it. */
  stateOf(isChosen: (fn: Fn) => boolean): Set<Value> {
    return this.heldBy(({ op, args, block: { fn } }) =>
      (fn.kind === 'module' || op === 'write') && isChosen(fn) ? args : [],
    );
  }

  /** Some operands of instructions, and all that lies inside them. */
  heldBy(chosenOf: (instr: Instr) => readonly Var[]): Set<Value> {
    const { w } = this;
    const held = new Set<Value>();
    const add = ({ values }: Node): void => {
      for (const value of values) if (value.sort === 'object') held.add(value);
    };
    for (const fn of w.program.functions)
      for (const instr of instrsOf(fn)) for (const arg of chosenOf(instr)) add(w.variable(fn, arg));
    for (const object of held) this.partsOf(object).forEach(add);
    return held;
  }

  /** Lookups have what was copied in, and what getters give. */
  private partsOf(object: Value): Node[] {
    const { heap } = this.w;
    const { bound } = object;
    return [
      heap.prototypesOf(object),
      ...heap.fieldsOf(object).values(),
      ...heap.lookupsOf(object).values(),
      ...(bound ? [bound.target, bound.receiver, ...bound.args] : []),
    ];
  }
}
