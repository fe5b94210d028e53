/** Whether a property is certainly there when an instruction reads it. Where it is not, the read may give undefined. */
import { cached } from '../ir/collections.ts';
import { INDEX, type Instr, isIndexKey, isPrivateKey, SOME_KEY } from '../ir/instructions.ts';
import { STRING } from '../ir/kinds.ts';
import type { Cells } from './cells.ts';
import { type Construction, constructionOf, eagerConstructionOf } from './construction.ts';
import { isEnumerated } from './enumeration.ts';
import type { LoadOrder } from './load-order.ts';
import { HOLE, MISSING, type Nulls, OUTSIDE_UNDEFINED, UNSET } from './nulls.ts';
import { isFoundPresent } from './ownership.ts';
import { soleKey } from './properties.ts';
import { isWithinList } from './ranges.ts';
import { slotAccessOf } from './slots.ts';
import type { View } from './spans.ts';
import { listedMember, unlistedFlows } from './tables.ts';
import { ACCESSOR, ANY_KEY, type Value } from './value.ts';
import type { Read, World } from './world.ts';

export class Presence {
  private readonly constructions = new Map<Value, Construction>();
  private readonly eagerConstructions = new Map<Value, Construction>();
  private readonly asked = new Map<Instr, boolean>();
  private readonly ranges = new Map<Instr, boolean>();
  /** The keys that the project gives to some object of its own. */
  private readonly ownKeys = new Set<string>();

  constructor(
    private readonly w: World,
    private readonly order: LoadOrder,
    private readonly cells: Cells,
    private readonly view: View,
  ) {
    for (const object of w.values.all) {
      if (object.sort !== 'object') continue;
      for (const [key, field] of w.heap.fieldsOf(object)) if (field.kinds !== 0) this.ownKeys.add(key);
    }
  }

  /** Some own properties are there, yet undefined; copying and enumerating find them too. */
  markUndefinedProperties(): void {
    const { heap, solver, values, blanks } = this.w;
    for (const [key, bases] of blanks) {
      for (const object of bases.flatMap((base) => base.values)) {
        if (object.sort !== 'object' || this.someWalk(object, ({ whenLeaked }) => whenLeaked?.has(key) ?? false))
          continue;
        solver.addNulls(heap.field(object, key), UNSET);
      }
    }
    for (const list of this.w.tupleStores) if (!isIntact(list)) solver.addNulls(heap.field(list, INDEX), HOLE);
    for (const object of values.all) {
      for (const [key, field] of heap.fieldsOf(object)) {
        const isWriteOnly =
          field.valueKinds & ACCESSOR && !field.values.some(({ accessor }) => accessor?.kind === 'getter');
        if (isWriteOnly) solver.addNulls(field, key === ANY_KEY ? MISSING : UNSET);
      }
    }
  }

  /** The ways in which a read may find nothing. */
  absence({ instr, object, key }: Read): Nulls {
    if (object.sort === 'foreign' || this.isInRange(instr, object, key)) return 0;
    if (isPrivateKey(key)) return this.isReset(object, key) && !this.isConstructed(object, key, instr) ? UNSET : 0;
    if (object.sort !== 'object')
      return isPlatformGlobal(instr, object, key) ? OUTSIDE_UNDEFINED : builtinAbsence(object, key);
    if (instr.op === 'load' && isEnumerated(this.view, instr) && this.listsOnlyValues(object, instr)) return 0;
    if (key === ANY_KEY || isIndexKey(key))
      return this.isAskedFor(instr, object) ? 0 : this.elementAbsence(object, key);
    if (key === '__proto__')
      return this.w.heap.prototypesOf(object).values.length > 0 && !this.w.heap.prototypesOf(object).nulls ? 0 : UNSET;
    if (this.has(object, key, instr, new Set())) return 0;
    const { escapes, heap } = this.w;
    if (escapes.foreignAncestor(object)) escapes.addUnlisted(object, heap.lookup(object, key));
    if (this.isAskedFor(instr, object)) return 0;
    return this.isLeftToOutside(object, key) ? OUTSIDE_UNDEFINED : UNSET;
  }

  /** Whether an object would certainly have a named property, were an instruction to read it. */
  isPresent(object: Value, key: string, reader: Instr): boolean {
    return this.has(object, key, reader, new Set());
  }

  /** Whether a read finds its property without passing a prototype that may have been replaced. */
  outlastsDisinheriting({ instr, object, key }: Read): boolean {
    return key !== ANY_KEY && this.has(object, key, instr, new Set(), true);
  }

  /** Whether a call of a weak map's `get` certainly finds an entry. */
  findsSlot(get: Instr): boolean {
    const slot = slotAccessOf(this.w, get);
    if (!slot) return false;
    const { values, nulls } = this.w.operand(get, 2);
    return nulls === 0 && values.every((owner) => owner.sort === 'object' && this.isConstructed(owner, slot.key, get));
  }

  /** Whether a key that the object is found to have goes on to give what was stored there. */
  private listsOnlyValues(object: Value, reader: Instr): boolean {
    if (object.collection || this.w.escapes.ancestorsOf(object).some(({ loses, isReshaped }) => loses || isReshaped))
      return false;
    return [...this.w.blanks.keys()].every(
      (key) => !this.isReset(object, key) || this.isConstructed(object, key, reader),
    );
  }

  private isAskedFor(instr: Instr, object: Value): boolean {
    if (instr.op !== 'load' || object.isLive) return false;
    return cached(this.asked, instr, () => isFoundPresent(this.view, instr)) && this.listsOnlyValues(object, instr);
  }

