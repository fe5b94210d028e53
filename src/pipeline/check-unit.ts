/** Lowers, analyses and judges one loaded project, in the calling thread. */
import type { Facts } from '../facts/facts.ts';
import { DeclaredTypes } from '../frontend/types/declarations.ts';
import type { Site } from '../ir/program.ts';
import type { Project } from '../project/project.ts';
import type { CheckResult } from '../rules/finding.ts';
import { Spots, type Suspect } from '../rules/investigation.ts';
import { investigate } from '../rules/null-dereference/investigation.ts';
import { Judge, type Judgement } from '../rules/null-dereference/judge.ts';
import { findingOf, notesOf, sitesOf } from '../rules/null-dereference/rule.ts';
import { patternFindings } from '../rules/patterns/findings.ts';
import { analyse, lowerLoaded, type ProjectOptions } from './analyse.ts';
import { typesWorkerFile } from './installation.ts';
import { emptySummary, warningsOf } from './summary.ts';

/** One blob that outlasts the run. What `load` gives is whole, and was saved by the same build with the same flags. */
export interface Memory {
  load(): Uint8Array | undefined;
  save(blob: Uint8Array): void;
}

export interface UnitOptions extends Omit<ProjectOptions, 'paths'> {
  /** A real path, which the names of files are relative to. */
  readonly cwd: string;
  /** List every dereference with its verdict, and not only the reports. */
  readonly all?: boolean;
  /** A run will follow, so each finding gets its investigation. Needs `all`. */
  readonly investigate?: boolean;
  /** The paths of the reported files to judge. By default, all of them. */
  readonly judged?: ReadonlySet<string>;
  /** What the last run on this unit and shard left behind. Its sources may have changed in any way since. */
  readonly memory?: Memory;
  /** Called before any place is judged, whatever the memory holds. It may throw, to end the run. */
  readonly onFacts?: (facts: Facts) => void;
}

export function checkUnit(project: Project, options: UnitOptions): CheckResult {
  const types = new DeclaredTypes(project.files, typesWorkerFile());
  try {
    return checkWith(types, project, options);
  } finally {
    types.close();
  }
}

function checkWith(types: DeclaredTypes, project: Project, options: UnitOptions): CheckResult {
  const lowered = lowerLoaded(project, options);
  const { locations, skipped } = lowered;
  const judged = lowered.reported.filter(({ path }) => options.judged?.has(path) ?? true);
  const engine = analyse(lowered, options);
  options.onFacts?.(engine.facts);
  const judge = new Judge(
    engine,
    judged.flatMap(({ sites }) => sites),
    types,
  );
  judged.forEach(({ sites }, done) => {
    options.onProgress?.({ stage: 'checking', done: done >> 1, total: judged.length });
    for (const site of sites) judge.prepare(site);
  });
  const hunts = options.memory && judge.recall(options.memory.load());
  const summary = emptySummary(judged.length);
  const findings: Suspect[] = [];
  const spots = options.investigate ? new Spots(locations) : undefined;
  judged.forEach((module, done) => {
    options.onProgress?.({ stage: 'checking', done: (judged.length + done) >> 1, total: judged.length });
    const listed = new Map<Site, Judgement>();
    for (const site of module.sites) {
      const judgement = judge.listed(site);
      if (!judgement) continue;
      summary[judgement.verdict]++;
      if (options.all || judgement.verdict === 'likely') listed.set(site, judgement);
    }
    for (const described of listed.size > 0 ? sitesOf(module) : []) {
      const judgement = listed.get(described.site);
      if (!judgement) continue;
      const finding = findingOf(described, judgement, notesOf(engine, described.site, judgement, false), locations);
      const investigation = spots && investigate(judge, described.site, judgement, spots);
      findings.push(investigation ? { ...finding, investigation } : finding);
    }
  });
  if (hunts) options.memory?.save(hunts.save());
  for (const finding of patternFindings(engine.facts, judged, locations, spots)) {
    summary[finding.verdict]++;
    if (options.all) findings.push(finding);
  }
  return { version: 1, summary, findings, skipped, ...warningsOf(judge) };
}
