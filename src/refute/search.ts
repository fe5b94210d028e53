/** One query: can the value that an instruction dereferences be null or undefined? (The paper's Figure 7.) */
import type { Facts } from '../facts/facts.ts';
import {
  LIBRARY_NULL,
  LIBRARY_UNDEFINED,
  type Nulls,
  OUTSIDE_NULLS,
  OWN_NULL,
  OWN_UNDEFINED,
  UNSET,
} from '../facts/nulls.ts';
import { at, cached } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import type { Block } from '../ir/program.ts';
import type { Context, Engine, Mode } from './context.ts';
import { leaveFunction } from './entries.ts';
import { type Cause, type Disjunct, placeOf, resolved, startingFrom, type Trail } from './formula.ts';
import { covers } from './join.ts';
import { Summaries } from './summaries.ts';
import { Terms } from './terms.ts';
import { type Start, walk } from './walk.ts';

const STEPS: Readonly<Record<Mode, number>> = { narrow: 2000, wide: 4000 };
const DEPTH = 7;
const SOURCES: Nulls = OWN_NULL | OWN_UNDEFINED | UNSET | LIBRARY_NULL | LIBRARY_UNDEFINED;

/** A path that the search could not refute. */
export interface Path {
  readonly cause: Cause;
  readonly trail: Trail;
}

/** The worst that the search found of each sort. With none of them, the dereference is proved. */
export interface Outcome {
  /** It leads from a definite source, and leans on nothing that was dropped. */
  witness?: Path;
  /** A null of the project's or a built-in's making may take it. */
  open?: Path;
  /** Only a null from outside can take it. */
  trusted?: Path;
}

export function createEngine(facts: Facts): Engine {
  return { facts, terms: new Terms(facts), summaries: new Summaries() };
}

export function searchNull(engine: Engine, instr: Instr): Outcome {
  const narrow = new Query(engine, instr, 'narrow').run();
  if (!narrow.outcome.open) return narrow.outcome;
  const wide = new Query(engine, instr, 'wide').run();
  return wide.isComplete || wide.outcome.witness ? wide.outcome : narrow.outcome;
}

class Query {
  private readonly cx: Context;
  private readonly outcome: Outcome = {};
  /** The paper's `propagated`: what has gone on from each point already. */
  private readonly started = new Map<Block, Start[]>();

  constructor(
    engine: Engine,
    private readonly instr: Instr,
    mode: Mode,
  ) {
    this.cx = { ...engine, mode, depth: DEPTH, steps: STEPS[mode] };
  }

  run(): { outcome: Outcome; isComplete: boolean } {
    const { cx, instr, outcome } = this;
    const { kinds, nulls } = cx.facts.ofOperand(instr, 0);
    const term = cx.terms.variable(instr.block.fn, at(instr.args, 0));
    const first = startingFrom({ term, kinds: kinds & NULLISH, nulls });
    // Depth first, so that one path is followed to its end before the budget is spread over many.
    const pending: Start[] = nulls === 0 ? [] : [{ block: instr.block, index: instr.index, d: first }];
    for (let start = pending.pop(); start; start = pending.pop()) {
      if (!this.isWanted(start.d) || !this.isNew(start)) continue;
      const { fn } = start.block;
      const arrive = (d: Disjunct): void => {
        const { ends, starts } = leaveFunction(cx, d, fn);
        cx.steps -= starts.length;
        for (const end of ends) this.record(end);
        pending.push(...starts.toReversed());
      };
      if (walk(cx, [start], { arrive, isWanted: (d) => this.isWanted(d) })) continue;
      this.record(resolved(first, placeOf(instr), { limit: 'budget' }));
      return { outcome, isComplete: false };
    }
    return { outcome, isComplete: true };
  }

  private isNew(start: Start): boolean {
    const earlier = cached(this.started, start.block, (): Start[] => []);
    if (earlier.some(({ index, d }) => index === start.index && covers(d, start.d))) return false;
    earlier.push(start);
    return true;
  }

  private isWanted(d: Disjunct): boolean {
    const { witness, open, trusted } = this.outcome;
    const nulls = d.root?.nulls ?? d.cause?.nulls ?? 0;
    if (witness) return false;
    if (open) return this.cx.mode === 'wide' && d.isExact && (nulls & SOURCES) !== 0;
    return !trusted || (nulls & ~OUTSIDE_NULLS) !== 0;
  }

  private record({ cause, trail, isExact }: Disjunct): void {
    if (!cause) throw new Error('internal error: a path ended without a cause');
    const sort = (cause.nulls & ~OUTSIDE_NULLS) === 0 && 'limit' in cause ? 'trusted' : 'open';
    const isWitness = 'source' in cause && isExact;
    this.outcome[isWitness && this.cx.mode === 'wide' ? 'witness' : sort] ??= { cause, trail };
  }
}
