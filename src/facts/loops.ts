/** Cycle collapsing: variables that flow into each other unfiltered must have the same values, and so share one set. */
import { at, NONE } from '../ir/collections.ts';
import { componentsOf } from '../ir/components.ts';
import type { Phi } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import { Node } from './node.ts';
import { flatMap, sparse } from './sparse.ts';

/** The table of a function's sets, by variable. Only those of its cycles of phis are filled in. */
export function nodesOfLoops(fn: Fn): (Node | undefined)[] {
  const nodes = sparse<Node>(fn.defs.length + fn.narrowed.length);
  const phis = flatMap(fn.blocks, (block): readonly Phi[] => (block.inLoop ? block.phis : NONE));
  if (phis.length < 2) return nodes;
  const indexes = new Map(phis.map(({ dst }, index) => [dst, index]));
  const inputsOf = (index: number): number[] => at(phis, index).args.flatMap((arg) => indexes.get(arg) ?? []);
  for (const cycle of componentsOf(phis.length, inputsOf)) {
    const shared = new Node();
    for (const index of cycle) nodes[at(phis, index).dst] = shared;
  }
  return nodes;
}
