/** Findings in the protocol's terms, at the places where their code is now. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag, type Position, type Range } from 'vscode-languageserver';
import { visible } from '../report/visible.ts';
import type { Finding, Location, Notice } from '../rules/finding.ts';
import type { OpenFile, Seen, Sighting } from './open-file.ts';

export const SOURCE = 'nullius';

/** Where a project's findings are. `uriOf` gives the editor's own name for a file that is open. */
export interface Where {
  readonly cwd: string;
  readonly uriOf: (path: string) => string | undefined;
}

export function diagnosticsOf(file: OpenFile, where: Where): Diagnostic[] {
  const { checked } = file;
  // A comment that has just been typed may well be used.
  const notices =
    checked && file.isChecked ? checked.notices.map((item) => noticeOf({ item, seen: checked.seen }, where)) : [];
  return [...file.reports.map((report) => reportOf(report, where)), ...notices];
}

export function positionOf(location: Location, seen: Seen, { cwd }: Where): Position {
  return (
    seen.get(resolve(cwd, location.file))?.positionNow(location) ?? {
      line: location.line - 1,
      character: location.column - 1,
    }
  );
}

/** From the value to the end of its property, in whichever order a destructuring has them. */
export function rangeOf({ item, seen }: Sighting<Finding>, where: Where): Range {
  const { file, line, column, range, property, access } = item;
  const name = { line, column: column + (access === 'other' ? 0 : (property?.length ?? 1)) };
  const points = access === 'destructure' ? [{ line, column }, name] : [range.start, range.end, name];
  const positions = points.map((point) => positionOf({ file, ...point }, seen, where)).sort(byPosition);
  return { start: positions[0] as Position, end: positions.at(-1) as Position };
}

export const byPosition = (a: Position, b: Position): number => a.line - b.line || a.character - b.character;

export function reportOf(report: Sighting<Finding>, where: Where): Diagnostic {
  const { item, seen } = report;
  const relatedInformation = item.trace.map((step, index) => {
    const path = resolve(where.cwd, step.file);
    const start = positionOf(step, seen, where);
    const location = { uri: where.uriOf(path) ?? pathToFileURL(path).href, range: { start, end: start } };
    return { location, message: `${index + 1}. ${visible(step.note)}` };
  });
  return {
    range: rangeOf(report, where),
    severity: DiagnosticSeverity.Warning,
    source: SOURCE,
    code: item.rule,
    message: visible(item.hint === undefined ? item.message : `${item.message} ${item.hint}`),
    relatedInformation,
  };
}

function noticeOf({ item, seen }: Sighting<Notice>, where: Where): Diagnostic {
  const start = positionOf(item, seen, where);
  return {
    range: { start, end: { line: start.line, character: start.character + '// nullius-ignore'.length } },
    severity: DiagnosticSeverity.Information,
    source: SOURCE,
    code: 'nullius-ignore',
    message: visible(item.message),
    tags: [DiagnosticTag.Unnecessary],
  };
}
