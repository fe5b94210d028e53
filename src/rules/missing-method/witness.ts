/**
 * A failed proof is no report. A *witness* is a name that none of a goal's objects has a function under, and evidence that
 * the two do meet: a trail without doubts, or else a method whose name is nearly that one.
 */
import type { Facts } from '../../facts/facts.ts';
import { operandOf, sourceOf } from '../../facts/spans.ts';
import { isCaught } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { type Instr, isIndexKey } from '../../ir/instructions.ts';
import { FUNCTION, type Kinds, NULLISH, UNDEFINED } from '../../ir/kinds.ts';
import { THIS } from '../../ir/program.ts';
import { isTestedFor, mayBePatched } from './additions.ts';
import { conditionsOf } from './conditions.ts';
import { type Goal, type Known, restsOn, trailOf } from './goal.ts';
import { outcomesAbove } from './guards.ts';
import { keyOfSpelling, type Spelling, spellingsOf } from './names.ts';
import { isDefinedElsewhere, isLoneTypo, isSlip, nearestMethod, SHORTEST_LONE_TYPO } from './typos.ts';

/** The branches of a larger function are not weighed. */
const MOST_BLOCKS = 2000;

export interface Witness {
  readonly goal: Goal;
  readonly key: string;
  /** What the objects have under it: undefined, or data. */
  readonly kinds: Kinds;
  readonly nearest: string | undefined;
  /** The trail alone shows that the two meet. */
  readonly isCertain: boolean;
}

interface Lack extends Pick<Witness, 'key' | 'kinds'> {
  /** All members of the objects are known. */
  readonly isSure: boolean;
}

export function findWitness(facts: Facts, reader: Instr, goal: Goal): Witness | undefined {
  const spellings = isWorthWeighing(goal) ? spellingsOf(facts, goal.name) : [];
  const lacks = spellings.flatMap((spelling) => lackUnder(facts, reader, goal, spelling) ?? []);
  const doubt = lacks.length > 0 ? doubtOf(facts, goal, lacks.length === spellings.length) : 'grave';
  if (doubt === 'grave') return undefined;
  const objects = goal.object.choices.values;
  const mayBeHook = mayBeForSubclass(facts, reader, goal);
  const isUnderTest = outcomesAbove(reader).length > 0;
  for (const { key, kinds, isSure } of lacks) {
    if (isUnderTest && objects.some((object) => isTestedFor(facts, object, key))) continue;
    const nearest = nearestMethod(facts, objects, key);
    const areClosed = isSure && objects.every((object) => isClosed(facts, object, key, mayBeHook));
    // A parent from a dependency may have `end`, though the class itself has `send`.
    const mayInherit = !areClosed && objects.some(({ constructedBy }) => constructedBy);
    if (mayInherit && key.length < SHORTEST_LONE_TYPO) continue;
    const isCertain = !doubt && areClosed;
    const isTypo = nearest !== undefined && isSlip(key, nearest) && !(doubt && isDefinedElsewhere(facts, key));
    if (isCertain || isTypo) return { goal, key, kinds, nearest, isCertain };
  }
  return undefined;
}

function isWorthWeighing(goal: Goal): boolean {
  const isOpaque = ({ point, step }: Goal): boolean =>
    point.block.fn.blocks.length > MOST_BLOCKS || (step?.kind !== 'stored' && isInTry(point));
  const isOwn = goal.object.choices.values.some(({ sort }) => sort !== 'foreign');
  return isOwn && !goal.known.wasFunction && !restsOn(goal, 'exception', 'aliasing') && !trailOf(goal).some(isOpaque);
}

