/**
 * Digests of the heap. An object of the project is summed up whole. Foreign and built-in values have too many users for
 * that, so what concerns them is summed up by key.
 */
import { cached } from '../../ir/collections.ts';
import { isIndexKey } from '../../ir/instructions.ts';
import type { Facts } from '../facts.ts';
import type { Node } from '../node.ts';
import { ANY_KEY, MAP_KEY, REMOVAL, type Value } from '../value.ts';
import type { World } from '../world.ts';
import { Hash } from './hash.ts';
import type { Names } from './names.ts';

/** Questions about any property, or about none that the code spells out, ask about these. */
const EVERYWHERE = new Set([ANY_KEY, MAP_KEY, REMOVAL, 'length', 'size', '__proto__', 'prototype']);

export class HeapDigests {
  /** What every question depends on. */
  readonly global: number;
  private readonly parts = new Map<Value | string, Set<number>>();
  private readonly known = new Map<Value | string, number>();

  constructor(
    private readonly w: World,
    private readonly facts: Facts,
    private readonly names: Names,
  ) {
    this.addWrites();
    for (const value of w.values.all) {
      if (value.sort === 'object' || value.sort === 'accessor' || value.text !== undefined) continue;
      for (const [key, node] of w.heap.lookupsOf(value))
        this.add(key, this.addNode(new Hash().number(names.ofValue(value)).text(key), node).value);
    }
    const { reparentsForeign } = w.blurring;
    const hash = new Hash().flags(reparentsForeign, w.blurring.mayBeLocked(w.values.outside), w.heap.extensions.kinds);
    this.global = hash.number(this.ofKey(ANY_KEY)).value;
  }

  addNode(hash: Hash, { nulls, values }: Node): Hash {
    for (const value of values) hash.number(this.names.ofValue(value));
    return hash.number(nulls);
  }

  ofKey(key: string): number {
    return cached(this.known, key, () => this.addParts(new Hash().flags(this.w.blanks.has(key)), key).value);
  }

  /** With the objects that it inherits from. */
  ofValue(value: Value): number {
    if (value.sort !== 'object') return this.names.ofValue(value);
    return cached(this.known, value, () => {
      const hash = new Hash().number(this.facts.order.lifecyclesOf(value).length);
      for (const holder of this.w.escapes.ancestorsOf(value)) {
        hash.number(this.names.ofValue(holder));
        if (holder.sort === 'object') this.addObject(hash, holder);
      }
      for (const holder of this.w.disinheriting.gainedBy(value))
        this.addParts(hash.number(this.names.ofValue(holder)), holder);
      return hash.value;
    });
  }

  private addObject(hash: Hash, object: Value): void {
    const { heap, escapes, disinheriting } = this.w;
    const { isSingle, isEscaped, isExposed, isBlurred, isOverwritten, isLocked, shrinks, loses, origin } = object;
    hash.flags(isSingle, isEscaped, isExposed, isBlurred, isOverwritten, isLocked, shrinks, loses);
    hash.flags(escapes.isVisible(object), object.unknownKeys, heap.copiesOf(object).length);
    hash.text(object.pattern?.text).number(origin?.args.length ?? 0);
    for (const [key, node] of heap.fieldsOf(object)) this.addNode(hash.text(key).flags(heap.isBorn(object, key)), node);
    for (const [key, node] of heap.lookupsOf(object))
      this.addNode(hash.flags(heap.knownRead(object, key), disinheriting.isAtRisk(object, key)), node).text(key);
    this.addParts(hash, object);
  }

  /** A write is known by its function, and not by its place there. */
  private addWrites(): void {
    const { effects } = this.facts;
    for (const [key, writes] of this.w.writes) {
      for (const { instr, base, value } of writes) {
        const { fn } = instr.block;
        const hash = new Hash().text(key).number(this.names.ofFunction(fn));
        hash.number(value?.nulls ?? -1).flags(effects.isInitialWrite(instr), effects.isRunByOutside(fn));
        this.addWrite(key, base, hash.number(this.w.disinheriting.blameAt(instr)));
      }
    }
    for (const [key, bases] of this.w.unplacedWrites)
      for (const base of bases) this.addWrite(key, base, new Hash().text(key));
  }

  private addWrite(key: string, base: Node, hash: Hash): void {
    for (const value of base.values) {
      if (value.sort === 'object') this.add(value, hash.value);
      if (value.isEscaped)
        this.add(key, new Hash().number(hash.value).text(value.sort === 'object' ? '' : value.name).value);
    }
  }

  private add(subject: Value | string, part: number): void {
    const isEverywhere = typeof subject === 'string' && (EVERYWHERE.has(subject) || isIndexKey(subject));
    cached(this.parts, isEverywhere ? ANY_KEY : subject, () => new Set<number>()).add(part);
  }

  private addParts(hash: Hash, subject: Value | string): Hash {
    for (const part of Float64Array.from(this.parts.get(subject) ?? []).toSorted()) hash.number(part);
    return hash;
  }
}
