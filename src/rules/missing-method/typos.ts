/** Whether a name that an object lacks is a slip of the pen. */
import type { Facts } from '../../facts/facts.ts';
import type { Value } from '../../facts/value.ts';
import { hasKey, type Instr } from '../../ir/instructions.ts';
import { FUNCTION } from '../../ir/kinds.ts';
import { nearestName } from './nearest.ts';

/** A shorter name is too often one edit away from another by chance. */
export const SHORTEST_LONE_TYPO = 5;

/** Of the methods that all of the objects have. */
export function nearestMethod({ lookups }: Facts, objects: readonly Value[], key: string): string | undefined {
  const known = objects.filter(({ sort }) => sort !== 'foreign');
  const names = known.slice(0, 1).flatMap((object) => lookups.keysOf(object));
  const isMethod = (name: string): boolean =>
    !name.startsWith('\0') && known.every((object) => lookups.find(object, name).kinds & FUNCTION);
  return nearestName(key, names, isMethod);
}

/** `_read` beside `read` is a hook for subclasses, and `setSize` beside `getSize` is another method. */
export function isSlip(key: string, nearest: string): boolean {
  const stem = (name: string): string => name.replace(/^[_$]+|^[gs]et(?=[A-Z])|\d+$/g, '');
  return stem(key) !== stem(nearest);
}

/** Whether a name is near to a method that the project gives the objects, and stands only once in the project. */
export function isLoneTypo(facts: Facts, objects: readonly Value[], key: string): boolean {
  const nearest = key.length < SHORTEST_LONE_TYPO ? undefined : nearestMethod(facts, objects, key);
  if (nearest === undefined || !objects.every((object) => facts.classes.hasOwnMember(object, nearest))) return false;
  if (objects.some((object) => facts.lookups.keysOf(object).includes(key))) return false;
  return new Set(mentionsOf(facts, key).map(({ pos }) => pos)).size <= 1;
}

/** Then it is no typo, but a name that belongs with another object. */
export const isDefinedElsewhere = (facts: Facts, key: string): boolean =>
  mentionsOf(facts, key).some(({ op }) => op === 'store');

export function mentionsOf({ program }: Facts, key: string): Instr[] {
  const spells = (instr: Instr): boolean =>
    instr.op === 'const' ? instr.value === key : hasKey(instr) && instr.key === key;
  const functions = program.modules.filter(({ text }) => text.includes(key)).flatMap((module) => module.functions);
  return functions.flatMap(({ instrs }) => instrs.filter(spells));
}