/** That the name meets the objects. A typo outweighs a slight doubt, and nothing a grave one. */
function doubtOf(facts: Facts, goal: Goal, failsAlways: boolean): 'slight' | 'grave' | undefined {
  const { mayRuleOutName, maySortObject } = conditionsOf(facts, goal);
  const steps = new Set(trailOf(goal).map(({ step }) => step?.kind));
  const isEachUsed =
    failsAlways ||
    goal.name.every(({ constant, choices, isExhaustive }) => constant || isExhaustive || choices.values.length === 1);
  // Where half of a pair was stored, the other half is a guess.
  if (mayRuleOutName || (!isEachUsed && steps.has('stored'))) return 'grave';
  return !isEachUsed || maySortObject || steps.has('mixed') ? 'slight' : undefined;
}

function lackUnder(facts: Facts, reader: Instr, goal: Goal, spelling: Spelling): Lack | undefined {
  const key = spelling.isNullish ? undefined : keyOfSpelling(spelling);
  if (key === undefined || key.startsWith('\0') || isIndexKey(key)) return undefined;
  const kinds = lackOf(facts, reader, goal.known, goal.object.choices.values, key);
  if (kinds !== undefined) return { key, kinds, isSure: true };
  return seemsAbsent(facts, reader, goal, key) ? { key, kinds: UNDEFINED, isSure: false } : undefined;
}

/** A `catch` around a call is one way to ask whether the method is there. */
function isInTry({ block, index }: Goal['point']): boolean {
  const instr = block.instrs[index];
  return instr !== undefined && isCaught(instr);
}

/** What all the objects have under a key, if that is never a function and gets as far as the call. */
function lackOf(facts: Facts, reader: Instr, known: Known, objects: readonly Value[], key: string): Kinds | undefined {
  if (objects.some(({ sort }) => sort === 'foreign')) return undefined;
  let all = 0;
  for (const object of objects) {
    const { kinds, isOpen, isUnknown } = facts.lookups.find(object, key);
    const isAbsent = kinds === 0 && !known.wasThere;
    const isData =
      kinds !== 0 && !isOpen && !(kinds & (FUNCTION | NULLISH)) && facts.lookups.isPresent(object, key, reader);
    if (isUnknown || !(isAbsent || isData) || !((kinds || UNDEFINED) & known.passing)) return undefined;
    all |= kinds || UNDEFINED;
  }
  return all;
}

/**
 * Not all members of the objects are known, as where a class extends one of a dependency. But they are the project's own,
 * one of its own methods is nearly so named, and the project has the name nowhere else.
 */
function seemsAbsent(facts: Facts, reader: Instr, { object, known }: Goal, key: string): boolean {
  const { values } = object.choices;
  const isOwn = (value: Value): boolean =>
    value.sort === 'object' ? !value.isComponent : value.sort === 'foreign' && isOnThis(reader);
  if (known.wasThere || !(known.passing & UNDEFINED) || !values.every(isOwn)) return false;
  const own = values.filter(({ sort }) => sort === 'object');
  return isLoneTypo(facts, own, key);
}

/** Nobody else is likely to give the object the member: neither outside code, nor a newer version of the platform. */
function isClosed(facts: Facts, object: Value, key: string, mayBeHook: boolean): boolean {
  const { lookups } = facts;
  const { kinds, isOpen, isExtensible } = lookups.find(object, key);
  if (kinds !== 0) return true;
  if (isOpen || object.sort === 'builtin' || mayBePatched(facts, object)) return false;
  return !(isExtensible && mayBeHook) && !lookups.isHandedOut(object);
}

/** A public class may leave a method to its subclasses, but hardly one of a family whose others it has. */
function mayBeForSubclass({ lookups }: Facts, reader: Instr, { object, name }: Goal): boolean {
  const prefix = name.length > 1 ? name.find(({ constant }) => constant?.text !== '')?.constant?.text : undefined;
  const hasFamily = (value: Value): boolean =>
    prefix !== undefined && lookups.keysOf(value).some((key) => key.startsWith(prefix) && key !== prefix);
  return isOnThis(reader) && !object.choices.values.every(hasFamily);
}

const isOnThis = (reader: Instr): boolean => reader.op === 'load' && sourceOf(operandOf(reader, 0)).variable === THIS;
