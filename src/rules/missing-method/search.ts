/** Follows the goals of one call until each holds or has come to an end. */
import type { Facts } from '../../facts/facts.ts';
import type { Fn } from '../../ir/program.ts';
import { contractFor, hasInputs } from './callers.ts';
import { withCases } from './cases.ts';
import type { Contract } from './contracts.ts';
import { type Goal, keyOfGoal, restsOn, termsOf } from './goal.ts';
import { type Guard, guardsOf, knowing, outcomesAbove, outcomesAlong } from './guards.ts';
import type { Inquiry } from './inquiry.ts';
import { isSettled, originsOf } from './origins.ts';
import { type Gap, gapOf, isOutsideGap } from './sets.ts';
import { findWitness, type Witness } from './witness.ts';

/** It counts goals, not time, so that a verdict is the same on any machine. */
const MOST_GOALS = 400;
/** A generated function may have thousands of calls, so those of a long function get fewer. */
const GOALS_BY_LENGTH = 200_000;
const FEWEST_GOALS = 12;

export type Doubt = Gap | 'contract' | 'beyond-contract' | 'exception' | 'budget';

export interface Failure {
  readonly doubt: Doubt;
  readonly goal: Goal;
}

export interface Answer {
  /** The worst that was met. Without one, the call is proved. */
  failure?: Failure;
  witness?: Witness;
  /** What the proof rests on. */
  readonly guards: Guard[];
  readonly proved: Goal[];
}

export const isTrusted = (doubt: Doubt): boolean => doubt === 'contract' || isOutsideGap(doubt as Gap);

export function search(inquiry: Inquiry, first: Goal): Answer {
  const { facts, reader, isFlowSensitive } = inquiry;
  const answer: Answer = { guards: [], proved: [] };
  const seen = new Set<string>();
  const pending = [first];
  const budget = Math.min(MOST_GOALS, Math.max(FEWEST_GOALS, GOALS_BY_LENGTH / reader.block.fn.instrs.length));
  for (let next = pending.pop(); next && !answer.witness; next = pending.pop()) {
    if (answer.failure && !isFlowSensitive) break;
    if (seen.size >= budget) return fail(answer, 'budget', first);
    if (seen.size === seen.add(keyOfGoal(next)).size) continue;
    const goal = isFlowSensitive ? guarded(inquiry, withCases(facts, next), answer) : next;
    const gap = gapOf({ facts, reader, known: goal.known }, goal);
    if (!gap) answer.proved.push(goal);
    else if (!isSettled(goal)) {
      if (isBeyondContract(inquiry, goal)) fail(answer, 'beyond-contract', goal);
      pending.push(...originsOf(inquiry, goal).toReversed());
    } else if (goal.contract) fail(answer, 'contract', goal);
    else {
      fail(answer, restsOn(goal, 'exception') && !isOutsideGap(gap) ? 'exception' : gap, goal);
      if (isFlowSensitive) answer.witness = findWitness(facts, reader, goal);
    }
  }
  return answer;
}

function fail(answer: Answer, doubt: Doubt, goal: Goal): Answer {
  if (!answer.failure || (isTrusted(answer.failure.doubt) && !isTrusted(doubt))) answer.failure = { doubt, goal };
  return answer;
}

function guarded({ facts, keepsMember }: Inquiry, goal: Goal, answer: Answer): Goal {
  const { point, parent, object } = goal;
  if (object.anchor === undefined || (parent?.point === point && parent.object === object && goal.name.length > 1))
    return goal;
  const outcomes = [...(point.toward ? outcomesAlong(point.block, point.toward) : []), ...outcomesAbove(point)];
  const guards = guardsOf(facts, goal, outcomes, keepsMember);
  answer.guards.push(...guards);
  return guards.length === 0
    ? goal
    : { ...goal, known: guards.reduce((known, guard) => knowing(known, guard.known), goal.known) };
}

/** A public function says what it asks of two inputs, and then asks something else of one of them. */
function isBeyondContract(inquiry: Inquiry, goal: Goal): boolean {
  const { fn } = goal.point.block;
  const contracts = inquiry.contracts.get(fn);
  if (!contracts || goal.contract || !hasInputs(goal) || contractFor(inquiry, goal)) return false;
  const anchors = termsOf(goal).map(({ anchor }) => anchor);
  const isAtEntry = anchors.every((anchor) => typeof anchor !== 'number' || !fn.defs[anchor]);
  const isNamed = ({ object, name }: Contract): boolean => anchors.includes(object) || anchors.includes(name);
  return isAtEntry && isPublic(inquiry.facts, fn) && contracts.some(isNamed);
}

function isPublic({ graph }: Facts, fn: Fn): boolean {
  const entry = graph.entries.get(fn);
  return entry?.isCalled === true || entry?.isConstructed === true;
}
