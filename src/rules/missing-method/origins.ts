/** Trades a goal for goals about where its terms come from. The term that was defined last goes first. */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, InstrOf, Phi } from '../../ir/instructions.ts';
import { exitsOf } from '../../ir/program.ts';
import { goalsOfCallers, goalsOfCreators, hasInputs } from './callers.ts';
import { derived, type Goal, mapTerms, termsOf } from './goal.ts';
import { assuming, outcomesAbove, outcomesAlong } from './guards.ts';
import type { Inquiry } from './inquiry.ts';
import { goalsOfStorage } from './invariants.ts';
import { keyOfSpelling, spellingsOf } from './names.ts';
import { accessOf, storageOf } from './storage.ts';
import { definitionOf, isSimpleCall, joinedBy, settled, type Term, termOf, tracedTo } from './terms.ts';

const MOST_PARTS = 8;

export const isSettled = (goal: Goal): boolean => termsOf(goal).every(({ anchor }) => anchor === undefined);

export function originsOf(inquiry: Inquiry, goal: Goal): Goal[] {
  const { fn } = goal.point.block;
  const defined = termsOf(goal).flatMap((term) => {
    const def = definitionOf(fn, term);
    return def ? [{ term, def }] : [];
  });
  const latest = defined.sort((a, b) => a.def.block.id - b.def.block.id || a.def.index - b.def.index).at(-1);
  if (!latest) return hasInputs(goal) ? goalsOfCallers(inquiry, goal) : goalsOfCreators(inquiry, goal);
  const { term, def } = latest;
  if (def.op === 'phi') return goalsOfJoin(inquiry, goal, def);
  const goals = term.key === undefined ? goalsOfInstr(inquiry, goal, term, def) : undefined;
  return goals ?? [replacing(goal, term, settled(term))];
}

const replacing = (goal: Goal, old: Term, term: Term): Goal =>
  derived(
    goal,
    mapTerms(goal, (other) => (other === old ? term : other)),
  );

/** The phis of one block take their operands from the same edge. */
function goalsOfJoin({ facts, keepsMember, isFlowSensitive }: Inquiry, goal: Goal, { block }: Phi): Goal[] {
  const { fn } = block;
  const isFresh = goal.isFresh && keepsMember({ block, index: -1 }, goal.point);
  return block.preds.flatMap((pred, edge) => {
    const point = { block: pred, index: pred.instrs.length, toward: block };
    const outcomes = isFlowSensitive ? [...outcomesAlong(pred, block), ...outcomesAbove(point)] : [];
    const given = assuming(facts, fn, goal.given, outcomes);
    const pair = mapTerms(goal, (term) => {
      const def = definitionOf(fn, term);
      if (def?.op !== 'phi' || def.block !== block) return term;
      return tracedTo(facts, term, termOf(facts, fn, at(def.args, edge)));
    });
    return given ? [derived(goal, pair, { point, given, isFresh })] : [];
  });
}

function goalsOfInstr(inquiry: Inquiry, goal: Goal, term: Term, def: Instr): Goal[] | undefined {
  const { facts } = inquiry;
  const isName = term !== goal.object;
  const parts = isName && goal.name.length < MOST_PARTS ? joinedBy(facts, def) : undefined;
  if (parts) {
    const split = parts.map((part) => termOf(facts, def.block.fn, part));
    return [derived(goal, { object: goal.object, name: goal.name.flatMap((old) => (old === term ? split : [old])) })];
  }
  const isVague = isName && spellingsOf(facts, [term]).some((one) => !one.isOutside && !keyOfSpelling(one));
  if (def.op === 'call') return isVague ? goalsOfReturns(facts, goal, term, def) : undefined;
  const access = accessOf(facts, def);
  if (!access) return undefined;
  const storage = storageOf(facts, goal, term, access);
  if (storage && (storage.isRelation || isVague)) return goalsOfStorage(inquiry, goal, storage);
  if (typeof access.slot !== 'string' || access.holder === undefined) return undefined;
  const { anchor } = termOf(facts, def.block.fn, access.holder);
  return anchor === undefined ? undefined : [replacing(goal, term, { ...term, anchor, key: access.slot })];
}

/** The facts know only so many texts of a name, and none that two variables make. */
function goalsOfReturns(facts: Facts, goal: Goal, term: Term, call: InstrOf<'call'>): Goal[] | undefined {
  if (!isSimpleCall(facts, call)) return undefined;
  return facts.graph
    .edgesFrom(call)
    .flatMap(({ callee }) => exitsOf(callee))
    .flatMap((block) => {
      if (block.end.op !== 'return') return [];
      const result = tracedTo(facts, term, termOf(facts, block.fn, block.end.value));
      const pair = mapTerms(goal, (other) => (other === term ? result : settled(other)));
      const point = { block, index: block.instrs.length };
      return [derived(goal, pair, { point, given: [], isFresh: false, step: { kind: 'mixed' } })];
    });
}
