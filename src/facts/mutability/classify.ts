/** The static stages of the analysis of mutability. `graph.ts` has the vocabulary. */
import { at } from '../../ir/collections.ts';
import type { Var } from '../../ir/instructions.ts';
import type { Fn, Module } from '../../ir/program.ts';
import type { Facts } from '../facts.ts';
import { estimateAll, type Estimated } from './estimate.ts';
import type { Families } from './families.ts';
import type { Binding, BindingGraph, Mutability } from './graph.ts';
import { type Classification, mutabilityOf, propagate } from './propagate.ts';
import { survey } from './setting.ts';

export interface StaticMutability {
  readonly graph: BindingGraph;
  readonly classification: Classification;
  /** `variable` is `THIS` or a parameter's; any later one stands for all further arguments. */
  of(fn: Fn, variable: Var): Mutability;
  /** The same variable as a root of the graph. */
  rootOf(fn: Fn, variable: Var): number;
}

/** With `sound`, no mutable parameter is called immutable. */
export function staticMutability(facts: Facts, { sound = false }: { sound?: boolean } = {}): StaticMutability {
  const surveyed = survey(facts);
  const numbers = new Map(facts.program.modules.map((module, index) => [module, index]));
  const under = estimateAll(surveyed, 'under');
  const over = estimateAll(surveyed, sound ? 'sound' : 'over');
  const graph: BindingGraph = {
    writes: doubtsIn(under, numbers),
    doubts: doubtsIn(over, numbers),
    sure: bindingsIn(under, surveyed.families, numbers),
    possible: bindingsIn(over, surveyed.families, numbers),
  };
  const classification = propagate(graph);
  const rootOf = (fn: Fn, variable: Var): number => {
    const { first, rest } = at(surveyed.roots, fn.id);
    return first + Math.min(variable, rest);
  };
  return { graph, classification, rootOf, of: (fn, variable) => mutabilityOf(classification, rootOf(fn, variable)) };
}

type Numbers = ReadonlyMap<Module, number>;

function doubtsIn({ found }: Estimated, numbers: Numbers): BindingGraph['doubts'] {
  return new Map(
    [...found].flatMap(([fn, { doubts }]) =>
      Array.from(
        doubts,
        ([part, { doubt, pos }]) => [part, { doubt, pos, module: numbers.get(fn.module) ?? 0 }] as const,
      ),
    ),
  );
}

function bindingsIn({ found, families: used }: Estimated, families: Families, numbers: Numbers): Binding[] {
  const all: Binding[] = [];
  for (const [fn, { bindings }] of found) {
    const module = numbers.get(fn.module) ?? 0;
    for (const [from, targets] of bindings) for (const [to, pos] of targets) all.push({ from, to, module, pos });
  }
  for (const family of used) {
    for (const member of family.members) {
      const [module, pos] = [numbers.get(member.module) ?? 0, member.pos];
      for (const { from, to } of families.bindingsOf(family, member)) all.push({ from, to, module, pos });
    }
  }
  return all;
}
