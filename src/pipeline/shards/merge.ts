import { UsageError } from '../../project/usage-error.ts';
import { sifted } from '../adoption/sift.ts';
import type { CheckResult } from '../check-result.ts';
import { joinParts, type Part, partOf, resultOf, tallyOf, VERDICTS } from '../units/part.ts';
import { readReport, type ShardReport } from './read-report.ts';

interface Named {
  readonly name: string;
  readonly report: ShardReport;
}

const MOST_NAMED = 5;

/** The result of the whole run. Throws a `UsageError` unless these are its shards, each of them once. */
export function merge(files: readonly { readonly name: string; readonly text: string }[]): CheckResult {
  const shards = files.map(({ name, text }) => ({ name, report: readReport(name, text) }));
  const [first] = shards;
  if (!first) throw new UsageError('there are no reports to merge');
  for (const other of shards) requireSameRun(first, other);
  requireEachOnce(shards, first.report.shard.count);
  return sifted(resultOf(joinParts(shards.map(({ report }) => partIn(report)))), first.report.shard.all);
}

function requireSameRun(first: Named, other: Named): void {
  const [a, b] = [first.report.shard, other.report.shard];
  const both = `${first.name} and ${other.name}`;
  if (a.count !== b.count) {
    throw new UsageError(`${both} are shards of different runs: ${a.index}/${a.count} and ${b.index}/${b.count}`);
  }
  if (a.tool !== b.tool) throw new UsageError(`${both} were written by different builds of nullius`);
  if (a.inputs !== b.inputs) {
    throw new UsageError(
      `${both} are shards of different runs: the sources, the configuration, the paths or the flags differ`,
    );
  }
}

function requireEachOnce(shards: readonly Named[], count: number): void {
  const names = new Map<number, string>();
  for (const { name, report } of shards) {
    const { index } = report.shard;
    if (names.has(index))
      throw new UsageError(`shard ${index}/${count} is given twice: ${names.get(index)} and ${name}`);
    names.set(index, name);
  }
  const absent = count - names.size;
  if (absent === 0) return;
  const missing: string[] = [];
  for (let index = 1; missing.length < Math.min(absent, MOST_NAMED); index++) {
    if (!names.has(index)) missing.push(`${index}/${count}`);
  }
  const rest = absent > MOST_NAMED ? ` and ${absent - MOST_NAMED} more` : '';
  throw new UsageError(
    absent === 1 ? `shard ${missing[0]} is missing` : `shards ${missing.join(', ')}${rest} are missing`,
  );
}

function partIn(report: ShardReport): Part {
  const { contested } = report.shard;
  const [settled, counted] = [{ ...report.summary }, tallyOf(contested)];
  for (const key of ['files', ...VERDICTS] as const) settled[key] -= counted[key];
  return { ...partOf(report), settled, contested };
}
