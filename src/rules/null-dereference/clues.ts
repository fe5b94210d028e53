/** Where a run can see that the source of a path gives null, although none gets to the dereference. */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Instr, InstrOf } from '../../ir/instructions.ts';
import { kindOf, NULLISH } from '../../ir/kinds.ts';
import { baseOf, defOf, type Fn, instrsOf, THIS } from '../../ir/program.ts';
import type { Clue, Spots } from '../investigation.ts';
import { excerpt } from '../locations.ts';
import { returnedBy } from '../patterns/results.ts';
import { ownCalleesOf } from './evidence/carriers.ts';
import { type Holder, holdersOf, type Lead } from './evidence/lead.ts';
import { nameOf } from './evidence/names.ts';
import { nullTestsOf } from './evidence/null-tests.ts';
import { awaitedOrMade } from './evidence/unchecked-result.ts';
import { isInitial, writtenBy } from './evidence/writes.ts';
import { titleOf } from './witness.ts';

/** Of the other places that read the same field or make the same lookup. */
const MOST_PEERS = 20;

/** A null that a variable or a field merely starts with is no clue, since every run has it. */
export function cluesOf(lead: Lead, spots: Spots): Clue[] {
  const clues = holdersOf(lead).flatMap((holder) => cluesAt(lead, holder, spots));
  const { isExact, makers, instr } = lead;
  const call = makers.findLast(({ op, block }) => op === 'call' && block.fn === instr.block.fn);
  if (isExact || !call) return clues;
  // The path may not exist, and a null at its source does not settle that. It is most doubtful if the null must last
  // until a later turn of a loop; or if this very call gave null, and no crash followed.
  if (call.block.id > instr.block.id) return [];
  const [unless] = spots.probe(call, { sees: 'null' });
  return clues.map((clue) => ({ ...clue, unless }));
}

function cluesAt(lead: Lead, holder: Holder, spots: Spots): Clue[] {
  const def = defOf(holder.fn, holder.variable);
  switch (def?.op) {
    case undefined:
      return argumentClues(holder, spots);
    case 'call':
      return callClues(lead, def, spots);
    case 'suspend': {
      const awaited = defOf(holder.fn, at(def.args, 0));
      return awaited?.op === 'call' ? resultClues(lead, awaited, spots) : testClues(holder, spots);
    }
    case 'load':
    case 'read':
      return stateClues(lead, def, spots);
    case 'const':
      return constantClues(lead, def, holder, spots);
    default:
      return testClues(holder, spots);
  }
}

function argumentClues({ fn, variable }: Holder, spots: Spots): Clue[] {
  const index = baseOf(fn, variable) - 1;
  if (baseOf(fn, variable) === THIS) return [];
  return spots.clue(
    fn,
    { sees: 'null-argument', index },
    `${titleOf(fn)} got {null} for \`${fn.params[index]?.name}\``,
  );
}

