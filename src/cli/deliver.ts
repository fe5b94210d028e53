import { join } from 'node:path';
import { kindOf } from '../project/file-system.ts';
import { ancestors, slashed } from '../project/paths.ts';
import { formatJson } from '../report/json.ts';
import type { Page } from '../report/page.ts';
import { sourcesIn } from '../report/sources.ts';
import { coloured, plain } from '../report/style.ts';
import type { CheckResult } from '../rules/finding.ts';
import { writeOutputFile } from './output-file.ts';
import { print, tell } from './streams.ts';
import { usesColour } from './terminal.ts';
import { ownVersion } from './version.ts';

export interface ReportFlags {
  readonly format: 'text' | 'json' | 'sarif' | 'github' | 'html';
  readonly output?: string;
}

type Layout = 'formatCheck' | 'formatExplanation';

const PAGE_WIDTH = 120;

export async function deliverReport(result: CheckResult, layout: Layout, flags: ReportFlags): Promise<void> {
  for (const warning of result.warnings ?? []) tell(warning);
  return deliver(await formatted(result, layout, flags), flags);
}

/** Each format is loaded only when asked for. Text, for one, needs Unicode tables that JSON can do without. */
async function formatted(result: CheckResult, layout: Layout, flags: ReportFlags): Promise<string> {
  switch (flags.format) {
    case 'json':
      return formatJson(result);
    case 'text':
      return (await import('../report/text.ts'))[layout](result, pageFor(flags));
    case 'html':
      return (await import('../report/html/document.ts')).formatHtml(result, sourcesIn(process.cwd()));
    case 'sarif':
      return (await import('../report/sarif.ts')).formatSarif(result, {
        prefix: placeInRepository(),
        version: ownVersion(),
      });
    case 'github':
      return (await import('../report/github.ts')).formatGithub(result, placeInRepository());
  }
}

/** The way from the root of the repository to the current folder. Services name files from there. */
function placeInRepository(): string {
  const cwd = process.cwd();
  return slashed(ancestors(cwd).find((folder) => kindOf(join(folder, '.git'))) ?? cwd, cwd);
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
