import { existsSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { append, cached } from '../../ir/collections.ts';
import type { Module, Site } from '../../ir/program.ts';
import { isInstalledUnder } from '../../project/exclusions.ts';
import { isComponent, isSource } from '../../project/file-kinds.ts';
import { loadWithSiblings } from '../../project/load.ts';
import type { Project } from '../../project/project.ts';
import { Units } from '../../project/units.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { Finding } from '../../rules/finding.ts';
import { Locations } from '../../rules/locations.ts';
import { Judge } from '../../rules/null-dereference/judge.ts';
import { findingOf, notesOf, sitesOf } from '../../rules/null-dereference/rule.ts';
import { analyse, type Lowered, lowerLoaded, type ProjectOptions } from '../analyse.ts';
import { claimOf } from './claims.ts';
import { readCompilerOutput } from './compiler-output.ts';
import {
  blocked,
  isAboutValue,
  type Match,
  matchOf,
  type Meanings,
  meaningsOf,
  type NullError,
  probesFor,
  unmatched,
} from './match.ts';
import { decide, summarise } from './outcome.ts';
import type { TriageResult } from './result.ts';

type Options = Omit<ProjectOptions, 'paths'>;

interface Judged {
  readonly match: Match;
  readonly findings: readonly Finding[];
}

/** Sorts the null errors in the output of `tsc`. It judges the values that they may mean, and no others. */
export function triage(output: string, options: Options = {}): TriageResult {
  const cwd = realpathSync(options.cwd ?? process.cwd());
  const all = readCompilerOutput(output);
  const errors = all.flatMap((error) => {
    const claim = claimOf(error);
    return claim ? [{ ...error, claim }] : [];
  });
  requireFiles(errors, cwd);
  // With nothing but "is possibly null", the output may have been through `grep`.
  const isWhole = all.length > errors.filter(({ claim }) => claim === 'named' || claim === 'unnamed').length;
  const judged = judgeFiles(bySource(errors.filter(isAboutValue), cwd), isWhole, { ...options, cwd });
  const locations = new Locations(cwd);
  const triaged = errors.map((error) => {
    const { line, column, code, message } = error;
    const path = resolve(cwd, error.file);
    const { match, findings } = judged.get(error) ?? { match: withoutSource(error, path), findings: [] };
    return { file: locations.nameOf(path), line, column, code, message, ...decide(match, findings) };
  });
  return summarise(triaged, all.length - errors.length);
}

function requireFiles(errors: readonly NullError[], cwd: string): void {
  const [first] = errors;
  if (!first || errors.some(({ file }) => existsSync(resolve(cwd, file)))) return;
  throw new UsageError(
    `the files that the errors name, such as ${first.file}, do not exist from this folder; run nullius where tsc ran`,
  );
}

/** By real path, for the files that can be analysed. */
function bySource(errors: readonly NullError[], cwd: string): Map<string, NullError[]> {
  const sources = new Map<string, NullError[]>();
  for (const error of errors) {
    const written = resolve(cwd, error.file);
    if (!existsSync(written) || !statSync(written).isFile()) continue;
    const path = realpathSync.native(written);
    if (isSource(path) && !isComponent(path) && !isInstalledUnder(cwd, path)) append(sources, path, error);
  }
  return sources;
}

function withoutSource(error: NullError, path: string): Match {
  if (!existsSync(path)) return blocked('missing-file');
  return isAboutValue(error) ? blocked('not-read') : unmatched(error);
}

function judgeFiles(
  sources: ReadonlyMap<string, readonly NullError[]>,
  isWhole: boolean,
  options: Options & { readonly cwd: string },
): Map<NullError, Judged> {
  const judged = new Map<NullError, Judged>();
  if (sources.size === 0) return judged;
  const byPath = new Map<string, Meanings>();
  const lowered = lowerLoaded(projectAround([...sources.keys()], options.cwd), options, ({ path, text }, syntax) => {
    const errors = sources.get(path);
    return errors ? probesFor(cached(byPath, path, () => meaningsOf(errors, text, syntax, isWhole))) : [];
  });
  const engine = analyse(lowered, options);
  const matched = lowered.reported.map((module) => {
    const [meanings, errors = []] = [byPath.get(module.path), sources.get(module.path)];
    return {
      module,
      matches: meanings ? errors.map((error) => ({ error, match: matchOf(error, meanings, module) })) : [],
    };
  });
  const judge = new Judge(
    engine,
    matched.flatMap(({ matches }) => matches.flatMap(({ match }) => match.sites)),
  );
  matched.forEach(({ module, matches }, done) => {
    options.onProgress?.({ stage: 'checking', done, total: matched.length });
    const findingsAt = findingsIn(module, judge, lowered);
    for (const { error, match } of matches) judged.set(error, { match, findings: findingsAt(match.sites) });
  });
  return judged;
}

/** The files with their packages, and the packages of the workspace that import these, as one program. */
function projectAround(paths: readonly string[], cwd: string): Project {
  const units = new Units(loadWithSiblings({ cwd, paths }));
  return units.projectOf(units.of(new Set(units.wanted.flatMap(({ packages }) => [...packages]))));
}

/** Errors that begin at one column share their sites, and each is searched once. */
function findingsIn(module: Module, judge: Judge, { locations }: Lowered): (sites: readonly Site[]) => Finding[] {
  const all = sitesOf(module);
  const known = new Map<Site, Finding>();
  return (sites) =>
    all
      .filter(({ site }) => sites.includes(site))
      .map((described) =>
        cached(known, described.site, () => {
          const judgement = judge.judge(described.site);
          return findingOf(described, judgement, notesOf(judge.engine, described.site, judgement, false), locations);
        }),
      );
}
