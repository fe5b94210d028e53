/**
 * The properties of abstract objects.
 *
 * A *field* holds what is stored under one key of one object; the field `ANY_KEY` holds what is stored under keys that
 * are not known. A *lookup* holds what reading a key may find: the fields that may match it, what was copied in, and
 * the lookups of the prototypes. Whether the property is there at all is decided later, in `presence.ts`.
 */
import { cached, extended, NONE } from '../ir/collections.ts';
import { INDEX, type Instr, isIndexKey, isPrivateKey, LATER_INDEX } from '../ir/instructions.ts';
import { type Kinds, NULLISH, PRESENT, UNDEFINED } from '../ir/kinds.ts';
import { runAccessor } from './calls.ts';
import type { Crossing } from './blurring.ts';
import { builtinMember } from './members.ts';
import { MISSING } from './nulls.ts';
import { ledger, narrowNode, Node } from './node.ts';
import { indexedFlows, listedMember } from './tables.ts';
import { addUnlistedMember } from './unlisted.ts';
import { ANY_KEY, EVERYTHING, MAP_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

/** The own properties of the objects in `source` are copied into an object, by a spread or by `Object.assign`. */
export interface Copy {
  readonly source: Node;
  readonly except: readonly string[];
  /** It is part of the object's literal. */
  readonly isAtBirth: boolean;
  /** For `target[key] = source[key]`: which values pass, and the load, where the source may lack the key. */
  readonly byKey?: { readonly kinds: Kinds; readonly mayMiss: Instr | undefined };
}

type FieldWatcher = (key: string, field: Node) => void;

class Slots {
  readonly fields = new Map<string, Node>();
  readonly lookups = new Map<string, Node>();
  readonly prototypes = narrowNode();
  /** The keys that it has before any code can see it. */
  born: Set<string> | undefined;
  copies: readonly Copy[] = NONE;
  fieldWatchers: readonly FieldWatcher[] = NONE;
  /** The lookups whose getters, and whose setters, are run. */
  read: Set<string> | undefined;
  assigned: Set<string> | undefined;
  isShuffled = false;
  own: Node | undefined;
  named: Crossing | undefined;
  unnamed: Node | undefined;
}

export const isReadOnly = (object: Value, key: string): boolean =>
  key === 'prototype' && object.fn?.kind === 'constructor';

const isHidden = (object: Value, key: string): boolean =>
  key === MAP_KEY || isPrivateKey(key) || (key === 'prototype' && object.fn !== undefined);

export class Heap {
  /** How often an object has got another prototype. */
  inheritances = 0;
  /** What the project may have added to some built-in prototype, under a key that is not known. */
  readonly extensions = new Node();
  private readonly slots: Slots[] = [];
  private readonly propertySets = new Map<Value, Node>();

  constructor(private readonly w: World) {}

  private of(object: Value): Slots {
    let slots = this.slots[object.id];
    if (slots) return slots;
    this.slots[object.id] = slots = new Slots();
    if (object.sort === 'object') this.w.solver.watch(slots.prototypes, (prototype) => this.noteInheritance(prototype));
    return slots;
  }

  private noteInheritance(prototype: Value): void {
    this.inheritances++;
    if (prototype === this.w.values.blurred) this.w.blurring.allowHeirs();
  }

  prototypesOf(object: Value): Node {
    return this.of(object).prototypes;
  }

  fieldsOf(object: Value): ReadonlyMap<string, Node> {
    return this.of(object).fields;
  }

  /** The fields in which an own property named `__proto__` may lie. */
  protoFieldsOf(object: Value): Node[] {
    return [ANY_KEY, '__proto__'].flatMap((key) => this.of(object).fields.get(key) ?? []);
  }

  lookupsOf(object: Value): ReadonlyMap<string, Node> {
    return this.of(object).lookups;
  }

  copiesOf(object: Value): readonly Copy[] {
    return this.of(object).copies;
  }

  isBorn(object: Value, key: string): boolean {
    return this.of(object).born?.has(key) ?? false;
  }

  markBorn(object: Value, key: string): void {
    (this.of(object).born ??= new Set()).add(key);
  }

  addAtBirth(object: Value, key: string, from: Node): void {
    if (key !== INDEX && key !== ANY_KEY) this.markBorn(object, key);
    this.w.solver.flow(from, this.field(object, key), EVERYTHING);
  }

  /** All foreign values share the fields of `outside`: what the project stores into objects that are not its own. */
  field(object: Value, key: string): Node {
    const slots = this.of(object.sort === 'foreign' ? this.w.values.outside : object);
    let field = slots.fields.get(key);
    if (field) return field;
    slots.fields.set(key, (field = new Node()));
    for (const watcher of slots.fieldWatchers.slice()) watcher(key, field);
    return field;
  }

  watchFields(object: Value, watcher: FieldWatcher): void {
    const slots = this.of(object);
    const known = [...slots.fields];
    slots.fieldWatchers = extended(slots.fieldWatchers, watcher);
    for (const [key, field] of known) watcher(key, field);
  }

  /** What reading a key of this very object gives, with its getters run. */
  read(found: Value, key: string): Node {
    const object = found.text === undefined ? found : this.w.values.string;
    const lookup = this.lookup(object, key);
    const slots = this.of(object);
    if (object.sort === 'object' && !slots.read?.has(key)) {
      (slots.read ??= new Set()).add(key);
      const results = key === ANY_KEY ? this.namedAsUnknown(object).before : lookup;
      this.w.solver.watch(lookup, (value) => runAccessor(this.w, 'getter', value, object, results));
      this.w.escapes.completeLater(object, key, lookup);
      addUnlistedMember(this.w, object, key, lookup);
    }
    return lookup;
  }

  /** Runs the setters that an assignment to a key may meet. They receive whatever the property may hold. */
  runSetters(object: Value, key: string): void {
    const slots = this.of(object);
    if (object.sort !== 'object' || slots.assigned?.has(key)) return;
    (slots.assigned ??= new Set()).add(key);
    const lookup = this.lookup(object, key);
    this.w.solver.watch(lookup, (value) => runAccessor(this.w, 'setter', value, object, lookup));
  }

  /** The set for a key, if some instruction reads it from this object. */
  knownRead(found: Value, key: string): Node | undefined {
    const object = found.text === undefined ? found : this.w.values.string;
    const { lookups, read } = this.of(object);
    return object.sort !== 'object' || read?.has(key) ? lookups.get(key) : undefined;
  }

  lookup(object: Value, key: string): Node {
    const { lookups } = this.of(object);
    let lookup = lookups.get(key);
    if (lookup) return lookup;
    lookups.set(key, (lookup = new Node()));
    if (object.sort === 'foreign') this.fillForeign(object, key, lookup);
    else if (object.sort === 'object') this.fillOwn(object, key, lookup);
    // Reading a private name that an object lacks throws.
    else if (!isPrivateKey(key)) this.fillBuiltin(object, key, lookup);
    return lookup;
  }

  /** The values of an object's own properties, whatever their keys. Getters are not run. */
  ownValues(object: Value): Node {
    const slots = this.of(object);
    if (slots.own) return slots.own;
    const own = (slots.own = ledger());
    this.watchFields(object, (key, field) => {
      if (!isHidden(object, key)) this.w.solver.flow(field, own, EVERYTHING);
    });
    for (const copy of slots.copies) this.copyAll(copy, own);
    return own;
  }

  addCopy(object: Value, copy: Copy): void {
    const slots = this.of(object);
    const { lookups, own, named } = slots;
    slots.copies = extended(slots.copies, copy);
    for (const all of [own, named?.before]) if (all) this.copyAll(copy, all);
    for (const [key, lookup] of Array.from(lookups)) this.copyOne(copy, key, lookup);
  }

  /** From now on, what the project stores into foreign objects may land in this one. */
  share(object: Value): void {
    for (const [key, lookup] of Array.from(this.of(object).lookups)) {
      if (!isReadOnly(object, key)) this.includeForeignStores(object, key, lookup);
    }
  }

  /** Any element of the list may now be at any position. */
  shuffle(list: Value): void {
    const slots = this.of(list);
    if (!slots.isShuffled) this.w.solver.flow(this.lookup(list, INDEX), this.field(list, INDEX));
    slots.isShuffled = true;
  }

  /** A deleted property no longer hides those of the prototypes. */
  unshadow(object: Value): void {
    if (object.loses) return;
    object.loses = true;
    const { lookups, born } = this.of(object);
    for (const [key, lookup] of Array.from(lookups)) if (born?.has(key)) this.inherit(object, key, lookup);
  }

  private fillForeign(object: Value, key: string, lookup: Node): void {
    this.w.addForeign(lookup, object);
    // The values that the project stored there have escaped, so they are foreign too; its nulls stay its own.
    if (key !== ANY_KEY && !isIndexKey(key)) this.w.solver.flow(this.field(object, key), lookup, NULLISH);
    if (object === this.w.values.blurred) {
      if (key === ANY_KEY || isIndexKey(key)) this.w.solver.addNulls(lookup, MISSING);
      else this.w.solver.flow(this.w.blurring.named(key), lookup, NULLISH);
    }
    this.w.escapes.noteForeignRead(object, key);
  }

  private fillBuiltin(object: Value, key: string, lookup: Node): void {
    const isFunction = builtinMember(this.w, object, key, lookup);
    if (object.sort === 'primitive') {
      addUnlistedMember(this.w, object, key, lookup);
      return this.inherit(object, key, lookup);
    }
    this.includeFields(object, key, lookup, true);
    for (const copy of this.copiesOf(object)) this.copyOne(copy, key, lookup);
    if (!isFunction) this.includeForeignStores(object, key, lookup);
  }

  private fillOwn(object: Value, key: string, lookup: Node): void {
    const slots = this.of(object);
    if (key === '__proto__') this.w.solver.flow(slots.prototypes, lookup);
    // A key that replaces an array's own methods or length is no index that a program means.
    const isArrayMember = object.collection === 'Array' && listedMember('Array.prototype', key) !== undefined;
    const isFixed = isArrayMember || isReadOnly(object, key);
    this.includeFields(object, key, lookup, !isFixed);
    if (key !== ANY_KEY) for (const copy of slots.copies) this.copyOne(copy, key, lookup);
    if (this.w.escapes.isVisible(object) && !isReadOnly(object, key)) this.includeForeignStores(object, key, lookup);
    if (!slots.born?.has(key) || object.loses) this.inherit(object, key, lookup);
  }

  private includeFields(object: Value, key: string, lookup: Node, withUnknownKeys: boolean): void {
    const include = (node: Node): void => this.w.solver.flow(node, lookup, EVERYTHING);
    if (key === ANY_KEY) include(this.namedAsUnknown(object).after);
    if (key === ANY_KEY || isIndexKey(key)) include(this.field(object, ANY_KEY));
    if (key === ANY_KEY || key === INDEX)
      return this.watchFields(object, (stored, field) => isIndexKey(stored) && include(field));
    include(this.field(object, key));
    if (isIndexKey(key) && key !== '0') include(this.field(object, LATER_INDEX));
    if (isIndexKey(key)) include(this.field(object, INDEX));
    else if (withUnknownKeys && key !== MAP_KEY && !isPrivateKey(key)) include(this.unknownAsNamed(object));
  }

  /** What a read under an unknown key may find among the named properties. */
  private namedAsUnknown(object: Value): Crossing {
    const slots = this.of(object);
    if (slots.named) return slots.named;
    const { before } = (slots.named = this.w.blurring.crossing(object, ledger()));
    this.watchFields(object, (key, field) => {
      if (key !== ANY_KEY && !isIndexKey(key) && !isHidden(object, key)) this.w.solver.flow(field, before, EVERYTHING);
    });
    for (const copy of slots.copies) this.copyAll(copy, before);
    return slots.named;
  }

  /** What a read under a name may find among what was stored under unknown keys. */
  private unknownAsNamed(object: Value): Node {
    const slots = this.of(object);
    return (slots.unnamed ??= this.w.blurring.crossing(object, this.field(object, ANY_KEY), true).after);
  }

  private includeForeignStores({ collection }: Value, key: string, lookup: Node): void {
    const { solver, values, escapes } = this.w;
    // No store under a key reaches what a map or a set holds.
    if (collection && collection !== 'Array' && (key === INDEX || key === MAP_KEY))
      return solver.flow(escapes.addedToForeign(collection), lookup);
    const isElement = key === ANY_KEY || isIndexKey(key);
    return solver.flow(isElement ? escapes.addedToForeign('Array') : this.field(values.outside, key), lookup);
  }

  private inherit(object: Value, key: string, lookup: Node): void {
    if (key === MAP_KEY || key === '__proto__') return;
    if (object.owner) this.includeExtensions(this.w.values.builtin(object.owner), key, lookup);
    else this.inheritFrom(this.prototypesOf(object), key, lookup);
  }

  inheritFrom(prototypes: Node, key: string, lookup: Node): void {
    const { solver, values } = this.w;
    solver.watch(prototypes, (prototype) => {
      if (prototype.sort === 'object') return solver.flow(this.lookup(prototype, key), lookup, EVERYTHING);
      if (prototype.sort !== 'builtin' || !prototype.owner) return;
      if (isIndexKey(key) && indexedFlows(prototype.owner)) solver.flow(this.lookup(prototype, key), lookup, PRESENT);
      if (isIndexKey(key)) return;
      // What the tables do not list is added only where the project does not define the key: see `escapes.ts`.
      if (key === ANY_KEY) solver.add(lookup, values.inherited);
      if (listedMember(prototype.owner, key)) solver.flow(this.lookup(prototype, key), lookup, EVERYTHING);
      else this.includeExtensions(prototype, key, lookup);
    });
  }

  /** What the project has added to a built-in prototype, or to the one that all inherit from. */
  private includeExtensions(prototype: Value, key: string, lookup: Node): void {
    const { solver, values } = this.w;
    for (const holder of new Set([prototype, values.builtin('Object.prototype')]))
      solver.flow(key === ANY_KEY ? this.ownValues(holder) : this.field(holder, key), lookup, EVERYTHING);
    if (!isIndexKey(key) && !listedMember(prototype.owner ?? '', key)) solver.flow(this.extensions, lookup);
  }

  private copyOne({ source, except, byKey }: Copy, key: string, lookup: Node): void {
    if (key === ANY_KEY || key === MAP_KEY || isPrivateKey(key) || except.includes(key)) return;
    this.w.solver.watch(source, (value) => {
      const reader = byKey && byKey.kinds & UNDEFINED ? byKey.mayMiss : undefined;
      if (reader) this.w.reads.push({ instr: reader, object: value, key, result: lookup });
      const isEnumerated = !byKey?.mayMiss;
      if (value.sort === 'primitive' && isEnumerated && !isIndexKey(key)) return;
      // The members of built-in prototypes are not enumerable.
      const parent = isEnumerated && value.collection ? value.collection : 'Object';
      const isInherited = value.sort === 'object' && listedMember(`${parent}.prototype`, key) !== undefined;
      const from = isInherited ? this.field(value, key) : this.read(value, key);
      this.w.solver.flow(from, lookup, byKey?.kinds);
    });
  }

  /** For `target[key] = source[key]`, where the key is known. */
  copyKey({ source, byKey }: Copy, key: string, field: Node): void {
    const found = new Node();
    this.w.solver.flow(found, field, byKey?.kinds);
    this.w.solver.watch(source, (object) => {
      this.w.solver.flow(this.read(object, key), found);
      if (byKey?.mayMiss) this.w.reads.push({ instr: byKey.mayMiss, object, key, result: found });
    });
  }

  private copyAll({ source, byKey }: Copy, own: Node): void {
    const { solver } = this.w;
    if (byKey?.mayMiss && byKey.kinds & UNDEFINED) solver.addNulls(own, MISSING);
    solver.watch(source, (value) =>
      solver.flow(byKey ? this.read(value, ANY_KEY) : this.properties(value), own, byKey?.kinds),
    );
  }

  /** The values of an object's own properties, with its getters run. */
  properties(object: Value): Node {
    if (object.sort !== 'object') return this.lookup(object, object.sort === 'primitive' ? INDEX : ANY_KEY);
    return cached(this.propertySets, object, () => {
      const node = new Node();
      this.w.solver.flow(this.ownValues(object), node, EVERYTHING);
      this.w.solver.watch(node, (value) => runAccessor(this.w, 'getter', value, object, node));
      this.w.escapes.completeLater(object, ANY_KEY, node);
      return node;
    });
  }
}
