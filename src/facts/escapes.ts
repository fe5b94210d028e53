/**
 * What outside code can reach, and what it may do with it.
 *
 * An object *escapes* when outside code can get hold of it; so does all that it holds. A function that escapes is
 * *published*: outside code calls it with any arguments, as a method on the objects that have it. An object is
 * *exposed* when `eval` can reach it, and then any of its properties may change.
 */
import { cached } from '../ir/collections.ts';
import { type Instr, isIndexKey, isPrivateKey } from '../ir/instructions.ts';
import { type Fn, type Module, parameterVar } from '../ir/program.ts';
import { collectionsAddedToBy, rearrangingMethod } from '../models/index.ts';
import type { Collection } from '../models/model.ts';
import { isComponent } from '../project/file-kinds.ts';
import { type Call, invoke } from './calls.ts';
import { addFlows } from './flows.ts';
import { isClass } from './mixins.ts';
import { exportsNode, leadsToModules } from './modules.ts';
import { OWN_UNDEFINED } from './nulls.ts';
import { FORWARDING } from './receivers.ts';
import { ledger, Node } from './node.ts';
import { listedMember, unlistedFlows } from './tables.ts';
import { ANY_KEY, EVERYTHING, MAP_KEY, type Value } from './value.ts';
import { isConstructible, type World } from './world.ts';

export class Escapes {
  private readonly escaped = ledger();
  /** Every object that outside code reaches, also as a method of another. */
  readonly objects = ledger();
  private readonly exposed = ledger();
  private readonly sunk = new Set<Node>();
  private readonly receivers = new Map<Value, Node>();
  private readonly visible = new Map<Value, Node>();
  private readonly reached = new Set<Value>();
  private readonly added = new Map<Collection, Node>();
  private readonly revealed = new Set<string>();
  private readonly ancestors: { asOf: number; chain: Value[] }[] = [];
  private arePublished = false;

  private readonly anything: Node;

  constructor(private readonly w: World) {
    this.anything = w.foreign(w.values.outside);
    w.solver.watch(this.escaped, (value) => this.escapeValue(value));
    w.solver.watch(this.exposed, (value) => this.exposeValue(value));
  }

  /** `instr` is what hands the values over. */
  escape(node: Node, instr?: Instr): void {
    if (instr) this.w.graph.addHandover(instr, node);
    if (instr && isComponent(instr.block.fn.module.path)) this.w.blurring.relay(node);
    if (this.sunk.has(node)) return;
    this.sunk.add(node);
    this.w.solver.flow(node, this.escaped, EVERYTHING);
  }

  expose(node: Node): void {
    this.w.solver.flow(node, this.exposed);
  }

  /** Whether outside code sees an object's properties: it has escaped, or is the prototype of one that has. */
  isVisible(object: Value): boolean {
    return object.isEscaped || this.visible.has(object);
  }

  publishModule(module: Module): void {
    this.escape(exportsNode(this.w, module));
  }

  /** A `require` or `import` of a computed name may load any file. */
  publishAllModules(instr: Instr | undefined): void {
    if (instr) this.w.graph.loadsAnything.add(instr);
    if (this.arePublished) return;
    this.arePublished = true;
    for (const module of this.w.program.modules) this.publishModule(module);
  }

  /** A foreign collection may be one of the project's own that came back. */
  addToOutsideCollection(collection: Collection): void {
    this.w.addForeign(this.addedToForeign(collection), this.w.values.outside);
  }

  addedToForeign(collection: Collection): Node {
    return cached(this.added, collection, () => new Node());
  }

  /** A foreign value may be an object of the project, and the name that is read from it says what may follow. */
  noteForeignRead(object: Value, key: string): void {
    const { w } = this;
    if (isPrivateKey(key)) this.revealPrivate(key);
    for (const collection of collectionsAddedToBy(key)) this.addToOutsideCollection(collection);
    if (rearrangingMethod(key))
      w.solver.watch(this.objects, (list) => list.collection === 'Array' && w.heap.shuffle(list));
    if (object === w.values.blurred && FORWARDING.has(key)) w.blurring.allowParents('call');
    if (key !== 'exports' || object !== w.values.unknown) return;
    w.whenAtRest(() => {
      const isModule = w.reads.some((read) => leadsToModules(w, read));
      if (isModule) this.publishAllModules(undefined);
      return isModule;
    });
  }

