/** Gives one call its verdict: first without regard to the flow of control, and with it only if that fails. */
import { isEnumerated } from '../../facts/enumeration.ts';
import type { Extent } from '../../facts/extent.ts';
import type { Facts } from '../../facts/facts.ts';
import { between } from '../../facts/spans.ts';
import { ANY_KEY } from '../../facts/value.ts';
import type { Instr } from '../../ir/instructions.ts';
import { ANY, FUNCTION, NULLISH, PRESENT } from '../../ir/kinds.ts';
import { narrowingOf } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import { searchNull } from '../../refute/search.ts';
import { type Call, givenBy } from './callers.ts';
import type { Contract, Contracts } from './contracts.ts';
import { type Goal, type Known, NOTHING_KNOWN, type Pair, restsOn } from './goal.ts';
import { assuming, type Guard, guardsOf, knowing, outcomesAbove } from './guards.ts';
import type { Inquiry } from './inquiry.ts';
import type { MethodCall } from './places.ts';
import { keepsKeys } from './sameness.ts';
import { type Answer, type Doubt, isTrusted, search } from './search.ts';
import { settled, settledAs, type Term, termOf } from './terms.ts';
import { findWitness, type Witness } from './witness.ts';

/** In blocks, and in instructions of one block. A generated function may have thousands of calls. */
const FARTHEST = 300;

const EFFECTS = new Set<Instr['op']>(['store', 'write', 'delete', 'call', 'suspend']);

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
  const found = facts.ofVariable(call.block.fn, callee);
  const known = knownOf(facts, place, found.nulls === 0);
  // The facts take in tests too, so they count as flow-insensitive only where there is none.
  const isTested = hasGuard(facts, place, firstGoal(reader, pair, known));
  const isOnlyFunction = (found.kinds & ~NULLISH) === FUNCTION && !mayFindMore(facts, pair);
  const isNeverMissing = isOnlyFunction && found.nulls === 0;
  if (isNeverMissing && !isTested) return provedAs('every-pair');
  const inquiry = plainInquiry(engine, contracts, reader);
  const plain = search(inquiry, firstGoal(reader, pair, isTested ? NOTHING_KNOWN : known));
  if (!plain.failure) return provedBy(plain);
  const judgement = judgeInFlow(inquiry, pair, known, keeperOf(facts, place, pair));
  if (judgement.verdict === 'safe' || judgement.verdict === 'likely') return judgement;
  if (isNeverMissing) return provedAs('guarded');
  if (!isOnlyFunction || callee !== call.args[0]) return judgement;
  // All that can be found is a function, so what remains is a question for the search for nulls.
  const { open, trusted } = searchNull(engine, call);
  return open || trusted ? judgement : provedAs('refuted');
}

/** The set of a read leaves out what the platform has under an unknown key, and a prototype that came under one. */
function mayFindMore({ lookups }: Facts, { object, name }: Pair): boolean {
  const keys = name.flatMap(({ choices, constant }) => constant?.text ?? choices.keys);
  const isUnsure = (key: string): boolean =>
    key === ANY_KEY || object.choices.values.some((value) => lookups.mayBeDisinherited(value, key));
  return keys.some(isUnsure);
}

function hasGuard(facts: Facts, { reader, callee }: MethodCall, goal: Goal): boolean {
  const isNarrowed = narrowingOf(reader.block.fn, callee)?.by === 'test';
  return isNarrowed || goal.known.isListed || guardsOf(facts, goal, outcomesAbove(reader), () => false).length > 0;
}

const plainInquiry = (engine: Engine, contracts: Contracts, reader: Instr): Inquiry => ({
  engine,
  facts: engine.facts,
  contracts,
  reader,
  isFlowSensitive: false,
  keepsMember: () => false,
});

const provedAs = (reason: Proof): Judgement => ({ verdict: 'safe', reason, guards: [], proved: [] });

/** `object.name()` is listed only where no object that can arrive has the member. */
export function judgeNamedCall(engine: Engine, contracts: Contracts, place: MethodCall): Witness | undefined {
  const { facts } = engine;
  const { values } = facts.ofOperand(place.reader, 0);
  if (place.reader.op !== 'load' || values.every(({ sort }) => sort === 'foreign')) return undefined;
  const [pair, known] = [pairOf(facts, place), knownOf(facts, place, false)];
  const goal = firstGoal(place.reader, pair, known);
  const witness = findWitness(facts, place.reader, goal);
  if (!witness || hasGuard(facts, place, goal)) return undefined;
  // The callers that bring such an object may all choose another branch.
  const inFlow = judgeInFlow(plainInquiry(engine, contracts, place.reader), pair, known, () => false);
  return inFlow.verdict === 'safe' ? undefined : witness;
}

/** The caller's side of a contract. */
export function judgePromise(engine: Engine, contracts: Contracts, call: Call, contract: Contract): Judgement {
  const { facts } = engine;
  const [object, name] = [contract.object, contract.name].map(
    (input) => givenBy(facts, call, input) ?? settled(termOf(facts, call.callee, input)),
  ) as [Term, Term];
  const pair = { object, name: [name] };
  const inquiry = plainInquiry(engine, contracts, call.instr);
  const plain = search(inquiry, firstGoal(call.instr, pair, NOTHING_KNOWN));
  if (!plain.failure) return provedBy(plain);
  return judgeInFlow(inquiry, pair, NOTHING_KNOWN, keeping(facts, object.choices, name.choices.keys));
}

function judgeInFlow(plain: Inquiry, pair: Pair, known: Known, keepsMember: Inquiry['keepsMember']): Judgement {
  const { facts, reader } = plain;
  const given = assuming(facts, reader.block.fn, [], outcomesAbove(reader)) ?? [];
  const first = { ...firstGoal(reader, pair, known), given, isFresh: true };
  const { failure, witness, guards, proved } = search({ ...plain, isFlowSensitive: true, keepsMember }, first);
  if (witness) return { verdict: 'likely', witness };
  if (failure)
    return { verdict: isTrusted(failure.doubt) ? 'assumed' : 'unproven', reason: failure.doubt, goal: failure.goal };
  return {
    verdict: 'safe',
    reason: proved.some((goal) => restsOn(goal, 'section', 'aliasing', 'exception')) ? 'restored' : 'guarded',
    guards,
    proved,
  };
}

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
  return isPlain ? keeping(facts, object.choices, keys) : () => false;
}

function keeping(facts: Facts, objects: Extent, keys: readonly string[]): Inquiry['keepsMember'] {
  // A blurred object may have a getter that the call graph does not show, and whose answer any effect can change.
  const mayHideGetter = objects.values.some((value) => value.sort === 'foreign' && !facts.outside.has(value));
  return (from, to) => {
    const isNear = to.block.id - from.block.id < FARTHEST && to.index - from.index < FARTHEST;
    const span = isNear ? between(from, to) : undefined;
    if (!span || (mayHideGetter && span.some(({ op }) => EFFECTS.has(op)))) return false;
    return keepsKeys(facts, span, objects, keys);
  };
}

function firstGoal(point: Instr, pair: Pair, known: Known): Goal {
  return { ...pair, point, known, given: [], isFresh: false, contract: undefined, parent: undefined, step: undefined };
}
