/** The quick fix that ignores a report. */
import { type CodeAction, CodeActionKind, type Position, type Range, type TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { nodesBelow } from '../frontend/components/tree.ts';
import { parse } from '../frontend/parse.ts';
import { byPosition, positionOf, rangeOf, reportOf, type Where } from './diagnostics.ts';
import type { OpenFile } from './open-file.ts';

const REASON = 'TODO say why this cannot happen';
/** A line that begins inside one of these is text, and a comment there would be too. */
const TEXTS = new Set(['TemplateLiteral', 'Literal', 'JSXElement', 'JSXFragment']);

export function quickFixesIn(file: OpenFile, range: Range, where: Where): CodeAction[] {
  const touched = file.reports.filter((report) => {
    const { start, end } = rangeOf(report, where);
    return byPosition(start, range.end) <= 0 && byPosition(range.start, end) <= 0;
  });
  const byLine = new Map(touched.map((report) => [`${report.item.rule} ${report.item.line}`, report]));
  return [...byLine.values()].map((report) => {
    const { item, seen } = report;
    const edit = commentAt(file, positionOf(item, seen, where), `nullius-ignore ${item.rule}: ${REASON}`);
    return {
      title: `Ignore ${item.rule} on this line`,
      kind: CodeActionKind.QuickFix,
      diagnostics: [reportOf(report, where)],
      edit: { changes: { [file.uri]: [edit] } },
    };
  });
}

function commentAt({ path, latest: { text } }: OpenFile, place: Position, words: string): TextEdit {
  const lineStart = { line: place.line, character: 0 };
  const offset = TextDocument.create('', '', 0, text).offsetAt(lineStart);
  // In a component, the line may begin in the markup.
  const opensScript = /<script\b/.test(text.slice(offset, offset + place.character));
  if (opensScript || !beginsInCode(path, text, offset))
    return { range: { start: place, end: place }, newText: `/* ${words} */ ` };
  const [indent] = /^[ \t]*/.exec(text.slice(offset)) ?? [''];
  return {
    range: { start: lineStart, end: lineStart },
    newText: `${indent}// ${words}${text.includes('\r\n') ? '\r\n' : '\n'}`,
  };
}

function beginsInCode(path: string, text: string, offset: number): boolean {
  const syntax = parse({ path, text, format: 'unknown' });
  if (!('program' in syntax)) return false;
  const isAround = ({ start, end }: { start: number; end: number }): boolean => start < offset && offset < end;
  // The tree of a component is not in the order of its text, so no way leads down by position.
  const [innermost] = nodesBelow(syntax.program)
    .filter((node) => isAround(node) && node.type !== 'JSXText' && node.type !== 'TemplateElement')
    .sort((a, b) => a.end - a.start - (b.end - b.start));
  return !syntax.comments.some(isAround) && !TEXTS.has(innermost?.type ?? '');
}
