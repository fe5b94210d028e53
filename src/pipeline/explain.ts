import { loadWithSiblings } from '../project/load.ts';
import { realFolder } from '../project/real-folder.ts';
import { Units } from '../project/units.ts';
import { UsageError } from '../project/usage-error.ts';
import type { CheckResult, Location } from '../rules/finding.ts';
import type { Locations } from '../rules/locations.ts';
import { Judge } from '../rules/null-dereference/judge.ts';
import { type Described, findingOf, notesOf, sitesOf } from '../rules/null-dereference/rule.ts';
import { otherFindings } from '../rules/other-rules.ts';
import { analyse, type Lowered, lowerLoaded, type ProjectOptions } from './analyse.ts';
import { emptySummary, warningsOf } from './summary.ts';
import { contestedPartOf, joinParts, resultOf } from './units/part.ts';

type Options = Omit<ProjectOptions, 'paths'>;

export type Target = Omit<Location, 'column'> & { readonly column?: number };

/** Judges the dereferences of one line, or the one at a column, and no others. */
export function explain(target: Target, options: Options = {}): CheckResult {
  const cwd = realFolder(options.cwd);
  const units = new Units(loadWithSiblings({ cwd, paths: [target.file] }));
  if (units.codebase.survey.namedFolders.length > 0) {
    throw new UsageError(`${target.file} is a folder; explain takes a file`);
  }
  const results = units.wanted.map((unit) =>
    explainIn(lowerLoaded(units.projectOf(unit), { ...options, cwd }), target, options),
  );
  return resultOf(joinParts(results.map((result) => contestedPartOf(result, []))));
}

function explainIn(lowered: Lowered, target: Target, options: Options): CheckResult {
  const { reported, locations, skipped } = lowered;
  const [module] = reported;
  if (!module) {
    const problem = skipped.find(({ file }) => target.file.endsWith(file)) ?? skipped[0];
    throw new UsageError(`${target.file} could not be read: ${problem?.reason}`);
  }
  const sites = sitesAt(sitesOf(module), target, locations);
  const engine = analyse(lowered, options);
  const others = otherFindings(engine, [module], locations).filter(
    ({ line, column }) => line === target.line && (target.column ?? column) === column,
  );
  if (sites.length + others.length === 0)
    throw new UsageError(`there is no dereference on line ${target.line} of ${target.file}`);
  const judge = new Judge(
    engine,
    sites.map(({ site }) => site),
  );
  const summary = emptySummary(1);
  // A callee is shown as `check` lists it, unless there is nothing else to explain.
  const hasOthers = sites.some(({ site }) => site.access !== 'call');
  const findings = sites.flatMap((described) => {
    const judgement = hasOthers ? judge.listed(described.site) : judge.judge(described.site);
    if (!judgement) return [];
    summary[judgement.verdict]++;
    return findingOf(described, judgement, notesOf(engine, described.site, judgement, true), locations);
  });
  for (const { verdict } of others) summary[verdict]++;
  return { version: 1, summary, findings: [...findings, ...others], skipped, ...warningsOf(judge) };
}

function sitesAt(all: readonly Described[], { line, column }: Target, locations: Locations): Described[] {
  const placed = all.map((described) => ({ described, ...locations.of(described.site.module, described.site.pos) }));
  const onLine = placed.filter((place) => place.line === line);
  if (column === undefined) return onLine.map(({ described }) => described);
  // A column in a property's name means that access; one further left means the access that follows.
  const endOf = (place: (typeof onLine)[number]): number => place.column + (place.described.site.property?.length ?? 1);
  const chosen = onLine.find((place) => column < endOf(place)) ?? onLine.at(-1);
  return onLine.filter((place) => place.column === chosen?.column).map(({ described }) => described);
}
