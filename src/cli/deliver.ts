import { formatJson } from '../report/json.ts';
import type { Page } from '../report/page.ts';
import { sourcesIn } from '../report/sources.ts';
import { coloured, plain } from '../report/style.ts';
import type { CheckResult } from '../rules/finding.ts';
import { writeOutputFile } from './output-file.ts';
import { print, tell } from './streams.ts';
import { usesColour } from './terminal.ts';

export interface ReportFlags {
  readonly format: 'text' | 'json';
  readonly output?: string;
}

const PAGE_WIDTH = 120;

export async function deliverReport(
  result: CheckResult,
  layout: 'formatCheck' | 'formatExplanation',
  flags: ReportFlags,
): Promise<void> {
  for (const warning of result.warnings ?? []) tell(warning);
  if (flags.format === 'json') return deliver(formatJson(result), flags);
  // Measuring text needs Unicode tables that JSON can do without.
  const layouts = await import('../report/text.ts');
  return deliver(layouts[layout](result, pageFor(flags)), flags);
}

export async function deliver(text: string, { output }: ReportFlags): Promise<void> {
  if (output === undefined) await print(text);
  else writeOutputFile(output, text);
}

export function pageFor({ output }: ReportFlags): Page {
  const sources = sourcesIn(process.cwd());
  if (output !== undefined) return { sources, paint: plain, width: PAGE_WIDTH };
  const paint = usesColour(process.stdout, process.env) ? coloured : plain;
  return { sources, paint, width: process.stdout.columns || PAGE_WIDTH };
}
