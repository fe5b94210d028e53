/**
 * What reading a key of an object would find, asked once the points-to analysis has ended. The sets of `heap.ts` exist
 * only for the keys that the analysis saw read, so this puts the answer together from the fields.
 */
import { cached } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf, isIndexKey, isPrivateKey } from '../ir/instructions.ts';
import { FUNCTION, type Kinds, NULL, REFERENCE, UNDEFINED } from '../ir/kinds.ts';
import type { Fn } from '../ir/program.ts';
import type { LoadOrder } from './load-order.ts';
import type { Node } from './node.ts';
import { kindsOfNulls, OUTSIDE_NULLS } from './nulls.ts';
import { Presence } from './presence.ts';
import type { View } from './spans.ts';
import { indexedFlows, listedKeys, listedMember, unlistedFlows } from './tables.ts';
import { ANY_KEY, symbolKey, type Value } from './value.ts';
import type { World } from './world.ts';

/** Stands for any key that `keysOf` does not list. */
export const OTHER_KEY = '\0other';

export interface Found {
  /** Of all that the project and the tables ever put there. */
  kinds: Kinds;
  /** A value from outside may be there. */
  isOpen: boolean;
  /** The object has escaped without the key, so outside code may add it. */
  isExtensible: boolean;
  /** A getter, a blurred object or a member that the tables lack may give anything. */
  isUnknown: boolean;
}

const isName = (key: string): boolean => !key.startsWith('\0') || key.startsWith(symbolKey(''));

export class Lookups {
  private readonly found = new Map<Value, Map<string, Found>>();
  private readonly keys = new Map<Value, readonly string[]>();
  private handed: ReadonlySet<Value> | undefined;
  private presence: Presence | undefined;

  constructor(
    private readonly w: World,
    private readonly order: LoadOrder,
    private readonly view: View,
  ) {}

  find(value: Value, key: string): Readonly<Found> {
    const object = value.text === undefined ? value : this.w.values.string;
    const byKey = cached(this.found, object, () => new Map<string, Found>());
    return cached(byKey, key, () => this.findAnew(object, key));
  }

  /** Whether the property would certainly be there, were `reader` to read it. */
  isPresent(object: Value, key: string, reader: Instr): boolean {
    if (isIndexKey(key) || key === OTHER_KEY) return false;
    this.presence ??= new Presence(this.w, this.order, this.w.cells, this.view);
    return this.presence.isPresent(object, key, reader);
  }

  /** Whether a property that the object was found to have can lose its value other than by a store or a `delete`. */
  mayVanish(object: Value, key: string): boolean {
    const { escapes, heap } = this.w;
    const isUnsteady = (holder: Value): boolean =>
      holder.isReshaped || holder.shrinks || (holder.sort === 'object' && heap.prototypesOf(holder).values.length > 1);
    return this.isBlank(object, key) || escapes.ancestorsOf(object).some(isUnsteady);
  }

  /** Whether the project itself gives the object, its class or a prototype to outside code, as it would to a mixin. */
  isHandedOut(object: Value): boolean {
    this.handed ??= this.findHanded();
    const own = this.ancestorsOf(object).filter(({ sort }) => sort === 'object');
    const classes = own.flatMap((holder) => this.w.heap.fieldsOf(holder).get('constructor')?.values ?? []);
    return [...own, ...classes].some((value) => this.handed?.has(value) || value.isBlurred);
  }

  /** Whether a store may fail. */
  mayBeLocked(object: Value): boolean {
    return object.isLive || this.w.blurring.mayBeLocked(object);
  }

  /** Whether the object gets a key from nowhere but the stores into it that name the key, and its literal. */
  isOnlyStored(object: Value, key: string): boolean {
    const { heap } = this.w;
    if (object.sort !== 'object' || object.isLive || object.isPrototype || this.find(object, key).isUnknown)
      return false;
    const unnamed = heap.fieldsOf(object).get(ANY_KEY);
    return heap.copiesOf(object).length === 0 && !unnamed?.kinds && !this.w.computedBirths.has(object);
  }

  /** Whether a function is a setter that one of the objects has under a key. */
  isSetter(objects: readonly Value[], key: string, fn: Fn): boolean {
    const isIt = ({ accessor }: Value): boolean => accessor?.kind === 'setter' && accessor.fn.fn === fn;
    return objects.some((object) => this.w.heap.lookupsOf(object).get(key)?.values.some(isIt));
  }

