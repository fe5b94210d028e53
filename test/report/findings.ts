import type { Page } from '../../src/report/page.ts';
import { plain } from '../../src/report/style.ts';
import type { CheckResult, Finding } from '../../src/rules/finding.ts';

/** A page with one source, and a report on it. `«` and `»` enclose the value, and `‸` stands before the property. */
export function marked(source: string, width = 120): { finding: Finding; page: Page } {
  const unmarked = (text: string): string[] => text.replace(/[«»‸]/g, '').split('\n');
  const pointAt = (mark: string): { line: number; column: number } => {
    const lines = unmarked(source.slice(0, source.indexOf(mark)));
    return { line: lines.length, column: (lines.at(-1) ?? '').length + 1 };
  };
  const finding: Finding = {
    rule: 'null-dereference',
    verdict: 'likely',
    file: 'a.js',
    ...pointAt('‸'),
    access: 'member',
    expression: 'user',
    range: { start: pointAt('«'), end: pointAt('»') },
    property: 'name',
    message: '`user` can be null here.',
    reason: 'null-literal',
    value: 'null',
    fingerprint: '0',
    trace: [],
  };
  return { finding, page: { paint: plain, sources: () => unmarked(source), width } };
}

export function resultOf(findings: Finding[], skipped: CheckResult['skipped'] = []): CheckResult {
  const summary = { files: 1, safe: 0, assumed: 0, unproven: 0, likely: 0, confirmed: 0 };
  for (const { verdict } of findings) summary[verdict]++;
  return { version: 1, summary, findings, skipped };
}
