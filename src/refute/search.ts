/** One query: can the value that an instruction dereferences be null or undefined? (The paper's Figure 7.) */
import type { Facts } from '../facts/facts.ts';
import { at, cached } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import { contextOf, type Engine, type Mode } from './context.ts';
import { explore, type Outcome, type Path, pathOf, proving, type Purpose } from './explore.ts';
import { type Cause, type Disjunct, UNSURE_CALL, placeOf, resolved, startingFrom } from './formula.ts';
import { BY_LEMMAS } from './jumping/jump.ts';
import { Summaries } from './summaries.ts';
import { Terms } from './terms.ts';

const STEPS: Readonly<Record<Mode, number>> = { narrow: 6000, wide: 12_000, hunt: 1500 };
const DEPTH: Readonly<Record<Mode, number>> = { narrow: 7, wide: 7, hunt: 3 };

export function createEngine(facts: Facts, jumping: boolean): Engine {
  return {
    facts,
    terms: new Terms(facts),
    summaries: new Summaries(),
    targets: new Map(),
    lemmas: jumping ? new Map() : undefined,
  };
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
  const isPromising = (d: Disjunct): boolean =>
    !d.cause || cached(promising, d.cause, () => weigh(pathOf(d)) !== undefined);
  search(engine, instr, 'hunt', {
    isWanted: (d) => found === undefined && (d.doubts & UNSURE_CALL) === 0 && isPromising(d),
    record: (path) => (found ??= path.doubts & UNSURE_CALL ? undefined : weigh(path)),
  });
  return found;
}

function prove(engine: Engine, instr: Instr, mode: Mode): Outcome {
  const outcome: Outcome = {};
  search(engine, instr, mode, proving(outcome));
  return outcome;
}

function search(engine: Engine, instr: Instr, mode: Mode, purpose: Purpose): void {
  const jumper = mode === 'wide' && engine.lemmas ? BY_LEMMAS : undefined;
  const cx = contextOf(engine, { mode, jumper, depth: DEPTH[mode], steps: STEPS[mode] });
  const { kinds, nulls } = cx.facts.ofOperand(instr, 0);
  const term = cx.terms.variable(instr.block.fn, at(instr.args, 0));
  const first = startingFrom({ term, kinds: kinds & NULLISH, nulls }, mode);
  const isDone = explore(cx, nulls === 0 ? [] : [{ block: instr.block, index: instr.index, d: first }], purpose);
  if (!isDone && mode !== 'hunt') purpose.record(pathOf(resolved(first, placeOf(instr), { limit: 'budget' })));
}