  private isInRange(instr: Instr, object: Value, key: string): boolean {
    const isList = object.collection === 'Array' || object.kinds === STRING;
    if (!isList || instr.op !== 'load' || (key !== ANY_KEY && !isIndexKey(key))) return false;
    return cached(this.ranges, instr, () => isWithinList(this.view, instr));
  }

  private elementAbsence(object: Value, key: string): Nulls {
    if (this.w.heap.isBorn(object, key) && isIntact(object)) return 0;
    const fn = object.argumentsOf;
    const isFromOutside = fn !== undefined && !object.shrinks && this.w.graph.edgesInto(fn).length === 0;
    return isFromOutside ? OUTSIDE_UNDEFINED : MISSING;
  }

  /** Whether the project never gives the object this key, so that only outside code can have. */
  private isLeftToOutside(object: Value, key: string): boolean {
    const { escapes, heap } = this.w;
    const holders = escapes.ancestorsOf(object);
    if (holders.some((holder) => holder.sort === 'object' && heap.fieldsOf(holder).get(key)?.kinds)) return false;
    const takesForeign = (holder: Value): boolean =>
      heap.copiesOf(holder).some(({ source }) => source.values.some(({ sort }) => sort === 'foreign'));
    return (
      escapes.foreignAncestor(object) !== undefined ||
      holders.some(takesForeign) ||
      (object.isEscaped && !this.ownKeys.has(key))
    );
  }

  private has(object: Value, key: string, reader: Instr, seen: Set<Value>, heedsCuts = false): boolean {
    if (object.sort !== 'object') return object.owner !== undefined && listedMember(object.owner, key) !== undefined;
    if (seen.has(object)) return true;
    seen.add(object);
    const { heap } = this.w;
    if (this.isReset(object, key)) return this.isConstructed(object, key, reader);
    if (heap.isBorn(object, key)) return this.isExported(object, key, reader);
    if (!object.fn && this.w.computedBirths.get(object)?.some((store) => soleKey(this.w, store) === key)) return true;
    const prototypes = heap.prototypesOf(object);
    const isInherited =
      !(object.isEscaped && this.w.blurring.reparentsForeign) &&
      !(heedsCuts && this.w.disinheriting.mayCut(object, key)) &&
      prototypes.values.length > 0 &&
      prototypes.nulls === 0 &&
      prototypes.values.every((prototype) => this.has(prototype, key, reader, seen, heedsCuts));
    if (isInherited || this.isCopied(object, key)) return true;
    const field = heap.fieldsOf(object).get(key);
    if (!field?.nulls && !field?.valueKinds && heap.copiesOf(object).length === 0) return false;
    return this.isStoredOnLoad(object, key, reader) || this.isConstructed(object, key, reader);
  }

  /** A field without an initialiser hides what the prototypes have under its name. */
  private isReset(object: Value, key: string): boolean {
    return this.w.blanks.get(key)?.some((node) => node.has(object)) ?? false;
  }

  private isExported(object: Value, key: string, reader: Instr): boolean {
    const cell = object.isLive ? this.w.namespaceCells.get(this.w.heap.field(object, key)) : undefined;
    return !cell || !this.cells.mayBeUnset(cell, reader, this.order, object.namespaceOf);
  }

  private isCopied(object: Value, key: string): boolean {
    const { heap } = this.w;
    const hasIt = (from: Value): boolean =>
      from.sort === 'object' && !from.isPrototype && !from.fn && !from.isLocked && heap.isBorn(from, key);
    return heap
      .copiesOf(object)
      .some(
        ({ source, except, isAtBirth }) =>
          isAtBirth &&
          !except.includes(key) &&
          !except.includes(SOME_KEY) &&
          source.nulls === 0 &&
          source.values.every(hasIt),
      );
  }

  private isStoredOnLoad(object: Value, key: string, reader: Instr): boolean {
    if (!object.isSingle) return false;
    return (this.w.writes.get(key) ?? []).some(({ instr, base }) => {
      const isCertain = instr.op === 'store' && base.values.length === 1 && base.has(object);
      if (!isCertain || soleKey(this.w, instr) !== key) return false;
      // Whoever has an object has it from the code that made it.
      const isByMaker = instr.block.fn === object.origin?.block.fn;
      return isByMaker
        ? this.order.isBefore(instr, reader)
        : instr.block.fn.kind === 'module' && this.order.isLoadedBefore(instr, reader);
    });
  }

  private someWalk(object: Value, shows: (construction: Construction) => boolean): boolean {
    return (
      shows(cached(this.constructions, object, () => constructionOf(this.w, object))) ||
      shows(cached(this.eagerConstructions, object, () => eagerConstructionOf(this.w, object)))
    );
  }

  private isConstructed(object: Value, key: string, reader: Instr): boolean {
    return this.someWalk(
      object,
      ({ whenLeaked, whenRead }) =>
        (whenLeaked?.has(key) ?? whenRead.has(reader)) && (whenRead.get(reader)?.has(key) ?? true),
    );
  }
}

/** An escaped array may come back as a foreign value, and lose elements then. */
const isIntact = ({ shrinks, isEscaped, collection }: Value): boolean => !shrinks && !(isEscaped && collection);

/** Naming a global that the platform lacks throws; reading it from the global object gives undefined. */
function isPlatformGlobal({ site }: Instr, object: Value, key: string): boolean {
  return (
    site !== undefined &&
    object.name === 'globalThis' &&
    !/^(?:Object|Function|Array|String|Number|Symbol|Math|JSON|Date|RegExp|Promise|Map|Set|Reflect|\w*Error)$/.test(key)
  );
}

function builtinAbsence({ owner }: Value, key: string): Nulls {
  if (owner === undefined) return 0;
  if (key === ANY_KEY || isIndexKey(key)) return MISSING;
  return listedMember(owner, key) || unlistedFlows(owner).length > 0 ? 0 : UNSET;
}