  /** Reading `other.#x` from a foreign value gives a foreign value, so what lies under that name counts as escaped. */
  private revealPrivate(key: string): void {
    if (this.revealed.has(key)) return;
    this.revealed.add(key);
    this.w.solver.watch(this.objects, (object) => this.hold(object, this.w.heap.lookup(object, key)));
  }

  /** Outside code may call a function, on these receivers. */
  publish(callee: Value, receiver: Node): void {
    const isNew = !this.receivers.has(callee);
    const receivers = cached(this.receivers, callee, ledger);
    this.w.solver.flow(receiver, receivers);
    if (isNew) this.callFromOutside(callee, receivers, undefined);
  }

  /** The methods that an object has or inherits may be called on other receivers. */
  lendMethods(object: Value, receivers: Node): void {
    if (object.sort !== 'object') return;
    this.w.solver.watch(this.visibleOn(object), (member) => this.offer(member.accessor?.fn ?? member, receivers));
  }

  /** A constructor may be run on other objects, as the parent of their class. */
  lendConstructor(parent: Value, receivers: Node): void {
    this.callFromOutside(parent, receivers, 'super');
  }

  /** Gives a property that the project never sets what outside code or a built-in parent may have put there. */
  completeLater(object: Value, key: string, lookup: Node): void {
    const { w } = this;
    w.whenAtRest(() => {
      const parent = this.foreignAncestor(object);
      if ((!object.isEscaped && !parent) || key === '__proto__' || isPrivateKey(key)) return false;
      const isContent = key === MAP_KEY || key === ANY_KEY || isIndexKey(key);
      const isKnown = isContent ? object.collection && lookup.values.some(isData) : this.defines(object, key);
      if (!isKnown) this.addUnlisted(object, lookup);
      return true;
    });
  }

  addUnlisted(object: Value, into: Node): void {
    const { w } = this;
    const parent = this.foreignAncestor(object);
    if (parent?.owner) addFlows(w, unlistedFlows(parent.owner), into, { maker: parent });
    else w.addForeign(into, parent ?? w.values.outside);
  }

  /** The prototype, if any, whose members we cannot list. */
  foreignAncestor(object: Value): Value | undefined {
    return this.ancestorsOf(object).find(({ sort, owner }) => {
      if (sort === 'foreign') return true;
      return sort === 'builtin' && owner !== undefined && unlistedFlows(owner).length > 0;
    });
  }

  /** Whether the project or a table gives the object a value other than null for a key. */
  defines(object: Value, key: string): boolean {
    const { heap } = this.w;
    return this.ancestorsOf(object).some((holder) => {
      if (holder.sort === 'foreign') return false;
      if (holder.owner && listedMember(holder.owner, key)) return true;
      if (heap.fieldsOf(holder).get(key)?.values.length) return true;
      const copied = heap.copiesOf(holder).length > 0 ? (heap.lookupsOf(holder).get(key)?.values ?? []) : [];
      return copied.length > 0 && copied.every(({ sort }) => sort !== 'foreign');
    });
  }

  /** The object itself first. */
  ancestorsOf(object: Value): readonly Value[] {
    const { heap } = this.w;
    const known = this.ancestors[object.id];
    if (known?.asOf === heap.inheritances) return known.chain;
    const chain = new Set([object]);
    for (const holder of chain) {
      if (holder.sort === 'object') for (const prototype of heap.prototypesOf(holder).values) chain.add(prototype);
    }
    return (this.ancestors[object.id] = { asOf: heap.inheritances, chain: [...chain] }).chain;
  }

  private escapeValue(value: Value): void {
    const callee = value.accessor?.fn ?? value;
    this.offer(callee, this.anything);
  }

