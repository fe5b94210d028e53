import type { Var } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import { Effects } from './effects.ts';
import { Extent } from './extent.ts';
import type { CallGraph } from './graph.ts';
import { LoadOrder } from './load-order.ts';
import type { View } from './spans.ts';
import type { World } from './world.ts';

/** What the costliest rules derive from the sets and the call graph. It serves for as long as only nulls are added. */
export class Snapshot implements View {
  readonly graph: CallGraph;
  private readonly stamp: number;
  private knownEffects: Effects | undefined;
  private knownOrder: LoadOrder | undefined;

  constructor(private readonly w: World) {
    this.graph = w.graph;
    this.stamp = stampOf(w);
  }

  get effects(): Effects {
    return (this.knownEffects ??= new Effects(this.w));
  }

  get order(): LoadOrder {
    return (this.knownOrder ??= new LoadOrder(this.w));
  }

  refreshed(): Snapshot {
    return this.stamp === stampOf(this.w) ? this : new Snapshot(this.w);
  }

  ofVariable(fn: Fn, variable: Var): Extent {
    const { values, nulls } = this.w.variable(fn, variable);
    return new Extent(this.w, values, nulls);
  }
}

const stampOf = ({ solver, graph }: World): number => solver.growth + graph.size;
