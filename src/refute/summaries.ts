/**
 * The summary table (section 3): for a function and a disjunct at its exit, the disjuncts at its entry.
 *
 * Summaries are shared between queries, yet no verdict depends on the order of queries: a summary has a budget of its
 * own, and costs whoever uses it the same whether it was in the table or not.
 */
import type { Footprint } from '../facts/recall/footprints.ts';
import { cached } from '../ir/collections.ts';
import { exitsOf, type Fn } from '../ir/program.ts';
import { type Context, contextOf } from './context.ts';
import { passReturn } from './edges.ts';
import { type Disjunct, inexact, keyOf, LOST } from './formula.ts';
import { addDisjunct, reduced } from './join.ts';
import { walk } from './walk.ts';

const STEPS = 600;
/** A user pays for this share of the steps that a summary took. */
const SHARE = 2;
const MOST_ENTRIES = 8;
const MOST_ROUNDS = 6;

const NOTHING: Footprint = new Set();

interface Summary {
  /** Undefined where the budget ran out. */
  readonly entries: readonly Disjunct[] | undefined;
  readonly cost: number;
  /** The keys that it looked up, at any depth, among the functions that can call it back. */
  readonly asked: ReadonlySet<string> | undefined;
  readonly footprint: Footprint | undefined;
}

/** A summary that is being computed. */
interface Pending {
  readonly fn: Fn;
  readonly key: string;
  asked: Set<string> | undefined;
  /** What recursive calls take it to be. */
  entries: readonly Disjunct[];
  wasUsed: boolean;
  /** The lowest place on the stack whose unfinished summary this one rests on. */
  restsOn: number;
}

export class Summaries {
  /** By key and depth. */
  private readonly table = new Map<string, (Summary | undefined)[]>();
  private readonly stack: Pending[] = [];

  of(cx: Context, fn: Fn, exit: Disjunct, depth: number): readonly Disjunct[] | undefined {
    if (!exit.root || exit.predicates.length === 0 || cx.mode === 'hunt') return this.lookUp(cx, fn, exit, depth);
    // A weaker disjunct with the same root is shared by more queries. Its summary will do where it leaves nothing to
    // refute, and where the stronger one's is out of reach.
    const weaker = this.lookUp(cx, fn, exit.given([]), depth);
    if (weaker?.length === 0) return weaker;
    return this.lookUp(cx, fn, exit, depth) ?? weaker;
  }

  private lookUp(cx: Context, fn: Fn, exit: Disjunct, depth: number): readonly Disjunct[] | undefined {
    const key = `${fn.id} ${cx.mode} ${keyOf(exit)}`;
    const summary = this.unfinished(key) ?? this.finished(key, depth) ?? this.compute(cx, fn, exit, key, depth);
    const caller = this.stack.at(-1);
    if (caller && cx.facts.effects.areRecursive(caller.fn, fn)) {
      (caller.asked ??= new Set()).add(key);
      for (const inner of summary.asked ?? []) caller.asked.add(inner);
    }
    cx.facts.footprints.include(summary.footprint);
    cx.steps -= summary.cost;
    return summary.entries;
  }

  private unfinished(key: string): Summary | undefined {
    const running = this.stack.findIndex((pending) => pending.key === key);
    const pending = running < 0 ? undefined : this.stack[running];
    if (!pending) return undefined;
    pending.wasUsed = true;
    for (const above of this.stack.slice(running + 1)) above.restsOn = Math.min(above.restsOn, running);
    return { entries: pending.entries, cost: 0, asked: undefined, footprint: NOTHING };
  }

  /** One that has asked for what is now being computed would come out otherwise, were it not in the table. */
  private finished(key: string, depth: number): Summary | undefined {
    const summary = this.table.get(key)?.[depth];
    const asked = summary?.asked;
    return asked && this.stack.some((pending) => asked.has(pending.key)) ? undefined : summary;
  }

  /** Recursive calls first take the summary to be false, and it is computed again until it stays the same (section 3.1). */
  private compute(outer: Context, fn: Fn, exit: Disjunct, key: string, depth: number): Summary {
    const cx = contextOf(outer, { mode: outer.mode, isInCallee: true, depth: depth - 1, steps: STEPS });
    const pending: Pending = { fn, key, asked: undefined, entries: [], wasUsed: false, restsOn: this.stack.length };
    const { footprints } = cx.facts;
    const footprint = footprints.isRecording ? new Set([footprints.sightOf('body', fn, 0)]) : undefined;
    this.stack.push(pending);
    let entries: readonly Disjunct[] | undefined;
    for (let round = 0; round < MOST_ROUNDS && !entries && cx.steps > 0; round++) {
      const found = footprints.during(footprint, () => walkBody(cx, fn, exit));
      if (!found) break;
      const all = [...pending.entries];
      const hasGrown = found.filter((entry) => addDisjunct(all, entry)).length > 0;
      pending.entries = all;
      if (!hasGrown || !pending.wasUsed) entries = reduced(all, MOST_ENTRIES, cx.mode);
    }
    this.stack.pop();
    const cost = STEPS - cx.steps;
    // One that rests on an unfinished summary holds only for this round of it, and is paid for in full.
    if (pending.restsOn < this.stack.length) return { entries, cost, asked: pending.asked, footprint };
    const summary = { entries, cost: Math.ceil(cost / SHARE), asked: pending.asked, footprint };
    cached(this.table, key, (): Summary[] => [])[depth] = summary;
    return summary;
  }
}

function walkBody(cx: Context, fn: Fn, exit: Disjunct): Disjunct[] | undefined {
  const starts = exitsOf(fn).flatMap((block) => {
    const { end } = block;
    return end.op === 'return'
      ? passReturn(cx, exit, fn, end).map((d) => ({ block, index: block.instrs.length, d }))
      : [];
  });
  const entries: Disjunct[] = [];
  const arrive = (d: Disjunct): void => void addDisjunct(entries, d);
  // A hunt that has found its source need not see all the way to the entry.
  const abandon = (d: Disjunct): void =>
    cx.mode === 'hunt' && d.cause && d.doubts !== LOST ? arrive(inexact(d.given([]))) : undefined;
  const isDone = walk(cx, starts, { arrive, abandon, isWanted: () => true });
  return isDone || (cx.mode === 'hunt' && entries.length > 0) ? entries : undefined;
}
