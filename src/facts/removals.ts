/**
 * A foreign array that the project takes elements out of may be one of its own. If the project has read it out of a
 * foreign value, blurred it or lent it, that is the project's doing. Otherwise outside code has handed it in.
 */
import { isIndexKey } from '../ir/instructions.ts';
import type { Node } from './solver.ts';
import { ANY_KEY, REMOVAL, type Value } from './value.ts';
import type { World } from './world.ts';

/** The escaped arrays that may shrink without the help of outside code. */
export function findShrinkingAbroad(w: World): Set<Value> {
  const { solver, heap, values, blurring, escapes } = w;
  const bases = new Set((w.writes.get(REMOVAL) ?? []).flatMap(({ base }) => (base.isForeign ? [base] : [])));
  const found = new Set<Value>();
  if (bases.size === 0) return found;
  const add = (node: Node | undefined): void => node?.values.forEach((value) => found.add(value));
  if ([...bases].some((base) => base.has(values.blurred))) add(blurring.blurred);
  add(blurring.lent);
  const reached = solver.foreignSourcesOf(bases);
  const keys = new Set(
    [values.outside, values.unknown, values.blurred].flatMap((foreign) =>
      [...heap.lookupsOf(foreign)].flatMap(([key, lookup]) => (reached.has(lookup) ? [key] : [])),
    ),
  );
  const isNested = [...keys].some((key) => key === ANY_KEY || isIndexKey(key));
  for (const holder of [values.outside, ...escapes.objects.values]) {
    for (const [key, field] of heap.fieldsOf(holder)) {
      if (keys.has(key) || (isNested && (key === ANY_KEY || isIndexKey(key)))) add(field);
    }
  }
  return found;
}
