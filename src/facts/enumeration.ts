/** Keys that an object is known to have, because they come from `for…in` over it or from its `Object.keys`. */
import { at } from '../ir/collections.ts';
import type { Instr, InstrOf } from '../ir/instructions.ts';
import { STRING } from '../ir/kinds.ts';
import { defOf } from '../ir/program.ts';
import { areSame, lookAlike, type Named, operandOf, sourceOf, type View } from './spans.ts';
import { isOnlyRead, methodOf, type Visit, visitOf } from './visits.ts';

type Access = InstrOf<'load' | 'store' | 'delete'>;

interface Enumeration extends Pick<Visit, 'during'> {
  readonly object: Named;
}

const SUBLISTS = new Set(['filter', 'slice', 'sort', 'toSorted', 'reverse', 'toReversed']);

const enumerations = new WeakMap<Access, Enumeration | null>();

/** Where the key of an access comes from, if that is an object written like the one accessed. */
function enumerationOf(access: Access): Enumeration | undefined {
  if (access.key !== undefined) return undefined;
  let known = enumerations.get(access);
  if (known === undefined) {
    const found = findEnumeration(sourceOf(operandOf(access, access.args.length - 1)));
    enumerations.set(access, (known = found && lookAlike(found.object, operandOf(access, 0)) ? found : null));
  }
  return known ?? undefined;
}

export const seemsEnumerated = (access: Access): boolean => enumerationOf(access) !== undefined;

export function isEnumerated(view: View, access: Access): boolean {
  const enumeration = enumerationOf(access);
  if (!enumeration) return false;
  const { object, during } = enumeration;
  const key = view.ofVariable(access.block.fn, at(access.args, access.args.length - 1));
  // A key that is read from the list by its index may be none of its elements.
  const isSure = (key.kinds & ~STRING) === 0;
  // A closure inside the callback may run later, when a path leads to another object.
  const isInPlace = sourceOf(operandOf(access, access.args.length - 1)).fn === access.block.fn;
  return isSure && areSame(view, object, operandOf(access, 0), isInPlace ? during : undefined);
}

/** As `for (const key in object) object[key] = null` does. No caller chooses these keys, nor the value. */
export function clearsEveryKey(instr: Instr): boolean {
  if (instr.op === 'delete') return seemsEnumerated(instr);
  return instr.op === 'store' && seemsEnumerated(instr) && defOf(instr.block.fn, at(instr.args, 1))?.op === 'const';
}

/** The object that has listed a key. */
export const listerOf = (key: Named): Named | undefined => findEnumeration(sourceOf(key))?.object;

function findEnumeration(key: Named): Enumeration | undefined {
  const def = defOf(key.fn, key.variable);
  if (def?.op === 'opaque')
    return def.value === 'string' && def.args.length > 0 ? { object: operandOf(def, 0) } : undefined;
  if (def?.op === 'load' && def.key === undefined) {
    const object = listedBy(operandOf(def, 0));
    return object && { object };
  }
  const visit = visitOf(key);
  const object = visit && listedBy(visit.list);
  return object && { object, during: visit.during };
}

/** The object whose keys are all that a list ever holds. */
function listedBy({ fn, variable }: Named): Named | undefined {
  const call = defOf(fn, variable);
  if (call?.op !== 'call' || !isOnlyRead(call)) return undefined;
  const method = methodOf(call) ?? '';
  if (SUBLISTS.has(method)) return listedBy(operandOf(call, 1));
  const owner = defOf(fn, at(call.args, 1));
  const isObject = owner?.op === 'load' && owner.key === 'Object' && defOf(fn, at(owner.args, 0))?.op === 'ambient';
  return isObject && method === 'keys' && call.args.length > 2 ? operandOf(call, 2) : undefined;
}
