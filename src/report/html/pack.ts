import type { CheckResult, Finding } from '../../rules/finding.ts';
import { groupByCause } from '../causes.ts';
import type { Sources } from '../sources.ts';
import { isReport } from '../verdicts.ts';
import { placeOf } from '../words.ts';
import type { CheckData, Kind, PackedFile, PackedPlace } from './check-data.ts';
import { ownFileTest } from './own-files.ts';

/** Numbers its values in the order in which they first come. */
class Table<Value> {
  readonly values: Value[] = [];
  readonly #indices = new Map<unknown, number>();

  indexOf(value: Value, key: unknown = value): number {
    const index = this.#indices.get(key) ?? this.values.push(value) - 1;
    this.#indices.set(key, index);
    return index;
  }
}

interface Tables {
  readonly paths: Table<string>;
  readonly kinds: Table<Kind>;
  readonly texts: Table<string>;
}

export function pack(result: CheckResult, sources: Sources): CheckData {
  const { summary, findings, skipped, notices = [], run } = result;
  const remarks = notices.map((notice) => `${placeOf(notice)}: ${notice.message}`);
  const tables: Tables = { paths: new Table(), kinds: new Table(), texts: new Table() };
  const places = findings.map((finding) => packPlace(finding, tables));
  const isOwn = ownFileTest(new Set(findings.map(({ file }) => file)));
  return {
    summary,
    skipped,
    warnings: [...(result.warnings ?? []), ...remarks],
    run,
    files: tables.paths.values.map((path) => packFile(path, isOwn(path) ? sources(path) : [])),
    kinds: tables.kinds.values,
    texts: tables.texts.values,
    places,
    causes: causesOf(findings),
  };
}

function packPlace(finding: Finding, { paths, kinds, texts }: Tables): PackedPlace {
  const { rule, verdict, reason, line, value, certainty, evidence, counts } = finding;
  const { start, end } = finding.range;
  return [
    paths.indexOf(finding.file),
    line,
    finding.column,
    kinds.indexOf({ rule, verdict, reason }, `${rule} ${verdict} ${reason}`),
    texts.indexOf(finding.message),
    [start.line - line, start.column, end.line - line, end.column],
    finding.trace.map((step) => [paths.indexOf(step.file), step.line, step.column, texts.indexOf(step.note)]),
    { value, certainty, hint: hintOf(finding), evidence, counts },
  ];
}

function hintOf({ suppressed, hint }: Finding): string | undefined {
  if (!suppressed) return hint;
  return suppressed.by === 'comment'
    ? `A comment ignores it: ${suppressed.reason}`
    : `It is in the baseline. ${hint ?? ''}`;
}

function packFile(path: string, lines: readonly string[]): PackedFile {
  return lines.length === 0 ? { path } : { path, source: lines.join('\n') };
}

function causesOf(findings: readonly Finding[]): number[][] {
  const indices = new Map(findings.map((finding, index) => [finding, index]));
  return groupByCause(findings.filter(isReport)).map(({ first, others }) =>
    [first, ...others].flatMap((report) => indices.get(report) ?? []),
  );
}
