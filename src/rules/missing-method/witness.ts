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
import { conditionsOf } from './conditions.ts';
import { type Goal, type Known, restsOn, trailOf } from './goal.ts';
import { keyOfSpelling, spellingsOf } from './names.ts';
import { isDefinedElsewhere, isLoneTypo, isSlip, nearestMethod } from './typos.ts';

export interface Witness {
  readonly goal: Goal;
  readonly key: string;
  /** What the objects have under it: undefined, or data. */
  readonly kinds: Kinds;
  readonly nearest: string | undefined;
  /** The trail alone shows that the two meet. */
  readonly isCertain: boolean;
}

export function findWitness(facts: Facts, reader: Instr, goal: Goal): Witness | undefined {
  const objects = goal.object.choices.values;
  const trail = trailOf(goal);
  if (objects.every(({ sort }) => sort === 'foreign') || restsOn(goal, 'exception', 'aliasing')) return undefined;
  if (trail.some(({ point, step }) => step?.kind !== 'stored' && isInTry(point))) return undefined;
  const spellings = spellingsOf(facts, goal.name);
  const lacking = spellings.flatMap((spelling) => {
    const key = spelling.isNullish ? undefined : keyOfSpelling(spelling);
    if (key === undefined || key.startsWith('\0') || isIndexKey(key) || goal.known.wasFunction) return [];
    const kinds = lackOf(facts, reader, goal.known, objects, key);
    if (kinds !== undefined) return [{ key, kinds, isSure: true }];
    return seemsAbsent(facts, reader, goal, key) ? [{ key, kinds: UNDEFINED, isSure: false }] : [];
  });
  const conditions = lacking.length > 0 ? conditionsOf(facts, goal) : undefined;
  if (!conditions || conditions.mayRuleOutName) return undefined;
  const isEachUsed =
    lacking.length === spellings.length ||
    goal.name.every(({ constant, choices, isExhaustive }) => constant || isExhaustive || choices.values.length === 1);
  // Half of a pair was stored, and the other half is a guess.
  if (!isEachUsed && trail.some(({ step }) => step?.kind === 'stored')) return undefined;
  const isDirect = isEachUsed && !conditions.maySortObject && !trail.some(({ step }) => step?.kind === 'mixed');
  const mayBeHook = mayBeForSubclass(facts, reader, goal);
  const isTypo = (key: string, nearest: string | undefined): boolean =>
    nearest !== undefined && isSlip(key, nearest) && (isDirect || !isDefinedElsewhere(facts, key));
  return lacking
    .map(({ key, kinds, isSure }) => ({
      goal,
      key,
      kinds,
      nearest: nearestMethod(facts, objects, key),
      isCertain: isDirect && isSure && objects.every((object) => isClosed(facts, object, key, mayBeHook)),
    }))
    .find(({ key, nearest, isCertain }) => isCertain || isTypo(key, nearest));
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
function isClosed({ lookups }: Facts, object: Value, key: string, mayBeHook: boolean): boolean {
  const { kinds, isOpen, isExtensible } = lookups.find(object, key);
  if (kinds !== 0) return true;
  return !isOpen && object.sort !== 'builtin' && !(isExtensible && (mayBeHook || lookups.isHandedOut(object)));
}

/** A public class may leave a method to its subclasses, but hardly one of a family whose others it has. */
function mayBeForSubclass({ lookups }: Facts, reader: Instr, { object, name }: Goal): boolean {
  const prefix = name.length > 1 ? name.find(({ constant }) => constant?.text !== '')?.constant?.text : undefined;
  const hasFamily = (value: Value): boolean =>
    prefix !== undefined && lookups.keysOf(value).some((key) => key.startsWith(prefix) && key !== prefix);
  return isOnThis(reader) && !object.choices.values.every(hasFamily);
}

const isOnThis = (reader: Instr): boolean => reader.op === 'load' && sourceOf(operandOf(reader, 0)).variable === THIS;
