/** Workflow commands, which GitHub Actions turns into annotations on the lines of a pull request. */
import { posix } from 'node:path';
import type { CheckResult } from '../pipeline/check-result.ts';
import type { Finding } from '../rules/finding.ts';
import { groupByCause } from './causes.ts';
import { outcomeOf, suppressedOf } from './summary.ts';
import { isReport } from './verdicts.ts';
import { visible } from './visible.ts';

type Properties = Readonly<Record<string, string | number>>;

/** `prefix` leads from the root of the repository to the current folder. GitHub shows only ten of a level, so the best come first. */
export function formatGithub(result: CheckResult, prefix: string): string {
  const named = (file: string): string => posix.join(prefix, file);
  const reports = groupByCause(result.findings.filter(isReport)).flatMap(({ first, others }) => [first, ...others]);
  const lines = [
    ...reports.map((report) => commandOf('error', propertiesOf(report, named(report.file)), linesOf(report, named))),
    ...(result.notices ?? []).map(({ file, line, column, message }) =>
      commandOf('warning', { file: named(file), line, col: column, title: 'nullius-ignore' }, [message]),
    ),
    ...result.skipped.map(({ file, reason }) =>
      commandOf('warning', { file: named(file), title: 'nullius skipped this file' }, [reason]),
    ),
    ...suppressedOf(result),
    outcomeOf(result),
  ];
  return `${lines.join('\n')}\n`;
}

function propertiesOf({ line, column, verdict, rule }: Finding, file: string): Properties {
  return { file, line, col: column, title: `nullius: ${verdict} ${rule}` };
}

function linesOf({ message, trace, hint }: Finding, named: (file: string) => string): string[] {
  const steps = trace.map(({ file, line, note }, index) => `${index + 1}. ${named(file)}:${line}  ${note}`);
  return [message, ...steps, ...(hint === undefined ? [] : [hint])];
}

function commandOf(level: 'error' | 'warning', properties: Properties, lines: readonly string[]): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${escaped(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
  );
  return `::${level} ${pairs.join()}::${lines.map(escaped).join('%0A')}`;
}

const escaped = (text: string): string => visible(text).replaceAll('%', '%25');
