/** A *handle* is what a registration gives back: an interval's id, a subscription, a function that unsubscribes. */
import type { Facts } from '../../facts/facts.ts';
import { areAlike, usesOf } from '../../facts/structure.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Instr, InstrOf, Var } from '../../ir/instructions.ts';
import { baseOf, type Fn, instrsOf } from '../../ir/program.ts';
import { LISTENING } from '../../models/scheduling.ts';
import { type Catalogue, isConstant, type Store } from './catalogue.ts';

export type Home = Store | InstrOf<'write'>;

export interface Handle {
  /** The assignments that keep it in a field or a variable. */
  readonly homes: readonly Home[];
  /** The reads of its homes. */
  readonly reads: readonly Instr[];
  /** The calls that get it or a part of it, and so may end the registration. */
  readonly users: readonly Instr[];
  /** It goes where it is not followed. */
  readonly isLost: boolean;
}

type Carrier = Pick<Instr, 'block' | 'dst'>;

/** These give their receiver back, or end nothing. */
const HARMLESS = new Set(['ref', 'unref', 'hasRef', 'refresh', ...LISTENING]);
const MOST_HOMES = 4;

export function handleOf(facts: Facts, catalogue: Catalogue, call: Instr): Handle {
  const [homes, reads, users]: [Home[], Instr[], Instr[]] = [[], [], []];
  const carriers = new Set<Carrier>([call]);
  let isLost = false;
  const keepIn = (home: Home): void => {
    const found = homes.push(home) <= MOST_HOMES ? readsOf(facts, catalogue, home) : undefined;
    isLost ||= !found;
    for (const read of found ?? []) if (!carriers.has(read) && !isEmptied(read) && carriers.add(read)) reads.push(read);
  };
  for (const { block, dst } of carriers) {
    const isIt = (variable: Var | undefined): boolean => variable !== undefined && baseOf(block.fn, variable) === dst;
    for (const { instr, block: place } of usesOf(block.fn, dst)) {
      if (!instr) {
        isLost ||= place.end.op === 'return';
        for (const phi of phisOf(block.fn, isIt)) carriers.add(phi);
      } else if (instr.op === 'write' || (instr.op === 'store' && isIt(instr.args[1]))) keepIn(instr);
      else if (instr.op === 'call' && !(HARMLESS.has(instr.text) && isIt(instr.args[1]))) users.push(instr);
      else if (instr.op === 'call' || (instr.op === 'load' && !HARMLESS.has(instr.key ?? ''))) carriers.add(instr);
      else if (instr.op === 'suspend' || instr.op === 'iterate' || instr.op === 'next') carriers.add(instr);
    }
  }
  return { homes, reads, users, isLost };
}

const phisOf = (fn: Fn, isIt: (variable: Var) => boolean): Carrier[] =>
  fn.blocks.flatMap(({ phis }) => phis.filter(({ args }) => args.some(isIt)));

/** Undefined where it may be read unseen: out of a literal that is handed on, or by a computed key. */
function readsOf(facts: Facts, catalogue: Catalogue, home: Home): readonly Instr[] | undefined {
  if (home.op === 'write') return home.cell.isExported ? undefined : facts.order.readsOf(home.cell);
  if (home.key === undefined || home.mode === 'birth') return undefined;
  const holders = facts.ofOperand(home, 0);
  return catalogue.loadsOf(home.key).filter((load) => {
    const objects = facts.ofOperand(load, 0);
    const isNearby = load.block.fn.module === home.block.fn.module;
    return (
      (objects.isForeign && isNearby) ||
      objects.values.some((object) => object.sort !== 'foreign' && holders.has(object))
    );
  });
}

/** The assignments in its own function to what an instruction reads or assigns. */
export function assignmentsBeside(access: Instr): Home[] {
  const { fn } = access.block;
  return instrsOf(fn).filter((instr): instr is Home => {
    if (instr.op === 'write') return (access.op === 'read' || access.op === 'write') && instr.cell === access.cell;
    if (instr.op !== 'store' || (access.op !== 'load' && access.op !== 'store') || instr.key === undefined)
      return false;
    return instr.key === access.key && areAlike(fn, instr.args[0] ?? 0, access.args[0] ?? 0, () => true);
  });
}

/** As in `this.timer = null; clearInterval(this.timer)`. */
export function isEmptied(read: Instr): boolean {
  const assignments = assignmentsBeside(read);
  const isEmptying = (home: Home): boolean => isConstant(home, home.op === 'write' ? 0 : 1);
  const isFirstValue = (home: Home): boolean => home.op === 'write' && home.cell.owner === read.block.fn;
  return (
    assignments.every(isEmptying) &&
    assignments.some((home) => precedes(home, read) && !isFirstValue(home) && read.block.fn.kind !== 'constructor')
  );
}
