/** Explains the dereference under the cursor. It is plain text, so that the user's code in it is no markup. */
import { type Hover, MarkupKind, type Position, type Range } from 'vscode-languageserver';
import { visible } from '../report/visible.ts';
import type { Finding } from '../rules/finding.ts';
import { byPosition, positionOf, rangeOf, type Where } from './diagnostics.ts';
import type { OpenFile } from './open-file.ts';

export function hoverAt(file: OpenFile, position: Position, where: Where): Hover | null {
  if (!file.checked) return null;
  const { findings, seen } = file.checked;
  const under = findings
    .map((item) => ({ item, range: rangeOf({ item, seen }, where), name: positionOf(item, seen, where) }))
    .filter(({ range }) => holds(range, position));
  // On a name, its own access; further left, the access that follows.
  const onName = under.filter(({ name }) => byPosition(name, position) <= 0).sort((a, b) => byPosition(b.name, a.name));
  const chosen = onName[0] ?? under.sort((a, b) => byPosition(a.name, b.name))[0];
  if (!chosen) return null;
  const alike = under.filter(({ name }) => byPosition(name, chosen.name) === 0);
  const age = file.isChecked ? [] : ['This is about the last text that had no syntax error.'];
  const value = [...alike.map(({ item }) => explanationOf(item)), ...age].join('\n\n');
  return { contents: { kind: MarkupKind.PlainText, value }, range: chosen.range };
}

const holds = ({ start, end }: Range, position: Position): boolean =>
  byPosition(start, position) <= 0 && byPosition(position, end) < 0;

function explanationOf({ verdict, reason, message, trace, hint, suppressed }: Finding): string {
  return [
    `nullius: ${verdict} (${reason})${suppressed ? `, suppressed by ${suppressed.by}` : ''}`,
    message,
    ...trace.map(({ file, line, note }, index) => `${index + 1}. ${file}:${line}  ${note}`),
    ...(hint === undefined ? [] : [hint]),
  ]
    .map(visible)
    .join('\n');
}
