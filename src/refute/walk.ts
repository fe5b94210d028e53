/** Carries disjuncts backward through one function, to its entry (the loop of the paper's Figure 6). */
import { at, cached } from '../ir/collections.ts';
import type { Point } from '../ir/dominators.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Block } from '../ir/program.ts';
import type { Context, Mode, Refutation } from './context.ts';
import { crossEdge } from './edges.ts';
import { aged, type Disjunct, LOST, placeOf } from './formula.ts';
import { addDisjunct, covers, reduced } from './join.ts';
import { leavesAlone, transfer } from './transfer.ts';

const MOST_AT_A_POINT: Readonly<Record<Mode, number>> = { narrow: 16, wide: 16, hunt: 4 };

/** Crossing an edge is free, except at a join with more than this: a generated `switch` has as many queries as edges. */
const MOST_FREE_EDGES = 500;

export interface Start extends Point {
  readonly d: Disjunct;
}

export interface Goal {
  /** Takes a disjunct that has reached the entry, or that has nothing left to be refuted by. */
  arrive(d: Disjunct): void;
  /** Whether a disjunct can still change the answer. */
  isWanted(d: Disjunct): boolean;
  /** Takes what was still on its way when the budget or the room ran out. */
  abandon?(d: Disjunct): void;
  /** A disjunct that says nothing any more goes on, since the tests above it may yet rule its path out. */
  readonly isThorough?: boolean;
}

/** Returns false where the budget ran out. */
export function walk(cx: Context, starts: readonly Start[], goal: Goal): boolean {
  // Both by block, for the point at its end. The latest block goes first, so that the arms of a test meet again.
  const waiting = new Map<Block, Disjunct[]>();
  const seen = new Map<Block, Disjunct[]>();
  const pass = (block: Block, index: number, disjuncts: Disjunct[]): void => {
    for (const d of passBlock(cx, block, index, disjuncts, goal)) {
      if (block.id === 0) goal.arrive(d);
      if (block.preds.length > MOST_FREE_EDGES && (cx.steps -= block.preds.length) <= 0) {
        goal.abandon?.(d);
        continue;
      }
      block.preds.forEach((pred, edge) => {
        for (const above of crossEdge(cx, d, block, edge)) {
          if (!seen.get(pred)?.some((other) => covers(other, above)))
            addDisjunct(
              cached(waiting, pred, () => []),
              above,
            );
        }
      });
    }
  };
  for (const { block, index, d } of starts) {
    cx.facts.footprints.seeBody(block.fn);
    if (index === block.instrs.length)
      addDisjunct(
        cached(waiting, block, () => []),
        d,
      );
    else pass(block, index, [d]);
  }
  while (waiting.size > 0 && cx.steps > 0) {
    let latest: Block | undefined;
    for (const block of waiting.keys()) if (!latest || block.id > latest.id) latest = block;
    if (!latest) break;
    const disjuncts = bounded(cx, waiting.get(latest) ?? [], goal);
    waiting.delete(latest);
    cached(seen, latest, () => []).push(...disjuncts);
    pass(latest, latest.instrs.length, disjuncts);
  }
  for (const left of waiting.values()) for (const d of left) goal.abandon?.(d);
  return cx.steps > 0;
}

function bounded({ mode }: Context, set: Disjunct[], goal: Goal): Disjunct[] {
  const kept = reduced(set, MOST_AT_A_POINT[mode], mode);
  if (mode === 'hunt' && kept.length < set.length) for (const d of set) if (!kept.includes(d)) goal.abandon?.(d);
  return kept;
}

/** From the point above instruction `end` to the top of the block, below its phis. */
function passBlock(cx: Context, block: Block, end: number, below: Disjunct[], goal: Goal): Disjunct[] {
  const stays = (d: Disjunct): boolean => {
    if ((cx.mode === 'hunt' && d.doubts === LOST) || !goal.isWanted(d)) return false;
    if (goal.isThorough || !isFinished(cx, d)) return true;
    goal.arrive(d);
    return false;
  };
  let disjuncts = below.filter(stays);
  cx.steps -= disjuncts.length;
  for (let index = end - 1; index >= 0 && disjuncts.length > 0 && cx.steps > 0; index--) {
    const instr = at(block.instrs, index);
    if (leavesAlone(cx, disjuncts, instr)) continue;
    const above: Disjunct[] = [];
    let isChanged = false;
    for (const d of disjuncts) {
      const results = transfer(cx, d, instr);
      if (results.length === 0) cx.onRefuted?.({ place: placeOf(instr), by: refuterOf(cx, instr) });
      if (results.length !== 1 || results[0] !== d) isChanged = true;
      for (const result of results) above.push(result);
    }
    if (!isChanged) continue;
    cx.steps -= disjuncts.length;
    disjuncts = [];
    for (const d of above) if (stays(d)) addDisjunct(disjuncts, d);
    disjuncts = bounded(cx, disjuncts, goal);
  }
  if (cx.steps > 0) return disjuncts.map((d) => aged(d, end));
  for (const d of disjuncts) goal.abandon?.(d);
  return [];
}

/** A wide search goes on above a null literal, since the tests on the way there may rule it out. */
function isFinished({ mode }: Context, d: Disjunct): boolean {
  if (mode === 'hunt' || d.root || d.predicates.length > 0) return false;
  return mode === 'narrow' ? d.cause !== undefined : !d.cause || 'limit' in d.cause;
}

function refuterOf({ facts }: Context, instr: Instr): Refutation['by'] {
  if (instr.op === 'call') return facts.neverReturns(instr) ? 'dead-end' : 'call';
  if (instr.op === 'store' || instr.op === 'write') return 'store';
  return instr.op === 'load' || instr.op === 'read' || instr.op === 'test' ? 'dereference' : 'value';
}
