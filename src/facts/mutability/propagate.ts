/** The paper's phase P: mutability goes back along sure bindings, and immutability along all. It needs nothing but the graph. */
import { append } from '../../ir/collections.ts';
import { type Binding, type BindingGraph, type Mutability, type Part, partsOf } from './graph.ts';

/** For each part that was reached, the binding by which it leads to a seed; nothing for a seed. */
export type Trails = ReadonlyMap<Part, Binding | undefined>;

export interface Classification {
  readonly changed: Trails;
  /** What is not known to stay as it is. */
  readonly doubted: Trails;
}

/** `changed` and `cleared` are what other stages have found. The first wins where they disagree. */
export function propagate(
  graph: BindingGraph,
  changed: Iterable<Part> = [],
  cleared: ReadonlySet<Part> = new Set(),
): Classification {
  const mutable = reaching([...graph.writes.keys(), ...changed], graph.sure, () => true);
  const isOpen = (part: Part): boolean => mutable.has(part) || !cleared.has(part);
  const seeds = [...mutable.keys(), ...graph.doubts.keys()].filter(isOpen);
  return { changed: mutable, doubted: reaching(seeds, graph.possible, isOpen) };
}

export function mutabilityOf({ changed, doubted }: Classification, root: number): Mutability {
  const parts = partsOf(root);
  if (parts.some((part) => changed.has(part))) return 'mutable';
  return parts.some((part) => doubted.has(part)) ? 'unknown' : 'immutable';
}

/** Breadth first, so that each trail is a shortest one. */
function reaching(seeds: readonly Part[], bindings: readonly Binding[], isOpen: (part: Part) => boolean): Trails {
  const into = new Map<Part, Binding[]>();
  for (const binding of bindings) append(into, binding.to, binding);
  const trails = new Map<Part, Binding | undefined>(seeds.map((part) => [part, undefined]));
  for (const part of trails.keys()) {
    for (const binding of into.get(part) ?? []) {
      if (!trails.has(binding.from) && isOpen(binding.from)) trails.set(binding.from, binding);
    }
  }
  return trails;
}
