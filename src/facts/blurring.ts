/**
 * Giving up on telling objects apart, where that would cost much and say little.
 *
 * A *blurred* object escapes, and one foreign value stands for all of them. Reading a property of that value gives it
 * again, with the nulls that the project stores under that name in any escaped object. Objects are blurred when a set has
 * no room for them, and when they cross between the named properties and the unknown keys of an escaped object: code that
 * copies or dispatches by name would otherwise soon mix all objects of a program.
 */
import { cached } from '../ir/collections.ts';
import { isIndexKey } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import { parameterVar, THIS } from '../ir/program.ts';
import { isClass } from './mixins.ts';
import { kindsOfNulls, nullsWithin, OUTSIDE_NULLS, OUTSIDE_UNDEFINED } from './nulls.ts';
import { ledger, Node } from './node.ts';
import { ACCESSOR, ANY_KEY, EVERYTHING, MAP_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

export interface Crossing {
  readonly before: Node;
  readonly after: Node;
}

export class Blurring {
  /** The sets of foreign objects that the project writes to under keys that are not known. */
  readonly overwrittenBases = new Set<Node>();
  /** Whether the project sets the prototype of a foreign object, which may be an escaped one of its own. */
  reparentsForeign = false;
  readonly blurred = ledger();
  /** What the project gives to built-ins or throws, and may get back from them as a foreign value. */
  readonly lent = ledger();
  readonly caught: Node[] = [];
  /** Whether the project freezes a foreign object, which may be an escaped one of its own. */
  private locksForeign = false;
  private readonly overwritten = ledger();
  private readonly relayed = ledger();
  private readonly overwrittenSets = new Set<Node>();
  private readonly byName = new Map<string, Node>();
  private readonly traced = new Set<Node | Value | string>();

  constructor(private readonly w: World) {
    w.solver.watch(this.blurred, (object) => this.release(object));
    w.solver.watch(this.lent, (object) => object.collection && w.solver.flow(w.heap.ownValues(object), this.lent));
    w.solver.watch(this.overwritten, (object) => {
      if (object.sort !== 'object') return;
      object.isOverwritten = true;
      w.addForeign(w.heap.field(object, ANY_KEY), w.values.outside);
    });
  }

  /** What stands for an object that a set has no room for. */
  standInFor(object: Value): Value {
    if (object.sort === 'object') this.w.solver.add(this.blurred, object);
    return this.w.values.blurred;
  }

  /** Whether the object escapes, and so whether what crosses is blurred, is decided as late as possible. */
  crossing(object: Value, before: Node, isCollision = false): Crossing {
    const { solver, escapes, values } = this.w;
    const after = new Node();
    const cross = (value: Value): Value => {
      if (!escapes.isVisible(object) || value === values.outside) return value;
      if (value.sort === 'object') solver.add(this.blurred, value);
      return values.blurred;
    };
    solver.flow(before, after, ACCESSOR);
    if (isCollision) this.w.whenAtRest(() => this.collide(object, before, after));
    else solver.flow(before, after, NULLISH);
    solver.watch(before, (value) => {
      if (value.sort === 'primitive') solver.add(after, value);
      else if (value.sort !== 'accessor') this.w.whenAllElseRests(() => solver.add(after, cross(value)));
    });
    return { before, after };
  }

  /**
   * A null that is stored under an unknown key lands in a named property only if the key is that name. Where the key
   * comes from outside, so does the blame.
   */
  private collide(object: Value, before: Node, after: Node): boolean {
    const { solver, values } = this.w;
    const isOwnKey = (key: Node): boolean => !key.isForeign && !key.has(values.foreignString);
    const isOwnDoing = object.isExposed || object.unknownKeys?.some(isOwnKey) === true;
    if (isOwnDoing) solver.flow(before, after, NULLISH);
    else solver.addNulls(after, nullsWithin(kindsOfNulls(before.nulls)) & OUTSIDE_NULLS);
    return isOwnDoing;
  }

  /** All that escaped objects hold under a name. */
  named(key: string): Node {
    return cached(this.byName, key, () => {
      const { solver, heap, escapes } = this.w;
      const node = ledger();
      if (this.byName.size === 0) {
        solver.watch(escapes.objects, (holder) =>
          heap.watchFields(holder, (name, field) => solver.flow(field, this.named(name))),
        );
      }
      return node;
    });
  }

  /** The nulls that a method of this name may return, where it is called on a blurred object. */
  addReturnedNulls(key: string, result: Node): void {
    const { w } = this;
    w.solver.watch(this.named(key), ({ fn }) => fn && w.solver.flow(w.returned(fn), result, NULLISH));
  }

  /** A blurred value is run on a receiver of the caller's choice. Only `super` can do that to the constructor of a class. */
  allowParents(by: 'super' | 'call'): void {
    const { w } = this;
    const heirs = w.only(w.values.blurred);
    if (!this.isFirst(by)) return;
    w.solver.watch(this.blurred, (callee) => {
      if (by === 'call' && callee.fn?.kind === 'constructor') return;
      if (isClass(callee)) w.escapes.lendConstructor(callee, heirs);
      else if (callee.fn?.usesThis) w.escapes.escape(w.only(callee));
    });
  }

  /** Some object inherits from a blurred one, so the methods of all of them may run on any other. */
  allowHeirs(): void {
    const { w } = this;
    if (!this.isFirst(this.blurred)) return;
    const heirs = w.only(w.values.blurred);
    w.solver.watch(this.blurred, (parent) => {
      w.escapes.lendMethods(parent, heirs);
      if (isClass(parent))
        w.solver.watch(w.heap.read(parent, 'prototype'), (prototype) => w.escapes.lendMethods(prototype, heirs));
    });
  }

  /** Some object inherits from a class that may be any of those that have escaped. */
  allowHeirsOfEscaped(): void {
    const { solver, escapes, heap, values } = this.w;
    if (!this.isFirst(escapes.objects)) return;
    const heirs = this.w.only(values.blurred);
    solver.watch(escapes.objects, (object) => {
      if (object.constructedBy) escapes.lendMethods(object, heirs);
      if (!isClass(object)) return;
      escapes.lendConstructor(object, heirs);
      solver.watch(heap.read(object, 'prototype'), (prototype) => escapes.lendMethods(prototype, heirs));
    });
  }

  /** The methods of the new prototypes run on an object that their constructor may never have seen. */
  reparent(foreign: Value, prototypes: Node): void {
    const { w } = this;
    this.reparentsForeign = true;
    w.solver.watch(prototypes, (prototype) => w.escapes.lendMethods(prototype, w.only(foreign)));
  }

  lock(object: Value): void {
    object.isLocked = true;
    this.locksForeign ||= object.sort === 'foreign';
  }

  /** Whether sloppy code may store into an object to no effect. */
  mayBeLocked(object: Value): boolean {
    return object.isLocked || (object.isEscaped && this.locksForeign);
  }

  /** Any property of these objects may be written with a value from outside. */
  overwrite(node: Node): void {
    if (this.overwrittenSets.size < this.overwrittenSets.add(node).size) this.w.solver.flow(node, this.overwritten);
  }

  /** What a component hands out, and all that this leads to, comes back as a prop, a loop's item or a derived value. */
  relay(node: Node): void {
    this.w.solver.flow(node, this.relayed);
  }

  private overwriteRelayed(): void {
    const { w, relayed } = this;
    w.solver.watch(relayed, (value) => {
      const object = value.accessor?.fn ?? value;
      if (object.sort !== 'object') return;
      if (object.fn) w.solver.flow(w.returned(object.fn), relayed);
      for (const node of [w.heap.ownValues(object), w.heap.field(object, MAP_KEY), w.heap.prototypesOf(object)])
        w.solver.flow(node, relayed, EVERYTHING);
      const isData = !object.fn && !object.isPrototype && !object.namespaceOf && !object.isComponent;
      if (isData) w.solver.add(this.overwritten, object);
    });
  }

  /**
   * A foreign object that the project writes arbitrary keys into may be one of its own. If outside code handed it in, that
   * is outside code overwriting it. But if the project read it out of a foreign value, blurred, lent or relayed it, it is the project.
   */
  traceOverwrites(): void {
    const { solver, heap, values } = this.w;
    if (this.overwrittenBases.size === 0) return;
    if (this.isFirst(this.relayed)) this.overwriteRelayed();
    const reached = solver.foreignSourcesOf(this.overwrittenBases);
    for (const foreign of [values.outside, values.unknown, values.blurred]) {
      for (const [key, lookup] of heap.lookupsOf(foreign)) {
        if (!reached.has(lookup) || !this.isFirst(lookup)) continue;
        if (key !== ANY_KEY && !isIndexKey(key))
          for (const node of [this.named(key), heap.field(foreign, key)]) this.overwrite(node);
        else if (foreign === values.blurred && this.isFirst(ANY_KEY))
          solver.watch(this.overwritten, (object) => this.overwrite(heap.ownValues(object)));
      }
    }
    const comesBack =
      [...this.overwrittenBases].some((node) => node.has(values.unknown)) ||
      this.caught.some((node) => reached.has(node)) ||
      this.lent.values.some(({ fn }) =>
        fn?.params.some((_, index) => reached.has(this.w.variable(fn, parameterVar(index)))),
      );
    if (comesBack && this.isFirst(this.lent)) this.overwrite(this.lent);
    const writesBlurred = [...this.overwrittenBases].some((node) => node.has(values.blurred));
    if (writesBlurred && this.isFirst(values.blurred)) this.overwrite(this.blurred);
  }

  private isFirst(item: Node | Value | string): boolean {
    return this.traced.size < this.traced.add(item).size;
  }

  private release(object: Value): void {
    const { w } = this;
    object.isBlurred = true;
    w.whenAtRest(() => {
      // A method that has escaped already has its proper receivers; but the project may now call it without one.
      if (!object.isEscaped) w.escapes.escape(w.only(object));
      else if (object.fn?.isStrict) w.solver.addNulls(w.variable(object.fn, THIS), OUTSIDE_UNDEFINED);
      return true;
    });
  }
}
