import type { CheckResult, Finding } from '../rules/finding.ts';
import { type Cause, groupByCause } from './causes.ts';
import { detailOf, headingOf } from './detail.ts';
import { joinBlocks, type Page } from './page.ts';
import type { Paint } from './style.ts';
import { noticesOf, outcomeOf, runOf, skippedOf, suppressedOf, tallyOf } from './summary.ts';
import { isReport } from './verdicts.ts';
import { visible } from './visible.ts';
import { counted, placeOf } from './words.ts';

const NAMELESS_ACCESSES = { member: '[…]', destructure: '[…]', call: '[call]', iterate: '[iterate]', other: '[use]' };

/** What matters most comes last, where it is still on the screen when the output ends. */
export function formatCheck(result: CheckResult, page: Page): string {
  const others = result.findings.filter((finding) => !isReport(finding));
  return joinBlocks([
    others.map((finding) => oneLineOf(finding, page.paint)),
    ...groupByCause(result.findings.filter(isReport)).map((cause) => reportOf(cause, page)),
    noticesOf(result, page.paint),
    skippedOf(result, page.paint),
    [
      ...tallyOf(result, page.paint),
      ...runOf(result, page.paint),
      ...suppressedOf(result),
      ...adviceOf(result, others.length > 0, page.paint),
    ],
    [page.paint(result.findings.some(isReport) ? 'likely' : 'strong', outcomeOf(result))],
  ]);
}

export function formatExplanation(result: CheckResult, page: Page): string {
  const places = result.findings.map((finding) => [
    `${headingOf(finding, page.paint)}  ${page.paint('faint', `(${finding.reason})`)}`,
    ...detailOf(finding, page),
  ]);
  return joinBlocks([...places, skippedOf(result, page.paint)]);
}

function reportOf({ first, others }: Cause, page: Page): string[] {
  const lines = [headingOf(first, page.paint) + evidenceOf(first, page.paint), ...detailOf(first, page)];
  if (others.length === 0) return lines;
  const places = others.map(
    (other) => `    ${page.paint('strong', placeOf(other))}  ${visible(other.message)}${evidenceOf(other, page.paint)}`,
  );
  return [...lines, '  With the same cause:', ...places];
}

function oneLineOf(finding: Finding, paint: Paint): string {
  const verdict = paint(finding.verdict, finding.verdict.padEnd('unproven'.length));
  const reason = finding.rule === 'null-dereference' ? finding.reason : finding.rule;
  const why = finding.suppressed ? `(${reason}; suppressed by ${finding.suppressed.by})` : `(${reason})`;
  return `${verdict}  ${placeOf(finding)}  ${visible(accessOf(finding))}  ${paint('faint', why)}${evidenceOf(finding, paint)}`;
}

/** Not written as code, since the expression has lost its parentheses and may be a pattern. */
function accessOf({ rule, access, expression, property }: Finding): string {
  if (rule !== 'null-dereference') return expression;
  return `${expression} → ${property ?? NAMELESS_ACCESSES[access]}`;
}

/** The trace of a confirmed finding says what the run showed. */
function evidenceOf({ evidence, counts }: Finding, paint: Paint): string {
  if (evidence === 'not-reached') return paint('faint', '  not reached in the run');
  return evidence === 'exercised' && counts ? paint('faint', `  run ${counted(counts.runs, 'time')} with no clue`) : '';
}

function adviceOf({ summary }: CheckResult, listsAll: boolean, paint: Paint): string[] {
  if (summary.assumed + summary.unproven === 0) return [];
  const list = listsAll ? '' : '`--all` lists every verdict; ';
  return [paint('faint', `${list}\`nullius explain file:line\` says why.`)];
}
