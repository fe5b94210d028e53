import type { Finding, TraceStep } from '../rules/finding.ts';
import { frameOf } from './frame.ts';
import type { Page } from './page.ts';
import type { Paint } from './style.ts';
import { visible } from './visible.ts';
import { columnsOf } from './width.ts';
import { placeOf } from './words.ts';

export function headingOf(finding: Finding, paint: Paint): string {
  return `${paint(finding.verdict, finding.verdict)}  ${finding.rule}  ${paint('strong', placeOf(finding))}`;
}

/** All that stands under a finding's heading: the message, the steps, the code and the hint. */
export function detailOf(finding: Finding, page: Page): string[] {
  return [
    visible(finding.message),
    '',
    ...stepsOf(finding.trace, page.paint),
    ...frameOf(finding, page),
    ...(finding.hint === undefined ? [] : [`  ${visible(finding.hint)}`]),
  ];
}

export function stepsOf(trace: readonly TraceStep[], paint: Paint): string[] {
  const steps = trace.map(({ file, line, note }) => ({ place: `${visible(file)}:${line}`, note: visible(note) }));
  const widest = Math.max(0, ...steps.map(({ place }) => columnsOf(place)));
  return steps.map(({ place, note }, index) => {
    const number = String(index + 1).padStart(String(steps.length).length);
    return `  ${number}. ${paint('faint', place)}${' '.repeat(widest - columnsOf(place))}   ${note}`;
  });
}
