/** A *handle* is what a registration gives back: an interval's id, a subscription, a function that unsubscribes. */
import type { Facts } from '../../facts/facts.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Instr, InstrOf, Var } from '../../ir/instructions.ts';
import { baseOf, type Fn } from '../../ir/program.ts';
import { LISTENING } from '../../models/scheduling.ts';
import type { Catalogue, Store } from './catalogue.ts';

export type Home = Store | InstrOf<'write'>;

export interface Handle {
  /** The assignments that keep it in a field or a variable. */
  readonly homes: readonly Home[];
  /** The reads of its homes. */
  readonly reads: readonly Instr[];
  /** The calls that get it, and so may end the registration. */
  readonly users: readonly Instr[];
  /** It goes where it is not followed. */
  readonly isLost: boolean;
}

/** These give their receiver back, or end nothing. */
const HARMLESS = new Set(['ref', 'unref', 'hasRef', 'refresh', ...LISTENING]);
const MOST_HOMES = 4;

export function handleOf(facts: Facts, catalogue: Catalogue, call: Instr): Handle {
  const [homes, reads, users]: [Home[], Instr[], Instr[]] = [[], [], []];
  let isLost = false;
  const carriers = new Set<Pick<Instr, 'block' | 'dst'>>([call]);
  for (const { block, dst } of carriers) {
    for (const use of usesOf(block.fn, dst)) {
      const { instr } = use;
      if (!instr) {
        const phis = phisOf(block.fn, dst);
        isLost ||= use.block.end.op === 'return';
        for (const phi of phis) carriers.add(phi);
      } else if (instr.op === 'call') {
        if (HARMLESS.has(instr.text) && baseOf(block.fn, instr.args[1] ?? dst) === dst) carriers.add(instr);
        else users.push(instr);
      } else if (instr.op === 'write' || (instr.op === 'store' && baseOf(block.fn, instr.args[1] ?? dst) === dst)) {
        const found = homes.push(instr) <= MOST_HOMES ? readsOf(facts, catalogue, instr) : undefined;
        isLost ||= !found;
        for (const read of found ?? []) if (!carriers.has(read) && carriers.add(read)) reads.push(read);
      }
    }
  }
  return { homes, reads, users, isLost };
}

const phisOf = (fn: Fn, variable: Var): Pick<Instr, 'block' | 'dst'>[] =>
  fn.blocks.flatMap(({ phis }) => phis.filter(({ args }) => args.some((arg) => baseOf(fn, arg) === variable)));

/** Undefined where it may be read unseen: out of a literal that is handed on, or by a computed key. */
function readsOf(facts: Facts, catalogue: Catalogue, home: Home): readonly Instr[] | undefined {
  if (home.op === 'write') return home.cell.isExported ? undefined : facts.order.readsOf(home.cell);
  if (home.key === undefined || home.mode === 'birth') return undefined;
  const holders = facts.ofOperand(home, 0);
  return catalogue.loadsOf(home.key).filter((load) => {
    const objects = facts.ofOperand(load, 0);
    return objects.isForeign || objects.overlaps(holders);
  });
}
