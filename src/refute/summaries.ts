/**
 * The summary table (section 3): for a function and a disjunct at its exit, the disjuncts at its entry.
 *
 * Summaries are shared between queries, yet no verdict depends on the order of queries: a summary has a budget of its
 * own, and costs whoever uses it the same whether it was in the table or not.
 */
import { cached } from '../ir/collections.ts';
import { exitsOf, type Fn } from '../ir/program.ts';
import type { Context } from './context.ts';
import { passReturn } from './edges.ts';
import { type Disjunct, inexact, keyOf } from './formula.ts';
import { addDisjunct, reduced } from './join.ts';
import { walk } from './walk.ts';

const STEPS = 600;
/** A user pays for this share of the steps that a summary took. */
const SHARE = 2;
const MOST_ENTRIES = 8;
const MOST_ROUNDS = 6;

interface Summary {
  /** Undefined where the budget ran out. */
  readonly entries: readonly Disjunct[] | undefined;
  readonly cost: number;
}

/** A summary that is being computed. */
interface Pending {
  readonly key: string;
  /** What recursive calls take it to be. */
  entries: readonly Disjunct[];
  wasUsed: boolean;
  /** The lowest place on the stack whose unfinished summary this one rests on. */
  restsOn: number;
}

export class Summaries {
  private readonly table = new Map<Fn, Map<string, Summary>>();
  private readonly stack: Pending[] = [];

  of(cx: Context, fn: Fn, exit: Disjunct, depth: number): readonly Disjunct[] | undefined {
    if (!exit.root || exit.predicates.length === 0) return this.lookUp(cx, fn, exit, depth);
    // A weaker disjunct with the same root is shared by more queries. Its summary will do where it leaves nothing to
    // refute, and where the stronger one's is out of reach.
    const weaker = this.lookUp(cx, fn, { ...exit, predicates: [] }, depth);
    if (weaker?.length === 0 && cx.mode !== 'hunt') return weaker;
    return this.lookUp(cx, fn, exit, depth) ?? weaker?.map(inexact);
  }

  private lookUp(cx: Context, fn: Fn, exit: Disjunct, depth: number): readonly Disjunct[] | undefined {
    const key = `${fn.id} ${cx.mode} ${keyOf(exit)}`;
    const running = this.stack.findIndex((pending) => pending.key === key);
    const pending = this.stack[running];
    if (pending) {
      pending.wasUsed = true;
      for (const above of this.stack.slice(running + 1)) above.restsOn = Math.min(above.restsOn, running);
      return pending.entries;
    }
    const table = cached(this.table, fn, () => new Map<string, Summary>());
    const summary = table.get(`${depth} ${key}`) ?? this.compute({ ...cx, depth }, fn, exit, key, table);
    cx.steps -= summary.cost;
    return summary.entries;
  }

  /** Recursive calls first take the summary to be false, and it is computed again until it stays the same (section 3.1). */
  private compute(outer: Context, fn: Fn, exit: Disjunct, key: string, table: Map<string, Summary>): Summary {
    const cx = { ...outer, isInCallee: true, depth: outer.depth - 1, steps: STEPS };
    const pending: Pending = { key, entries: [], wasUsed: false, restsOn: this.stack.length };
    this.stack.push(pending);
    let entries: readonly Disjunct[] | undefined;
    for (let round = 0; round < MOST_ROUNDS && !entries && cx.steps > 0; round++) {
      const found = walkBody(cx, fn, exit);
      if (!found) break;
      const all = [...pending.entries];
      const hasGrown = found.filter((entry) => addDisjunct(all, entry)).length > 0;
      pending.entries = all;
      if (!hasGrown || !pending.wasUsed) entries = reduced(all, MOST_ENTRIES, cx.mode);
    }
    this.stack.pop();
    const cost = STEPS - cx.steps;
    // One that rests on an unfinished summary holds only for this round of it, and is paid for in full.
    if (pending.restsOn < this.stack.length) return { entries, cost };
    const summary = { entries, cost: Math.ceil(cost / SHARE) };
    table.set(`${outer.depth} ${key}`, summary);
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
  const isDone = walk(cx, starts, { arrive: (d) => void addDisjunct(entries, d), isWanted: () => true });
  return isDone || (cx.mode === 'hunt' && entries.length > 0) ? entries : undefined;
}
