/** Gives one call its verdict: first without regard to the flow of control, and with it only if that fails. */
import { isEnumerated } from '../../facts/enumeration.ts';
import type { Facts } from '../../facts/facts.ts';
import { ANY_KEY } from '../../facts/value.ts';
import type { Instr } from '../../ir/instructions.ts';
import { ANY, FUNCTION, NULLISH, PRESENT } from '../../ir/kinds.ts';
import { narrowingOf } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import { searchNull } from '../../refute/search.ts';
import { type Call, givenBy } from './callers.ts';
import type { Contract, Contracts } from './contracts.ts';
import { type Goal, type Known, NOTHING_KNOWN, type Pair } from './goal.ts';
import { assuming, type Guard, knowing, outcomesAbove } from './guards.ts';
import type { Inquiry } from './inquiry.ts';
import type { MethodCall } from './places.ts';
import { keepsKeys } from './sameness.ts';
import { type Answer, type Doubt, isTrusted, search } from './search.ts';
import { settled, settledAs, type Term, termOf } from './terms.ts';
import { findWitness, type Witness } from './witness.ts';

/** The first two are flow-insensitive. */
export type Proof = 'every-pair' | 'related' | 'guarded' | 'restored' | 'refuted';

export type Judgement =
  | {
      readonly verdict: 'safe';
      readonly reason: Proof;
      readonly guards: readonly Guard[];
      readonly proved: readonly Goal[];
    }
  | { readonly verdict: 'assumed' | 'unproven'; readonly reason: Doubt; readonly goal: Goal }
  | { readonly verdict: 'likely'; readonly witness: Witness };

export function judgeCall(engine: Engine, contracts: Contracts, place: MethodCall): Judgement {
  const { facts } = engine;
  const { call, reader, callee } = place;
  const pair = pairOf(facts, place);
  const inquiry = { engine, facts, contracts, reader, isFlowSensitive: false, keepsMember: () => false };
  const plain = search(inquiry, firstGoal(reader, pair, NOTHING_KNOWN));
  if (!plain.failure && reader.op !== 'loadSuper') return provedBy(plain);
  const found = facts.ofVariable(call.block.fn, callee);
  const known = knownOf(facts, place, found.nulls === 0);
  const isTested = narrowingOf(call.block.fn, callee) !== undefined || outcomesAbove(reader).length > 0;
  if (found.kinds === FUNCTION && !pair.name.some(({ choices }) => choices.keys.includes(ANY_KEY)))
    return { verdict: 'safe', reason: isTested ? 'guarded' : 'every-pair', guards: [], proved: [] };
  const judgement = judgeInFlow(inquiry, pair, known, keeperOf(facts, place, pair));
  const isOnlyAbsent =
    judgement.verdict === 'unproven' && (found.kinds & ~NULLISH) === FUNCTION && callee === call.args[0];
  if (!isOnlyAbsent || pair.name.some(({ choices }) => choices.keys.includes(ANY_KEY))) return judgement;
  // All that can be found is a function, so what remains is a question for the search for nulls.
  const { open, trusted } = searchNull(engine, call);
  if (open) return judgement;
  return trusted
    ? { ...judgement, verdict: 'assumed', reason: 'outside-object' }
    : { verdict: 'safe', reason: 'refuted', guards: [], proved: [] };
}

/** `object.name()` is listed only where no object that can arrive has the member. */
export function judgeNamedCall(facts: Facts, place: MethodCall): Witness | undefined {
  const { values } = facts.ofOperand(place.reader, 0);
  if (place.reader.op !== 'load' || values.every(({ sort }) => sort === 'foreign')) return undefined;
  const goal = firstGoal(place.reader, pairOf(facts, place), knownOf(facts, place, false));
  return findWitness(facts, place.reader, goal);
}

/** The caller's side of a contract. */
export function judgePromise(engine: Engine, contracts: Contracts, call: Call, contract: Contract): Judgement {
  const { facts } = engine;
  const [object, name] = [contract.object, contract.name].map(
    (input) => givenBy(facts, call, input) ?? settled(termOf(facts, call.callee, input)),
  ) as [Term, Term];
  const pair = { object, name: [name] };
  const inquiry = { engine, facts, contracts, reader: call.instr, isFlowSensitive: false, keepsMember: () => false };
  const plain = search(inquiry, firstGoal(call.instr, pair, NOTHING_KNOWN));
  if (!plain.failure) return provedBy(plain);
  return judgeInFlow(inquiry, pair, NOTHING_KNOWN, (span) => keepsKeys(facts, span, object.choices, name.choices.keys));
}

function judgeInFlow(plain: Inquiry, pair: Pair, known: Known, keepsMember: Inquiry['keepsMember']): Judgement {
  const { facts, reader } = plain;
  const given = assuming(facts, reader.block.fn, [], outcomesAbove(reader)) ?? [];
  const first = { ...firstGoal(reader, pair, known), given, isFresh: true };
  const { failure, witness, guards, proved } = search({ ...plain, isFlowSensitive: true, keepsMember }, first);
  if (witness) return { verdict: 'likely', witness };
  if (failure)
    return { verdict: isTrusted(failure.doubt) ? 'assumed' : 'unproven', reason: failure.doubt, goal: failure.goal };
  return { verdict: 'safe', reason: proved.some(isAfterSection) ? 'restored' : 'guarded', guards, proved };
}

const isAfterSection = (goal: Goal | undefined): boolean =>
  goal !== undefined && ((goal.step?.kind === 'stored' && goal.step.by === 'section') || isAfterSection(goal.parent));

function provedBy({ proved }: Answer): Judgement {
  const reason = proved.length === 1 && !proved[0]?.parent ? 'every-pair' : 'related';
  return { verdict: 'safe', reason, guards: [], proved };
}

function pairOf(facts: Facts, { reader, object, name }: MethodCall): Pair {
  const { fn } = reader.block;
  const key: Term =
    typeof name === 'string'
      ? { ...settledAs(facts.ofConstant('?')), constant: { text: name, instr: reader } }
      : termOf(facts, fn, name);
  // `super[name]` looks in another object than its receiver, which only the facts follow.
  return { object: reader.op === 'loadSuper' ? settledAs(facts.ofUnknown) : termOf(facts, fn, object), name: [key] };
}

function knownOf(facts: Facts, { reader, callee }: MethodCall, isNeverNull: boolean): Known {
  const passing = (narrowingOf(reader.block.fn, callee)?.kinds ?? ANY) & (isNeverNull ? PRESENT : ANY);
  const isListed = reader.op === 'load' && isEnumerated(facts, reader);
  return knowing(NOTHING_KNOWN, { passing, isListed, wasThere: isListed });
}

function keeperOf(facts: Facts, { reader, name }: MethodCall, { object, name: [whole] }: Pair): Inquiry['keepsMember'] {
  const keys = typeof name === 'string' ? [name] : (whole?.choices.keys ?? []);
  const isPlain = reader.op === 'load' ? facts.isPlain(reader) : facts.outside.signature === object.choices.signature;
  return (span) => isPlain && keepsKeys(facts, span, object.choices, keys);
}

function firstGoal(point: Instr, pair: Pair, known: Known): Goal {
  return { ...pair, point, known, given: [], isFresh: false, contract: undefined, parent: undefined, step: undefined };
}
