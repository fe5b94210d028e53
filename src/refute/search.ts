/** One query: can the value that an instruction dereferences be null or undefined? (The paper's Figure 7.) */
import type { Facts } from '../facts/facts.ts';
import { OUTSIDE_NULLS } from '../facts/nulls.ts';
import { at, cached } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import type { Block } from '../ir/program.ts';
import type { Context, Engine, Mode } from './context.ts';
import { leaveFunction } from './entries.ts';
import {
  type Cause,
  type Disjunct,
  doubted,
  type Doubts,
  UNDECIDED,
  UNSURE_CALL,
  placeOf,
  resolved,
  startingFrom,
  type Trail,
} from './formula.ts';
import { covers } from './join.ts';
import { doubtsAtEntry } from './plausible.ts';
import { Summaries } from './summaries.ts';
import { Terms } from './terms.ts';
import { type Start, walk } from './walk.ts';

const STEPS: Readonly<Record<Mode, number>> = { narrow: 2000, wide: 4000, hunt: 1500 };
const DEPTH: Readonly<Record<Mode, number>> = { narrow: 7, wide: 7, hunt: 3 };

/** A path that the search could not refute. */
export interface Path {
  readonly cause: Cause;
  readonly trail: Trail;
  readonly doubts: Doubts;
}

/** One path of each sort, where the search found any. With neither, the dereference is proved. */
export interface Outcome {
  /** A null of the project's or a built-in's making may take it. */
  open?: Path;
  /** Only a null from outside can take it. */
  trusted?: Path;
}

export function createEngine(facts: Facts, jumping: boolean): Engine {
  return { facts, terms: new Terms(facts), summaries: new Summaries(), jumping };
}

export function searchNull(engine: Engine, instr: Instr): Outcome {
  const narrow = prove(engine, instr, 'narrow');
  if (!narrow.open) return narrow;
  const wide = prove(engine, instr, 'wide');
  return wide.open ? narrow : wide;
}

/** What `weigh` makes of the first path that it accepts. */
export function hunt<T>(engine: Engine, instr: Instr, weigh: (path: Path) => T | undefined): T | undefined {
  let found: T | undefined;
  const promising = new Map<Cause, boolean>();
  // What lies above a cause can only speak against a path, so one that is not accepted there is followed no further.
  const isPromising = ({ cause, trail, doubts }: Disjunct): boolean =>
    !cause || cached(promising, cause, () => weigh({ cause, trail, doubts }) !== undefined);
  search(engine, instr, 'hunt', {
    isWanted: (d) => found === undefined && (d.doubts & UNSURE_CALL) === 0 && isPromising(d),
    record: (path) => (found ??= path.doubts & UNSURE_CALL ? undefined : weigh(path)),
  });
  return found;
}

function prove(engine: Engine, instr: Instr, mode: Mode): Outcome {
  const outcome: Outcome = {};
  search(engine, instr, mode, {
    isWanted: ({ root, cause }) =>
      !outcome.open && (!outcome.trusted || ((root?.nulls ?? cause?.nulls ?? 0) & ~OUTSIDE_NULLS) !== 0),
    record: (path) => {
      const isTrusted = (path.cause.nulls & ~OUTSIDE_NULLS) === 0 && 'limit' in path.cause;
      outcome[isTrusted ? 'trusted' : 'open'] ??= path;
    },
  });
  return outcome;
}

interface Purpose {
  /** Whether a disjunct can still change the answer. */
  readonly isWanted: (d: Disjunct) => boolean;
  readonly record: (path: Path) => void;
}

function search(engine: Engine, instr: Instr, mode: Mode, { isWanted, record }: Purpose): void {
  const cx: Context = { ...engine, mode, isInCallee: false, depth: DEPTH[mode], steps: STEPS[mode] };
  const { kinds, nulls } = cx.facts.ofOperand(instr, 0);
  const term = cx.terms.variable(instr.block.fn, at(instr.args, 0));
  const first = startingFrom({ term, kinds: kinds & NULLISH, nulls }, mode);
  const end = ({ cause, trail, doubts }: Disjunct): void => {
    if (!cause) throw new Error('internal error: a path ended without a cause');
    record({ cause, trail, doubts });
  };
  const started = new Map<Block, Start[]>();
  // Depth first, so that one path is followed to its end before the budget is spread over many.
  const pending: Start[] = nulls === 0 ? [] : [{ block: instr.block, index: instr.index, d: first }];
  for (let start = pending.pop(); start; start = pending.pop()) {
    if (!isWanted(start.d) || !isNew(started, start)) continue;
    const { fn } = start.block;
    const arrive = (d: Disjunct): void => {
      const { ends, starts } = leaveFunction(cx, d, fn);
      cx.steps -= starts.length;
      ends.forEach(end);
      pending.push(...starts.toReversed());
    };
    const abandon = (d: Disjunct): void =>
      mode === 'hunt' && d.cause ? end(doubted(d, UNDECIDED | doubtsAtEntry(d, fn))) : undefined;
    if (walk(cx, [start], { arrive, isWanted, abandon })) continue;
    return mode === 'hunt' ? undefined : end(resolved(first, placeOf(instr), { limit: 'budget' }));
  }
}

/** `started` is the paper's `propagated`: what has gone on from each point already. */
function isNew(started: Map<Block, Start[]>, start: Start): boolean {
  const earlier = cached(started, start.block, (): Start[] => []);
  if (earlier.some(({ index, d }) => index === start.index && covers(d, start.d))) return false;
  earlier.push(start);
  return true;
}