  /** Outside code has a value, and may call it on `receiver`. */
  private offer(value: Value, receiver: Node): void {
    if (value.sort !== 'object') return;
    this.reach(value);
    const { fn } = value;
    if (!fn) return value.bound || value.resolves ? this.publish(value, receiver) : undefined;
    if (fn.kind === 'constructor') return;
    if (!isConstructible(fn) || !fn.usesThis) return this.publish(value, receiver);
    // A constructor's proper receiver is a new object, and whether it is one shows only when its prototype is filled.
    this.w.whenAtRest(() => {
      if (!this.hasPrototypeMembers(fn)) this.publish(value, receiver);
      return true;
    });
  }

  private reach(object: Value): void {
    if (this.reached.has(object)) return;
    const { w } = this;
    this.reached.add(object);
    w.solver.add(this.objects, object);
    object.isEscaped = true;
    w.heap.share(object);
    if (object.collection) {
      for (const node of [w.heap.ownValues(object), w.heap.field(object, MAP_KEY)]) this.escape(node);
    } else this.hold(object, this.visibleOn(object));
    if (object.generator) w.graph.entryOf(object.generator).isResumed = true;
    const { fn } = object;
    if (!fn || !isConstructible(fn)) return;
    w.whenAtRest(() => {
      const isMeantAsClass =
        fn.kind === 'constructor' || this.hasPrototypeMembers(fn) || (fn.usesThis && /^[A-Z]/.test(fn.name));
      if (isMeantAsClass) this.callFromOutside(object, new Node(), 'new');
      return isMeantAsClass;
    });
  }

  private hold(object: Value, members: Node): void {
    // A prototype is no proper receiver of its own methods; its instances are.
    const receiver = object.isPrototype ? new Node() : this.w.only(object);
    this.w.solver.watch(members, (member) => {
      // Nor is an object a proper receiver of its own constructor.
      const isConstructor = isClass(member) && member.fn === object.constructedBy;
      if (isConstructor && member.fn?.usesThis) this.reach(member);
      else this.offer(member.accessor?.fn ?? member, receiver);
    });
  }

  /** The own and inherited properties of an object. */
  private visibleOn(object: Value): Node {
    const { solver, heap } = this.w;
    let node = this.visible.get(object);
    if (node) return node;
    const members = (node = ledger());
    this.visible.set(object, members);
    if (!object.isEscaped) heap.share(object);
    for (const own of [heap.ownValues(object), heap.field(object, MAP_KEY)]) solver.flow(own, members, EVERYTHING);
    solver.watch(heap.prototypesOf(object), (prototype) => {
      if (prototype.sort !== 'object') return;
      solver.flow(this.visibleOn(prototype), members, EVERYTHING);
      if (prototype.fn) this.offer(prototype, this.w.only(object));
    });
    return members;
  }

  private hasPrototypeMembers(fn: Fn): boolean {
    const { heap } = this.w;
    const prototype = this.w.prototypeValue(fn);
    const isReplaced = heap.field(this.w.functionValue(fn), 'prototype').values.length > 1;
    const isFilled = [...heap.fieldsOf(prototype)].some(
      ([key, { values }]) => key !== 'constructor' && values.length > 0,
    );
    return (
      isReplaced || isFilled || heap.copiesOf(prototype).length > 0 || heap.prototypesOf(prototype).values.length > 1
    );
  }

  private callFromOutside(callee: Value, receiver: Node, construct: Call['construct']): void {
    const { w } = this;
    const result = new Node();
    this.escape(result);
    invoke(w, callee, {
      instr: undefined,
      receiver,
      args: [],
      omitted: this.anything,
      result,
      construct,
      isFromOutside: true,
      depth: 0,
    });
    const { fn } = callee;
    if (!fn) return;
    w.graph.entryOf(fn)[construct === 'new' ? 'isConstructed' : 'isCalled'] = true;
    fn.params.forEach(({ declared }, index) => {
      if (declared === 'optional') w.solver.addNulls(w.variable(fn, parameterVar(index)), OWN_UNDEFINED);
    });
  }

  private exposeValue(object: Value): void {
    if (object.sort !== 'object') return;
    const { heap, values } = this.w;
    object.isExposed = true;
    this.escape(this.w.only(object));
    this.expose(heap.ownValues(object));
    this.w.addForeign(heap.field(object, ANY_KEY), values.dynamic);
  }
}

const isData = (value: Value): boolean => value.sort !== 'builtin' || value.owner !== undefined;