  /** Whether an assignment to a key runs a setter of the project, and does nothing else. */
  alwaysRunsSetter(object: Value, key: string, store: Instr): boolean {
    const holders = this.ancestorsOf(object).filter(({ sort }) => sort === 'object');
    const setters = holders.map((holder) =>
      this.w.heap
        .fieldsOf(holder)
        .get(key)
        ?.values.filter(({ accessor }) => accessor),
    );
    const isPaired = (accessors: readonly Value[] = []): boolean =>
      accessors.length === 0 || accessors.some(({ accessor }) => accessor?.kind === 'setter' && accessor.fn.fn);
    const isSteady =
      object.sort === 'object' &&
      !this.mayVanish(object, key) &&
      !holders.some(({ loses, isLocked }) => loses || isLocked);
    return (
      isSteady && setters.some((some) => some?.length) && setters.every(isPaired) && this.isPresent(object, key, store)
    );
  }

  /** Whether a `let`, `const` or `class` is certainly declared by the time that it is read or written. */
  isInitialised(access: InstrOf<'read' | 'write'>): boolean {
    const { owner, temporal, writes } = access.cell;
    const first = writes.find(({ block }) => block.fn === owner);
    if (!temporal || !first) return !temporal;
    const isFromAfar = owner.kind === 'module' && access.block.fn !== owner;
    return isFromAfar ? this.order.isLoadedBefore(first, access) : this.w.cells.isInitialised(access);
  }

  isBorn(object: Value, key: string): boolean {
    return this.w.heap.isBorn(object, key);
  }

  /** Whether a key is written into the object, into one that it inherits from, or into one that was copied. */
  mayList(object: Value, key: string): boolean {
    const { heap } = this.w;
    const has = (holder: Value): boolean => heap.isBorn(holder, key) || !!heap.fieldsOf(holder).get(key)?.kinds;
    return [...this.holdersOf(object, OTHER_KEY).holders].some((holder) => holder.sort === 'object' && has(holder));
  }

  /** Whether the object inherits a key by way of one that takes objects under unknown keys, of which `__proto__` is one. */
  mayBeDisinherited(object: Value, key: string): boolean {
    const { heap } = this.w;
    const provides = (holder: Value): boolean =>
      holder.owner === undefined ? !!heap.fieldsOf(holder).get(key)?.kinds : !!listedMember(holder.owner, key);
    const isOpenLink = (holder: Value): boolean =>
      holder.sort === 'object' &&
      ((heap.fieldsOf(holder).get(ANY_KEY)?.kinds ?? 0) & (REFERENCE | NULL)) !== 0 &&
      !heap.isBorn(holder, key) &&
      this.ancestorsOf(holder).slice(1).some(provides);
    return !isPrivateKey(key) && this.ancestorsOf(object).some(isOpenLink);
  }

  /** Whether a built-in prototype of the object has something other than a method under a key. */
  inheritsPlatformData(object: Value, key: string): boolean {
    return this.ancestorsOf(object).some(({ owner }) => {
      const member = owner === undefined ? undefined : listedMember(owner, key)?.member;
      return member !== undefined && 'value' in member;
    });
  }

  /** The object itself first. */
  ancestorsOf(object: Value): readonly Value[] {
    return this.w.escapes.ancestorsOf(object);
  }

  /** All keys under which `find` may answer otherwise than under `OTHER_KEY`. */
  keysOf(object: Value): readonly string[] {
    return cached(this.keys, object, () => {
      const holders = [...this.holdersOf(object, OTHER_KEY).holders];
      const stored = [...holders, ...(this.isShared(object, holders) ? [this.w.values.outside] : [])]
        .flatMap((holder) => [...this.w.heap.fieldsOf(holder)])
        .flatMap(([key, { nulls, valueKinds }]) => (nulls || valueKinds ? [key] : []))
        .filter((key) => isName(key) && !isIndexKey(key));
      const listed = holders.flatMap(({ owner }) => (owner === undefined ? [] : [...listedKeys(owner)]));
      return [...new Set(['__proto__', INDEX, ...stored, ...listed, ...this.w.blanks.keys()])];
    });
  }

  /** Not as a receiver: that it may have a method from outside is just what is in question. */
  private findHanded(): Set<Value> {
    const { graph } = this.w;
    const nodesOf = (instr: Instr): readonly Node[] =>
      instr.op === 'call'
        ? instr.args.slice(2).map((arg) => this.w.variable(instr.block.fn, arg))
        : (graph.handsOut.get(instr) ?? []);
    return new Set(graph.handsOut.keys.flatMap(nodesOf).flatMap(({ values }) => values));
  }

  /** It is a class field without an initialiser. */
  private isBlank(object: Value, key: string): boolean {
    return this.w.blanks.get(key)?.some((node) => node.has(object)) ?? false;
  }

