/** The last stages: what runs have shown, the paper's heuristic A, and propagation again. It is a function of plain data. */
import { below, type BindingGraph, itself, type Part, partsOf } from '../../facts/mutability/graph.ts';
import { type Classification, propagate } from '../../facts/mutability/propagate.ts';
import type { Observation, Observations } from './observations.ts';

/** The paper's threshold. */
const LEAST_COVERAGE = 0.85;

export function conclude(graph: BindingGraph, observations: Observations, isSound: boolean): Classification {
  const changed: Part[] = [];
  const cleared = new Set<Part>();
  for (const [root, observation] of observations) {
    if (observation.itself) changed.push(itself(root));
    if (observation.below) changed.push(below(root));
    if (!isSound && seemsImmutable(observation)) for (const part of partsOf(root)) cleared.add(part);
  }
  return propagate(graph, changed, cleared);
}

export function seemsImmutable(observation: Observation): boolean {
  const isQuiet = !observation.itself && !observation.below && !observation.isDisturbed;
  return isQuiet && observation.unchanged > 0 && coverageOf(observation) >= LEAST_COVERAGE;
}

export const coverageOf = ({ covered }: Observation): number => covered.filter(Boolean).length / covered.length;
