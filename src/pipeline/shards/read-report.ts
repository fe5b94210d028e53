/** Reads the JSON report of a shard, which may have been cut short, mixed up or edited on its way. */
import { isSource } from '../../project/file-kinds.ts';
import { asObject, isObject, parseJson } from '../../project/json.ts';
import { count, listOf, optional, shape, type Test, text } from '../../project/shapes.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { CheckResult, ShardInfo } from '../check-result.ts';
import { VERDICTS } from '../units/part.ts';

export type ShardReport = CheckResult & { readonly shard: ShardInfo };

const verdict: Test = (value) => VERDICTS.some((known) => known === value);
const fingerprint: Test = (value) => typeof value === 'string' && /^[0-9a-f]+$/.test(value);

function tableOf(isKey: (key: string) => boolean, test: Test): Test {
  return (value) => isObject(value) && Object.entries(value).every(([key, item]) => isKey(key) && test(item));
}

const POINT = { line: count, column: count };
const LOCATION = { file: text, ...POINT };

const FIELDS: Record<string, Test> = {
  version: (value) => value === 1,
  summary: shape(Object.fromEntries(['files', ...VERDICTS].map((key) => [key, count]))),
  findings: listOf(
    shape({
      ...LOCATION,
      rule: text,
      verdict,
      expression: text,
      range: shape({ start: shape(POINT), end: shape(POINT) }),
      property: optional(text),
      message: text,
      reason: text,
      cause: optional(shape(LOCATION)),
      hint: optional(text),
      fingerprint,
      suppressed: optional(shape({ by: (by) => by === 'comment' || by === 'baseline', reason: optional(text) })),
      trace: listOf(shape({ ...LOCATION, note: text })),
    }),
  ),
  skipped: listOf(shape({ file: text, reason: text })),
  warnings: optional(listOf(text)),
  notices: optional(
    listOf(shape({ ...LOCATION, message: text, covers: optional(shape({ rule: text, line: count })) })),
  ),
  shard: (value) => {
    const isWhole = shape({
      index: count,
      count,
      tool: text,
      inputs: text,
      all: (all) => typeof all === 'boolean',
      contested: tableOf(isSource, tableOf(fingerprint, verdict)),
    });
    const { index, count: shards } = asObject(value);
    return isWhole(value) && Number(index) >= 1 && Number(index) <= Number(shards);
  },
};

export function readReport(name: string, content: string): ShardReport {
  const json = parseJson(content);
  if (!json) throw new UsageError(`${name} is not a JSON report; write it with \`check --shard i/n --format json\``);
  if (json.shard === undefined)
    throw new UsageError(`${name} is not the report of a shard; write it with \`check --shard i/n\``);
  const wrong = Object.entries(FIELDS).find(([key, test]) => !test(json[key]));
  if (wrong) throw new UsageError(`${name}: \`${wrong[0]}\` is not as nullius writes it`);
  return json as unknown as ShardReport;
}
