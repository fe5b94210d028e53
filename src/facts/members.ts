/** The members of built-in objects and primitives, from the tables. */
import { isIndexKey } from '../ir/instructions.ts';
import type { Flow } from '../models/model.ts';
import { addFlows } from './flows.ts';
import { OUTSIDE_UNDEFINED } from './nulls.ts';
import type { Node } from './node.ts';
import { indexedFlows, listedMember, unlistedFlows } from './tables.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

/** Adds what the tables say of a member. Returns whether that is a function or another built-in object. */
export function builtinMember(w: World, object: Value, key: string, into: Node): boolean {
  const { owner } = object;
  if (owner === undefined) {
    w.solver.addNulls(into, OUTSIDE_UNDEFINED);
    w.solver.add(into, object);
    return true;
  }
  const listed = listedMember(owner, key);
  if (!listed) {
    // Whether a string has a character at an index is for `presence.ts` to say.
    const flows = unlisted(owner, key).filter((flow) => flow !== 'missing' || object.sort !== 'primitive');
    addFlows(w, flows, into, { maker: object });
    if (key === ANY_KEY && object.sort === 'builtin' && indexedFlows(owner)) w.solver.add(into, w.values.inherited);
    return false;
  }
  const { name, member } = listed;
  if (!('value' in member)) {
    w.solver.add(into, w.values.builtinFunction(name, member));
    return true;
  }
  addFlows(w, member.value, into, { maker: member });
  return member.value.every((flow) => typeof flow === 'object' && ('builtin' in flow || 'symbol' in flow));
}

function unlisted(owner: string, key: string): readonly Flow[] {
  return (isIndexKey(key) || key === ANY_KEY ? indexedFlows(owner) : undefined) ?? unlistedFlows(owner);
}
