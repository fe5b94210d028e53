/** Joins what a run has measured with the verdicts and the call graph, in the thread of the analysis. */
import { DeclaredTypes } from '../../frontend/types/declarations.ts';
import { at } from '../../ir/collections.ts';
import { functionAt, type Module, type Site } from '../../ir/program.ts';
import { Bottlenecks, isReceiverAt } from '../../observe/windows/bottleneck.ts';
import { basesOf } from '../../observe/points.ts';
import type { Project } from '../../project/project.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { TraceStep } from '../../rules/finding.ts';
import type { Locations, Text } from '../../rules/locations.ts';
import { Judge } from '../../rules/null-dereference/judge.ts';
import { findingOf, sitesOf } from '../../rules/null-dereference/rule.ts';
import { countWhile } from '../../runtime/state/shifts.ts';
import { type Measured, METRICS, STEPS, type StepKind } from '../../runtime/windows/trace.ts';
import { analyse, lowerProject, type ProjectOptions } from '../analyse.ts';
import { typesWorkerFile } from '../installation.ts';
import type { Distances, WindowSite, WindowsResult } from '../windows-result.ts';

export interface WindowsTask {
  /** A real path. */
  readonly cwd: string;
  readonly paths: readonly string[];
  /** As they were for the run. */
  readonly sources: readonly Text[];
  readonly measured: readonly Measured[];
}

export type Studied = Pick<WindowsResult, 'sites' | 'skipped'>;

export function studyWindows(task: WindowsTask & Pick<ProjectOptions, 'onProgress'>): Studied {
  const lowered = lowerProject(task);
  const { project, locations, modules, reported, skipped } = lowered;
  requireSame(project, task.sources);
  const engine = analyse(lowered, task);
  const points = new Points(task.sources, modules, locations);
  const byPoint = new Map(task.measured.map((measured) => [measured.site, measured]));
  const reached = reported.flatMap(sitesOf).flatMap((described) => {
    const measured = described.site.access === 'call' ? undefined : byPoint.get(points.of(described.site));
    return measured ? [{ described, measured }] : [];
  });
  const bottlenecks = new Bottlenecks(engine.facts.graph);
  const types = new DeclaredTypes(project.files, typesWorkerFile());
  try {
    const judge = new Judge(
      engine,
      reached.map(({ described }) => described.site),
      types,
    );
    const sites = reached.map(({ described, measured }): WindowSite => {
      const finding = findingOf(described, judge.judge(described.site), [], locations);
      const { file, line, column, access, expression, range, property, verdict, reason, fingerprint } = finding;
      const enforcements = measured.enforcements.flatMap((code) =>
        points.at(Math.floor(code / 2)).map((place) => ({ ...place, isCheck: code % 2 === 1 })),
      );
      return {
        file,
        line,
        column,
        access,
        expression,
        range,
        property,
        verdict,
        reason,
        fingerprint,
        ...distancesOf(measured),
        checks: enforcements.map(({ module, pos, isCheck }) => ({
          ...locations.of(module, pos),
          kind: isCheck ? 'check' : 'allocation',
        })),
        bottlenecked: measured.distances && bottlenecks.isBottlenecked(described.site, enforcements),
        way: measured.way.flatMap(([kind, point]) => points.stepAt(at(STEPS, kind), point)),
      };
    });
    return { sites, skipped };
  } finally {
    types.close();
  }
}

function requireSame({ files }: Project, sources: readonly Text[]): void {
  const texts = new Map(files.map(({ path, text }) => [path, text]));
  if (sources.some(({ path, text }) => texts.get(path) !== text))
    throw new UsageError('the project changed while its tests ran; try again');
}

const distancesOf = ({ distances }: Measured): Distances =>
  Object.fromEntries(METRICS.map((metric, index) => [metric, distances?.[index] ?? 'library'])) as unknown as Distances;

const NOTES: Record<StepKind, (fn: string) => string> = {
  allocation: (fn) => `it is made in ${fn}`,
  check: (fn) => `it is checked in ${fn}`,
  library: (fn) => `it comes to ${fn} from code without probes`,
  argument: (fn) => `it is passed to ${fn}`,
  result: (fn) => `${fn} gets it as a result`,
  throw: (fn) => `${fn} catches it`,
  store: (fn) => `${fn} stores it`,
  capture: (fn) => `${fn} finds it in a variable from outside`,
};

class Points {
  private readonly bases: readonly number[];
  private readonly byPath: ReadonlyMap<string, number>;
  private readonly modules: ReadonlyMap<string, Module>;

  constructor(
    private readonly sources: readonly Text[],
    modules: readonly Module[],
    private readonly locations: Locations,
  ) {
    this.bases = basesOf(sources);
    this.byPath = new Map(sources.map(({ path }, index) => [path, at(this.bases, index)]));
    this.modules = new Map(modules.map((module) => [module.path, module]));
  }

  of({ module, access, start, pos }: Site): number {
    return (this.byPath.get(module.path) ?? NaN) + (access === 'iterate' ? start : pos);
  }

  /** Nothing in a file that could be run, but not analysed. */
  at(point: number): { module: Module; pos: number }[] {
    const index = countWhile(this.bases.length, (other) => at(this.bases, other) <= point) - 1;
    const module = this.modules.get(this.sources[index]?.path ?? '');
    return module ? [{ module, pos: point - at(this.bases, index) }] : [];
  }

  stepAt(kind: StepKind, point: number): TraceStep[] {
    return this.at(point).map(({ module, pos }) => {
      const inner = functionAt(module, pos);
      const { kind: sort, name } = kind === 'allocation' && inner.pos === pos ? (inner.parent ?? inner) : inner;
      const fn = sort === 'module' ? 'the top level' : /^[\w$#.]+$/.test(name) ? `\`${name}\`` : 'a callback';
      const note = kind === 'allocation' && isReceiverAt(module, pos) ? `it is the receiver of ${fn}` : NOTES[kind](fn);
      return { ...this.locations.of(module, pos), note };
    });
  }
}