function callClues(lead: Lead, call: InstrOf<'call'>, spots: Spots): Clue[] {
  const own = resultClues(lead, call, spots);
  if (own.length > 0) return own;
  const note = `${call.text === '' ? 'this call' : `\`${call.text}\``} returned {null}`;
  return lookupsLike(lead, call).flatMap((lookup) => spots.clue(lookup, { sees: 'null' }, note));
}

/** Of several callees, only the one that the path takes. */
export function resultClues({ facts, steps }: Lead, call: Instr, spots: Spots): Clue[] {
  const taken = steps.flatMap((step) =>
    step.kind === 'returned' && step.edge.instr === call ? [step.edge.callee] : [],
  );
  const callees = new Set(taken.length > 0 ? taken : ownCalleesOf(facts, call).slice(0, MOST_PEERS));
  for (const callee of callees) for (const inner of wrappedBy(facts, callee)) callees.add(inner);
  return [...callees].flatMap((fn) => spots.clue(fn, { sees: 'null-result' }, `${titleOf(fn)} returned {null}`));
}

/** The function whose result this one only hands on. A test, another call or a fixed argument might rule the null out. */
function wrappedBy(facts: Facts, fn: Fn): Fn[] {
  const [call, other] = fn.instrs.filter(({ op }) => op === 'call');
  if (!call || other || !fn.blocks.every(({ end }) => end.op === 'jump' || end.op === 'return')) return [];
  const isFixed = call.args.slice(2).some((arg) => defOf(fn, arg)?.op === 'const');
  const callees = ownCalleesOf(facts, call);
  const isReturned = returnedBy(fn).some((result) => awaitedOrMade(fn, result) === call);
  return isReturned && !isFixed && callees.length === 1 ? callees : [];
}

/** The calls, in its file, of the same built-in on the same collection or with the same pattern. */
function lookupsLike({ facts }: Lead, call: InstrOf<'call'>): Instr[] {
  const operand = call.text === 'match' ? 2 : 1;
  const [subject, other] = call.args.length > operand ? facts.ofOperand(call, operand).values : [];
  if (other || subject?.sort !== 'object') return [call];
  const isAlike = (peer: Instr): boolean =>
    peer !== call &&
    peer.op === 'call' &&
    peer.text === call.text &&
    peer.args.length > operand &&
    facts.operandHas(peer, operand, subject);
  const peers = call.block.fn.module.functions.flatMap((fn) => instrsOf(fn).filter(isAlike));
  return [call, ...peers.slice(0, MOST_PEERS)];
}

function stateClues({ census, facts }: Lead, read: Instr, spots: Spots): Clue[] {
  const name = labelOf(read);
  const others = census.peersOf(read).filter((peer) => peer !== read);
  const readers = [read, ...others.slice(0, MOST_PEERS)].filter((peer) => facts.nullsOf(peer.block.fn, peer.dst) !== 0);
  const clearing = census.writesOf(read).filter((write) => !isInitial(write) && storesNull(write));
  return [
    ...readers.flatMap((reader) => spots.clue(reader, { sees: 'null' }, `${name} was {null}`)),
    ...clearing.slice(0, MOST_PEERS).flatMap((write) => spots.clue(write, { sees: 'arrival' }, `${name} was cleared`)),
  ];
}

function labelOf(read: Instr): string {
  if (read.op === 'read') return `\`${read.cell.name}\``;
  return read.site?.property === undefined ? 'the value' : `\`${read.site.property}\``;
}

function storesNull(write: Instr): boolean {
  const { fn, variable } = writtenBy(write);
  const value = defOf(fn, variable);
  return value?.op === 'const' && !value.implicit && (kindOf(value.value) & NULLISH) !== 0;
}

function constantClues({ steps }: Lead, constant: InstrOf<'const'>, holder: Holder, spots: Spots): Clue[] {
  const { module } = holder.fn;
  const step = (note: string): Clue['step'] => ({ ...spots.placeOf(constant), note });
  if (constant.implicit === 'short-circuit') {
    const chain = { file: spots.locations.nameOf(module.path), is: 'chain', start: constant.pos } as const;
    return [{ probe: { sees: 'null', at: chain }, step: step('this optional chain gave {null}') }];
  }
  const isChosen = !constant.implicit && !precedes(constant, holder.station);
  if (!isChosen || steps.some(({ kind }) => kind === 'returned' || kind === 'stored')) return testClues(holder, spots);
  const span = { start: constant.pos, end: constant.pos + String(constant.value).length };
  return [{ probe: { sees: 'null', at: spots.node(module, span) }, step: step('the value was {null} here') }];
}

/** A local variable has no instruction that reads it, but a test of it has a place. */
function testClues({ fn, variable }: { fn: Fn; variable: number }, spots: Spots): Clue[] {
  const tests = nullTestsOf(fn, variable).filter(({ branch }) => isTestOf(fn, branch.value, variable));
  return tests.map(({ branch }) => ({
    probe: { sees: 'null', at: spots.node(fn.module, branch, 'tested') },
    step: {
      ...spots.locations.of(fn.module, branch.start),
      note: `\`${excerpt(fn.module, branch.start, branch.end)}\` met {null}`,
    },
  }));
}

/** And not of a flag that holds the outcome of an earlier test. */
const isTestOf = (fn: Fn, tested: number, variable: number): boolean => nameOf(fn, tested) === nameOf(fn, variable);
