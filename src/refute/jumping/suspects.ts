/** For a witness: the writes of other events that jumping could not rule out. */
import type { Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import { contextOf, type Engine } from '../context.ts';
import { type Cause, startingFrom } from '../formula.ts';
import { type Case, isTracked } from './cases.ts';
import { casesDuring, historiesAt } from './histories.ts';
import { lemmaFrom } from './jump.ts';
import { stateOf } from './state.ts';

export interface Suspects {
  readonly writes: readonly Instr[];
  /** The state may also have held all along. */
  readonly isFromBefore: boolean;
}

/** `boundary` is the function at whose entry the cause lies, or the instruction. */
export function suspectsOf(engine: Engine, cause: Cause, boundary: Fn | Instr): Suspects | undefined {
  engine.facts.footprints.see('unknown', '');
  const cx = contextOf(engine, { mode: 'wide', depth: 0, steps: 0 });
  const d = startingFrom({ term: cause.term, kinds: cause.kinds, nulls: cause.nulls }, cx.mode, cause.given);
  const state = engine.lemmas && stateOf(cx, d, (term) => isTracked(cx, term));
  if (!state) return undefined;
  const isOpen = ({ start }: Case): boolean => !start || lemmaFrom(engine, start) === 'open';
  const [cases = []] = 'op' in boundary ? [casesDuring(cx, state, boundary)] : historiesAt(cx, state, boundary);
  const open = cases.filter(isOpen);
  return { writes: open.flatMap(({ write }) => write ?? []), isFromBefore: open.some(({ write }) => !write) };
}
