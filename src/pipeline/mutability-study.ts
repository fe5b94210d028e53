/** The static stages of `mutability`, with all that the later ones need, as plain data. */
import type { Facts } from '../facts/facts.ts';
import { type StaticMutability, staticMutability } from '../facts/mutability/classify.ts';
import { isDeclaredPrimitive } from '../facts/mutability/frame.ts';
import type { BindingGraph } from '../facts/mutability/graph.ts';
import { mayBeObject } from '../facts/mutability/roots.ts';
import { type Fn, type Module, parameterVar, THIS } from '../ir/program.ts';
import { type Outline, outlineOf, type ParameterOutline } from '../observe/mutations/outline.ts';
import { placeProbes } from '../observe/mutations/place-probes.ts';
import { type Plan, planFile, type Wish } from '../observe/mutations/plan.ts';
import { type Codebase, loadCodebaseIn } from '../project/load.ts';
import type { CheckResult } from '../rules/finding.ts';
import type { Text } from '../rules/locations.ts';
import { study as studySubject } from '../testgen/subject/study.ts';
import type { Subject } from '../testgen/subject/subject.ts';
import { analyse, type Lowered, lowerLoaded, type ProjectOptions } from './analyse.ts';

export interface StudiedParameter extends ParameterOutline {
  readonly root: number;
  /** An index into the sources. */
  readonly module: number;
  readonly function: string;
}

export interface Study {
  readonly isSound: boolean;
  readonly graph: BindingGraph;
  readonly sources: readonly Text[];
  /** Those of the reported files that can hold an object. */
  readonly parameters: readonly StudiedParameter[];
  readonly plan: Plan;
  /** With the probes of the plan. */
  readonly subject?: Subject;
  readonly files: number;
  readonly skipped: CheckResult['skipped'];
}

interface Listed extends ParameterOutline {
  readonly variable: number;
}

export interface MutabilityTask {
  /** A real path. */
  readonly cwd: string;
  readonly paths: readonly string[];
  readonly sound: boolean;
  /** Calls will be generated, which need a subject. */
  readonly generates?: boolean;
}

export function studyProject(task: MutabilityTask & Pick<ProjectOptions, 'onProgress'>): Study {
  const codebase = loadCodebaseIn(task);
  const lowered = lowerLoaded(codebase.project, task);
  const { facts } = analyse(lowered, task);
  const studied = study(lowered, facts, task.sound);
  const isWorthIt = task.generates && studied.plan.some(({ probeCount }) => probeCount > 0);
  return isWorthIt ? { ...studied, subject: subjectOf(codebase, facts, studied.plan) } : studied;
}

function subjectOf(codebase: Codebase, facts: Facts, plan: Plan): Subject {
  const numbers = new Map(plan.map(({ path }, number) => [path, number]));
  return studySubject(codebase, facts, () => 'unknown', {
    place: (rewriter, { path }) => placeProbes(rewriter, plan[numbers.get(path) ?? -1] ?? { functions: [] }),
    argsOf: ({ path }) => [numbers.get(path) ?? []].flat(),
  });
}

export function study({ reported, skipped }: Lowered, facts: Facts, isSound: boolean): Study {
  const known = staticMutability(facts, { sound: isSound });
  const { modules } = facts.program;
  const numbers = new Map(modules.map((module, index) => [module, index]));
  const studied = reported.map((module) => studyModule(module, numbers.get(module) ?? 0, facts, known));
  return {
    isSound,
    graph: known.graph,
    sources: modules.map(({ path, text }) => ({ path, text })),
    parameters: studied.flatMap(({ parameters }) => parameters),
    plan: studied.map(({ file }) => file).filter(({ functions }) => functions.length > 0),
    files: reported.length,
    skipped,
  };
}

function studyModule(
  module: Module,
  number: number,
  facts: Facts,
  known: StaticMutability,
): { parameters: StudiedParameter[]; file: Plan[number] } {
  const outlines = outlineOf(module);
  const [parameters, wishes]: [StudiedParameter[], Wish[]] = [[], []];
  for (const fn of module.functions) {
    const outline = fn.kind === 'module' ? undefined : outlines.get(fn.pos);
    if (!outline) continue;
    const listed = listedOf(fn, outline).filter(
      (one) => known.of(fn, one.variable) === 'mutable' || mayHoldObject(facts, fn, one),
    );
    for (const { variable, ...parameter } of listed)
      parameters.push({ ...parameter, root: known.rootOf(fn, variable), module: number, function: fn.name });
    wishes.push(wishFor(fn, outline, listed, known));
  }
  const wanted = wishes.filter((wish) => wish.parameters.length > 0);
  return { parameters: parameters.sort((a, b) => a.pos - b.pos), file: planFile(module, wanted) };
}

function listedOf(fn: Fn, { parameters, isThisReadonly }: Outline): Listed[] {
  const hasThis = fn.kind === 'method' || (fn.usesThis && fn.kind !== 'arrow');
  const self = { name: 'this', pos: fn.pos, isRest: false, isReadonly: isThisReadonly, variable: THIS };
  return [...(hasThis ? [self] : []), ...parameters.map((one, index) => ({ ...one, variable: parameterVar(index) }))];
}

function mayHoldObject(facts: Facts, fn: Fn, { variable, isRest }: Listed): boolean {
  if (isRest || variable === THIS) return true;
  return !isDeclaredPrimitive(fn, variable) && mayBeObject(facts.ofVariable(fn, variable).kinds);
}

function wishFor(fn: Fn, { blocks }: Outline, listed: readonly Listed[], known: StaticMutability): Wish {
  // The constructor of a subclass starts without its `this`.
  const visible = listed.filter(({ variable }) => variable !== THIS || !fn.isDerived);
  const parameters = visible.flatMap(({ variable, isRest }) => {
    const mutability = known.of(fn, variable);
    const wish = { root: known.rootOf(fn, variable), index: variable - 1, isRest, isMutable: mutability === 'mutable' };
    return mutability === 'immutable' ? [] : wish;
  });
  return { pos: fn.pos, isGenerator: fn.isGenerator, blocks, parameters };
}
