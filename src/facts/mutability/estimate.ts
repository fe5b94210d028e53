/** Analyses every function under one estimate, until no summary grows. */
import { at, cached } from '../../ir/collections.ts';
import type { Fn } from '../../ir/program.ts';
import { type Findings, Frame } from './frame.ts';
import { type Estimate, TooLarge } from './heap.ts';
import { analyseBody } from './instructions.ts';
import type { Setting, Survey } from './setting.ts';
import { summarise, Summary } from './summary.ts';

export function estimateAll(survey: Survey, estimate: Estimate): Map<Fn, Findings> {
  const { functions } = survey.facts.program;
  const summaries = functions.map(() => new Summary());
  const callers = new Map<Fn, Set<Fn>>();
  const summaryOf = (callee: Fn, caller: Fn): Summary => {
    cached(callers, callee, () => new Set()).add(caller);
    return at(summaries, callee.id);
  };
  const setting: Setting = { ...survey, estimate, summaryOf };
  const found = new Map<Fn, Findings>();
  const abandoned = new Set<Fn>();
  // Inner functions first, since those around them depend on them.
  const pending = new Set(functions.filter(({ kind }) => kind !== 'module').reverse());
  for (const fn of pending) {
    pending.delete(fn);
    const summary = at(summaries, fn.id);
    const before = summary.size;
    const frame = new Frame(setting, fn);
    if (!analyse(frame, summary)) abandoned.add(fn);
    found.set(fn, frame.findings);
    if (summary.size === before) continue;
    for (const caller of callers.get(fn) ?? []) if (!abandoned.has(caller)) pending.add(caller);
  }
  return found;
}

/** Whether it came to an end. */
function analyse(frame: Frame, summary: Summary): boolean {
  const { dynamicAt } = frame.roots;
  if (dynamicAt !== undefined) doubtAll(frame, summary, 'dynamic-code', dynamicAt);
  try {
    analyseBody(frame);
    summarise(frame, summary);
    return true;
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    doubtAll(frame, summary, 'too-large', frame.fn.pos);
    return false;
  }
}

function doubtAll(frame: Frame, summary: Summary, doubt: 'dynamic-code' | 'too-large', pos: number): void {
  if (frame.isUnder) return;
  const parts = Array.from({ length: 2 * frame.roots.count }, (_, part) => part);
  frame.note(parts, doubt, pos);
  for (const part of parts) summary.addResult(part);
}
