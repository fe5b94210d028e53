/** Gives each parameter of a study its answer and its reason, by what runs have shown so far. It analyses nothing. */
import { itself, type Mutability, type Part, partsOf, rootOf, type Spot } from '../facts/mutability/graph.ts';
import { type Classification, mutabilityOf, propagate, type Trails } from '../facts/mutability/propagate.ts';
import { at } from '../ir/collections.ts';
import { conclude, coverageOf, seemsImmutable } from '../observe/mutations/conclude.ts';
import type { Observation, Observations } from '../observe/mutations/observations.ts';
import type { Location } from '../rules/finding.ts';
import { Locations } from '../rules/locations.ts';
import type { MutabilityResult, ParameterMutability } from './mutability-result.ts';
import type { StudiedParameter, Study } from './mutability-study.ts';

type Answer = Pick<ParameterMutability, 'stage' | 'reason' | 'at' | 'through'>;

export function answersOf(study: Study, observations: Observations, cwd: string): MutabilityResult {
  const answers = new Answers(study, observations, new Locations(cwd));
  const parameters = study.parameters.map((parameter) => answers.of(parameter));
  const summary = { files: study.files, mutable: 0, immutable: 0, unknown: 0, readonlyChanged: 0 };
  for (const { mutability, readonly } of parameters) {
    summary[mutability]++;
    if (readonly && mutability === 'mutable') summary.readonlyChanged++;
  }
  return { version: 1, sound: study.isSound, summary, parameters, skipped: study.skipped };
}

class Answers {
  private readonly before: Classification;
  private readonly after: Classification;
  private readonly byRoot: ReadonlyMap<number, StudiedParameter>;

  constructor(
    private readonly study: Study,
    private readonly observations: Observations,
    private readonly locations: Locations,
  ) {
    this.before = propagate(study.graph);
    this.after = conclude(study.graph, observations, study.isSound);
    this.byRoot = new Map(study.parameters.map((parameter) => [parameter.root, parameter]));
  }

  of(parameter: StudiedParameter): ParameterMutability {
    const { root, name, isReadonly } = parameter;
    const mutability = mutabilityOf(this.after, root);
    const observation = this.observations.get(root);
    return {
      ...this.locate(parameter),
      function: parameter.function || '(anonymous)',
      name,
      mutability,
      ...this.answer(root, mutability),
      ...(observation && mutability !== 'mutable' && { observed: observedIn(observation) }),
      ...(isReadonly && { readonly: true }),
    };
  }

  private answer(root: number, mutability: Mutability): Answer {
    if (mutability === 'unknown') return this.unknown(root);
    return mutability === 'mutable' ? this.mutable(root) : this.immutable(root);
  }

  private mutable(root: number): Answer {
    const isStatic = mutabilityOf(this.before, root) === 'mutable';
    const { end, first } = follow((isStatic ? this.before : this.after).changed, root);
    const through = first && this.locate(first);
    const write = this.study.graph.writes.get(end);
    if (write && first) return { stage: 'propagation', reason: 'passed-on', at: this.locate(write), through };
    if (write) return { stage: 'static', reason: 'written', at: this.locate(write) };
    const observed = this.byRoot.get(rootOf(end));
    if (first)
      return { stage: 'propagation-after-run', reason: 'passed-on', at: observed && this.locate(observed), through };
    const change = this.observations.get(root)?.[end === itself(root) ? 'itself' : 'below'];
    // A run does not show the write. The place that the static stages doubted is the likeliest.
    const doubted = this.unknown(root, this.before);
    return { ...doubted, stage: 'run', reason: change === 'passed' ? 'passed-in-run' : 'changed-in-run' };
  }

  private immutable(root: number): Answer {
    if (mutabilityOf(this.before, root) === 'immutable') return { stage: 'static', reason: 'never-written' };
    const observation = this.observations.get(root);
    if (observation && seemsImmutable(observation)) return { stage: 'run', reason: 'unchanged-in-run' };
    return { stage: 'propagation-after-run', reason: 'passed-to-unchanged' };
  }

  private unknown(root: number, { doubted } = this.after): Answer {
    const { end, first } = follow(doubted, root);
    const doubt = this.study.graph.doubts.get(end);
    const spot = doubt ?? this.study.graph.writes.get(end) ?? this.byRoot.get(rootOf(end)) ?? first;
    return {
      reason: doubt?.doubt ?? 'possible-write',
      at: spot && this.locate(spot),
      through: first && this.locate(first),
    };
  }

  private locate({ module, pos }: Spot): Location {
    return this.locations.of(at(this.study.sources, module), pos);
  }
}

/** The shorter of the trails of a root's parts: its first call, and the part at which it ends. */
function follow(trails: Trails, root: number): { first: Spot | undefined; end: Part } {
  const found = partsOf(root)
    .filter((part) => trails.has(part))
    .map((start) => {
      let [end, length] = [start, 0];
      for (let step = trails.get(end); step; step = trails.get(end)) [end, length] = [step.to, length + 1];
      return { first: trails.get(start), end, length };
    });
  return found.sort((a, b) => a.length - b.length)[0] ?? { first: undefined, end: itself(root) };
}

const observedIn = (observation: Observation): ParameterMutability['observed'] => ({
  calls: observation.unchanged,
  blocksPct: Math.floor(100 * coverageOf(observation)),
});