  private findAnew(object: Value, key: string): Found {
    const { blurring, escapes, heap, values } = this.w;
    const isReparented = object.isEscaped && blurring.reparentsForeign && !heap.isBorn(object, key);
    const isUnlisted = key === '__proto__' ? object.sort !== 'object' : key === 'callee' && !!object.argumentsOf;
    const { holders, sources } = this.holdersOf(object, key);
    const isLeftToOutside = (own: Value): boolean =>
      own.sort === 'object' && own.isEscaped && !isPrivateKey(key) && !escapes.defines(own, key);
    const found = {
      kinds: this.isBlank(object, key) && !escapes.defines(object, key) ? UNDEFINED : 0,
      isOpen: sources.some(isLeftToOutside),
      isExtensible: isLeftToOutside(object),
      isUnknown: isReparented || isUnlisted || object.isComponent,
    };
    for (const holder of holders) this.addHolder(holder, key, found);
    if (key === '__proto__' && object.sort === 'object') this.addPrototypes(object, found);
    const isBuiltinMethod = object.sort === 'builtin' && found.kinds === FUNCTION;
    if (!isBuiltinMethod && this.isShared(object, [...holders]))
      this.addNode(heap.fieldsOf(values.outside).get(key), found);
    return found;
  }

  /** The object, its prototypes and the `sources` that were copied into any of them. */
  private holdersOf(object: Value, key: string): { holders: Set<Value>; sources: Value[] } {
    const { heap, values } = this.w;
    const holders = new Set([object]);
    const sources: Value[] = [];
    for (const holder of holders) {
      const copied = heap.copiesOf(holder).flatMap(({ source }) => source.values);
      const inherits = holder.sort === 'object' && (!heap.isBorn(holder, key) || holder.loses);
      sources.push(...copied);
      for (const next of [...copied, ...(inherits ? heap.prototypesOf(holder).values : [])]) holders.add(next);
      if (holder.owner !== undefined) holders.add(values.builtin(holder.owner)).add(values.builtin('Object.prototype'));
    }
    return { holders, sources };
  }

  /** Whether what the project stores into a foreign value may show here. */
  private isShared(object: Value, holders: readonly Value[]): boolean {
    return object.sort === 'builtin' || holders.some((own) => own.sort === 'object' && this.w.escapes.isVisible(own));
  }

  private addHolder(holder: Value, key: string, found: Found): void {
    const { heap } = this.w;
    if (holder.sort === 'foreign') return this.addValue(holder, found);
    const fields = heap.fieldsOf(holder);
    const indexes = isIndexKey(key) ? [...fields.keys()].filter(isIndexKey) : [];
    for (const stored of isPrivateKey(key) ? [key] : [key, ANY_KEY, ...indexes])
      this.addNode(fields.get(stored), found);
    if (heap.copiesOf(holder).some(({ byKey }) => byKey?.mayMiss && byKey.kinds & UNDEFINED)) found.kinds |= UNDEFINED;
    // Elements come and go by the methods of their list, which the set of a read allows for.
    if (isIndexKey(key) && holder.sort === 'object') this.addElements(holder, key, found);
    if (holder.sort !== 'object' && !isPrivateKey(key) && key !== '__proto__') this.addListed(holder, key, found);
    return undefined;
  }

  /** The tables do not know that `Function.prototype` is a function. */
  private addPrototypes(object: Value, found: Found): void {
    found.kinds |= NULL | (object.kinds & FUNCTION);
    this.addNode(this.w.heap.prototypesOf(object), found);
  }

  private addElements(list: Value, key: string, found: Found): void {
    const { heap } = this.w;
    const read = heap.knownRead(list, key) ?? heap.knownRead(list, INDEX);
    if (read) this.addNode(read, found);
    else found.isUnknown ||= list.collection !== undefined && list.isEscaped;
  }

  private addListed(holder: Value, key: string, found: Found): void {
    const { owner } = holder;
    const member = owner === undefined ? undefined : listedMember(owner, key)?.member;
    if (member && !('value' in member)) found.kinds |= FUNCTION;
    else if (member) {
      const read = this.w.heap.lookupsOf(holder).get(key);
      if (read?.kinds) this.addNode(read, found);
      else if (key === 'constructor') found.kinds |= FUNCTION;
      else found.isUnknown = true;
    } else found.isUnknown ||= owner === undefined || this.mayBeUnlisted(owner, key);
  }

  private mayBeUnlisted(owner: string, key: string): boolean {
    if (unlistedFlows(owner).length > 0 || this.w.heap.extensions.kinds !== 0) return true;
    if (isIndexKey(key)) return indexedFlows(owner) !== undefined;
    return owner !== 'Object.prototype' && (key === OTHER_KEY || key.startsWith(symbolKey('Symbol.')));
  }

  private addNode(node: Node | undefined, found: Found): void {
    if (!node) return;
    found.kinds |= kindsOfNulls(node.isForeign ? node.nulls & ~OUTSIDE_NULLS : node.nulls);
    for (const value of node.values) this.addValue(value, found);
  }

  private addValue(value: Value, found: Found): void {
    if (value === this.w.values.outside) found.isOpen = true;
    else if (value.sort === 'foreign' || value.sort === 'accessor') found.isUnknown = true;
    else found.kinds |= value.kinds;
  }
}
