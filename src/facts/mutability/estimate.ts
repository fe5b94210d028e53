/** Analyses every function under one estimate, until no summary grows. */
import { append, cached } from '../../ir/collections.ts';
import type { Fn } from '../../ir/program.ts';
import type { Families, Family } from './families.ts';
import { type Findings, Frame } from './frame.ts';
import { type Estimate, TooLarge } from './heap.ts';
import { analyseBody } from './instructions.ts';
import type { Setting, Survey } from './setting.ts';
import { summarise, Summary } from './summary.ts';

export interface Estimated {
  readonly found: ReadonlyMap<Fn, Findings>;
  readonly families: readonly Family[];
}

export function estimateAll(survey: Survey, estimate: Estimate): Estimated {
  const summaries = new Summaries(survey.families);
  const setting: Setting = { ...survey, estimate, summaryOf: (callee, caller) => summaries.read(callee, caller) };
  const found = new Map<Fn, Findings>();
  const abandoned = new Set<Fn>();
  // Inner functions first, since those around them depend on them.
  const pending = new Set(survey.facts.program.functions.filter(({ kind }) => kind !== 'module').reverse());
  for (const fn of pending) {
    pending.delete(fn);
    const frame = new Frame(setting, fn);
    found.set(fn, frame.findings);
    const stale = summaries.update(fn, (summary) => analyse(frame, summary) || abandoned.add(fn));
    for (const caller of stale) if (!abandoned.has(caller)) pending.add(caller);
  }
  return { found, families: summaries.familiesInUse };
}

class Summaries {
  readonly familiesInUse: Family[] = [];
  private readonly known = new Map<Fn | Family, Summary>();
  private readonly callers = new Map<Fn | Family, Set<Fn>>();
  private readonly memberships = new Map<Fn, Family[]>();

  constructor(private readonly families: Families) {}

  read(callee: Fn | Family, caller: Fn): Summary {
    cached(this.callers, callee, () => new Set()).add(caller);
    return this.of(callee);
  }

  /** Gives the callers that must be analysed again. */
  update(fn: Fn, extend: (summary: Summary) => unknown): Fn[] {
    const summary = this.of(fn);
    const [size, links] = [summary.size, summary.links.length];
    extend(summary);
    if (summary.size === size) return [];
    const grown = (this.memberships.get(fn) ?? []).filter((family) => {
      const joint = this.of(family);
      const before = joint.size;
      this.families.merge(family, fn, summary, links, joint);
      return joint.size > before;
    });
    return [fn, ...grown].flatMap((callee) => [...(this.callers.get(callee) ?? [])]);
  }

  private of(callee: Fn | Family): Summary {
    return cached(this.known, callee, () => ('members' in callee ? this.join(callee) : new Summary()));
  }

  private join(family: Family): Summary {
    const joint = new Summary();
    this.familiesInUse.push(family);
    for (const member of family.members) {
      append(this.memberships, member, family);
      this.families.merge(family, member, this.of(member), 0, joint);
    }
    return joint;
  }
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
