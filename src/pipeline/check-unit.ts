/** Lowers, analyses and judges one loaded project, in the calling thread. */
import type { Facts } from '../facts/facts.ts';
import { DeclaredTypes } from '../frontend/types/declarations.ts';
import type { Module } from '../ir/program.ts';
import type { Project } from '../project/project.ts';
import type { CheckResult, Rule } from '../rules/finding.ts';
import { Judge } from '../rules/null-dereference/judge.ts';
import { otherFindings } from '../rules/other-rules.ts';
import { analyse, lowerLoaded, type ProjectOptions } from './analyse.ts';
import { typesWorkerFile } from './installation.ts';
import { Listing, type ListingOptions } from './listing.ts';
import { noticesOf, warningsOf } from './summary.ts';

/** One blob that outlasts the run. What `load` gives is whole, and was saved by the same build with the same flags. */
export interface Memory {
  load(): Uint8Array | undefined;
  save(blob: Uint8Array): void;
}

export interface UnitOptions extends Omit<ProjectOptions, 'paths'>, ListingOptions {
  /** A real path, which the names of files are relative to. */
  readonly cwd: string;
  readonly off?: readonly Rule[];
  /** Do without declared types, which take long to come. */
  readonly isDraft?: boolean;
  /** The paths of the reported files to judge. By default, all of them. */
  readonly judged?: ReadonlySet<string>;
  /** What the last run on this unit and shard left behind. Its sources may have changed in any way since. */
  readonly memory?: Memory;
  /** Called before any place is judged, whatever the memory holds. It may throw, to end the run. */
  readonly onFacts?: (facts: Facts) => void;
}

export function checkUnit(project: Project, options: UnitOptions): CheckResult {
  const types = options.isDraft ? new DeclaredTypes([]) : new DeclaredTypes(project.files, typesWorkerFile());
  try {
    return checkWith(types, project, options);
  } finally {
    types.close();
  }
}

function checkWith(types: DeclaredTypes, project: Project, options: UnitOptions): CheckResult {
  const { off = [] } = options;
  const lowered = lowerLoaded(project, options);
  const { locations, skipped } = lowered;
  const judged = lowered.reported.filter(({ path }) => options.judged?.has(path) ?? true);
  const engine = analyse(lowered, options);
  options.onFacts?.(engine.facts);
  const listing = new Listing(judged, locations, options);
  const modules = off.includes('null-dereference') ? [] : judged;
  const judge = new Judge(
    engine,
    modules.flatMap(({ sites }) => sites),
    types,
  );
  judgeAll(judge, modules, listing, options);
  for (const finding of otherFindings(engine, judged, locations, { spots: listing.spots, off })) listing.add(finding);
  const notices = listing.ignores.noticesBut(off);
  const { summary, findings } = listing;
  return { version: 1, summary, findings, skipped, ...warningsOf(judge), ...noticesOf(notices) };
}

function judgeAll(
  judge: Judge,
  modules: readonly Module[],
  listing: Listing,
  { memory, onProgress }: UnitOptions,
): void {
  const total = modules.length;
  modules.forEach(({ sites }, done) => {
    onProgress?.({ stage: 'checking', done: done >> 1, total });
    for (const site of sites) judge.prepare(site);
  });
  const hunts = memory && judge.recall(memory.load());
  modules.forEach((module, done) => {
    onProgress?.({ stage: 'checking', done: (total + done) >> 1, total });
    listing.addDereferences(judge, module);
  });
  if (hunts) memory?.save(hunts.save());
}
