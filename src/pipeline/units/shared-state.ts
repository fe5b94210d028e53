/**
 * Whether a package of a unit writes into the state of another, as by `config.user = null` or `registry.clear()`, while
 * some other unit has that state and not the writer. A proof there would take the state to change only as its own
 * package changes it.
 */
import type { Facts } from '../../facts/facts.ts';
import type { Value } from '../../facts/value.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import type { Parcel } from './parcel.ts';

export function writesSharedState({ sharing }: Facts, { files, owners, seenWithout }: Parcel): boolean {
  const shared = new Set(seenWithout.flat());
  if (shared.size === 0) return false;
  const byPath = new Map(files.map(({ path }, index) => [path, owners[index]]));
  const ownerOf = (fn: Fn | undefined): number => byPath.get(fn?.module.path ?? '') ?? -1;
  const state = sharing.stateOf((fn) => shared.has(ownerOf(fn)));
  const isShared = (object: Value): boolean =>
    shared.has(ownerOf(makerOf(object))) && (object.isPrototype || state.has(object));
  const othersOf = ({ block }: Instr): readonly number[] => seenWithout[ownerOf(block.fn)] ?? [];
  // Without the user, a helper such as `merge(object, patch)` is not seen to get the object.
  const handed = sharing.heldBy((instr) =>
    instr.op === 'call' && othersOf(instr).length > 0 ? instr.args.slice(2) : [],
  );
  const isHidden = (instr: Instr | undefined, object: Value): boolean =>
    !instr || othersOf(instr).includes(ownerOf(makerOf(object))) || (isByComputedKey(instr) && handed.has(object));
  for (const { instr, objects } of sharing.changes())
    if (objects.some((object) => isShared(object) && isHidden(instr, object))) return true;
  return false;
}

function makerOf({ sort, origin, constructedBy, fn, namespaceOf }: Value): Fn | undefined {
  return sort === 'object' ? (constructedBy ?? origin?.block.fn ?? fn ?? namespaceOf?.functions[0]) : undefined;
}

/** A method of a collection does the same to a foreign one, and so is seen in every unit. */
function isByComputedKey(instr: Instr): boolean {
  if (instr.op === 'call') return /^(?:assign|defineProperty|defineProperties|deleteProperty|set)$/.test(instr.text);
  return (instr.op === 'store' || instr.op === 'delete') && instr.key === undefined;
}
