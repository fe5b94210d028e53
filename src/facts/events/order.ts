/** What the facts say about the order of events, in the form in which jumping asks for it. */
import { append, cached } from '../../ir/collections.ts';
import type { Instr, InstrOf } from '../../ir/instructions.ts';
import type { Cell, Fn } from '../../ir/program.ts';
import type { Lifecycle } from '../../models/lifecycles.ts';
import { type Construction, constructionOf, eagerConstructionOf } from '../construction.ts';
import type { Effects } from '../effects.ts';
import { Extent } from '../extent.ts';
import { flatMap } from '../sparse.ts';
import type { Value } from '../value.ts';
import type { Read, World } from '../world.ts';
import { findLifecycles, isOnlyHook } from './hooks.ts';
import { isQuiet } from './quiet.ts';
import { endedBy, findListening, findRegistration, type Registration, type Token, tokenOf } from './registrations.ts';

const DISTURBING = new Set(['connect', 'emit', 'push', 'unshift']);

export class Order {
  private readonly constructions = new Map<Value, Construction>();
  private readonly eagerConstructions = new Map<Value, Construction>();
  private readonly registrations = new Map<Fn, Registration | null>();
  private readonly lifecycles = new Map<Value, Lifecycle[]>();
  private readonly hooks = new Map<Fn, boolean>();
  private readonly quiet = new Map<Instr, boolean>();
  private listening: Map<Fn, InstrOf<'call'>> | undefined;
  private holders: Map<string, Value[]> | undefined;
  private disturbs: boolean | undefined;

  constructor(
    private readonly w: World,
    private readonly effects: Effects,
  ) {}

  isQuiet(instr: Instr): boolean {
    return cached(this.quiet, instr, () => isQuiet(this.w, this.effects, instr));
  }

  registrationOf(closure: Fn): Registration | undefined {
    this.w.footprints.see('events', closure);
    return cached(this.registrations, closure, () => findRegistration(this.w, closure) ?? null) ?? undefined;
  }

  listeningOf(fn: Fn): InstrOf<'call'> | undefined {
    this.w.footprints.see('events', fn);
    return (this.listening ??= findListening(this.w)).get(fn);
  }

  tokenOf(registration: Registration): Token | undefined {
    return tokenOf(this.w, registration);
  }

  endedBy(call: Instr): Token | undefined {
    return endedBy(this.w, call);
  }

  lifecyclesOf(object: Value): readonly Lifecycle[] {
    return cached(this.lifecycles, object, () => findLifecycles(this.w, object));
  }

  isOnlyHook(fn: Fn): boolean {
    this.w.footprints.see('unknown', '');
    return cached(this.hooks, fn, () => isOnlyHook(this.w, fn));
  }

  /** The classes of declared lifecycles that no object of the project has. */
  unmatchedClasses(): string[] {
    const { program, values } = this.w;
    const objects = program.lifecycles.length > 0 ? values.all.filter(({ sort }) => sort === 'object') : [];
    const found = new Set(objects.flatMap((object) => this.lifecyclesOf(object).map(({ order }) => order)));
    return program.lifecycles.filter(({ order }) => !found.has(order)).map(({ class: name }) => name);
  }

  /** The one function that an object has under a name, from its class or its literal. */
  methodOf(object: Value, name: string): Fn | undefined {
    const { heap, escapes } = this.w;
    const holder = escapes.ancestorsOf(object).find((it) => it.sort === 'object' && heap.fieldsOf(it).get(name)?.kinds);
    const field = holder && heap.isBorn(holder, name) ? heap.fieldsOf(holder).get(name) : undefined;
    return field?.values.length === 1 && field.nulls === 0 ? field.values[0]?.fn : undefined;
  }

  readsOf(cell: Cell): readonly InstrOf<'read'>[] {
    return this.w.cells.reads.get(cell) ?? [];
  }

  /** Whether the project may make a socket or a server give its events in an order of the project's own. */
  disturbsEmitters(): boolean {
    const disturbs = ({ object, key }: Read): boolean =>
      key === 'removeAllListeners' ||
      (DISTURBING.has(key) && /^node:(?:net|https?)\..*prototype$/.test(object.owner ?? ''));
    return (this.disturbs ??= this.w.reads.some(disturbs));
  }

  /** Whether it is a foreign value for whose nulls only outside code is to blame. */
  isData(value: Value): boolean {
    return value === this.w.values.outside || value === this.w.values.blurred;
  }

  isPatched(cell: Cell): boolean {
    return this.w.patchedCells.has(cell);
  }

  /** The project's objects that may be among these and have one of the keys. A blurred value stands for many. */
  ownAmong(objects: Extent, keys: readonly string[]): Value[] {
    const { values } = this.w;
    const blurred = objects.has(values.blurred) ? flatMap(keys, (key) => this.escapedWith(key)) : [];
    return [...new Set([...objects.values.filter(({ sort }) => sort === 'object'), ...blurred])];
  }

  private escapedWith(key: string): readonly Value[] {
    const { heap, escapes } = this.w;
    if (!this.holders) {
      this.holders = new Map();
      for (const object of escapes.objects.values)
        for (const [name, field] of heap.fieldsOf(object)) if (field.kinds) append(this.holders, name, object);
    }
    return this.holders.get(key) ?? [];
  }

  only(object: Value): Extent {
    return new Extent(this.w, [object], 0);
  }

  isBorn(object: Value, key: string): boolean {
    return this.w.heap.isBorn(object, key);
  }

  /** Whether the object may start out with a value that no store shows: by a spread, or from a prototype. */
  mayBeGiven(object: Value, key: string): boolean {
    const { heap, escapes } = this.w;
    const inherited = escapes.ancestorsOf(object).slice(1);
    const hasNull = (holder: Value): boolean =>
      holder.sort === 'object' && (heap.fieldsOf(holder).get(key)?.nulls ?? 0) !== 0;
    return [object, ...inherited].some((holder) => heap.copiesOf(holder).length > 0) || inherited.some(hasNull);
  }

  /** With `itself`, closures that capture the object do not count as other code. */
  isSetWhenLeaked(object: Value, key: string, itself: boolean): boolean {
    const eager = itself
      ? cached(this.eagerConstructions, object, () => eagerConstructionOf(this.w, object))
      : undefined;
    return [this.constructionOf(object), eager].some((walk) => walk?.whenLeaked?.has(key));
  }

  /** Whether an instruction of a constructor always ends before other code can see the object that is being made. */
  isHidden(instr: Instr, objects: Extent): boolean {
    const { fn } = instr.block;
    if (!this.effects.initialises(fn)) return false;
    const made = this.w.variable(fn, 0);
    const own = objects.values.filter(({ sort }) => sort === 'object');
    const isBorrowed = made.isForeign && own.some((object) => this.w.heap.prototypesOf(object).isForeign);
    const built = (objects.isForeign ? made.values : own).filter((it) => it.sort === 'object' && made.has(it));
    return (
      !isBorrowed &&
      built
        .map((object) => this.constructionOf(object))
        .every(({ beforeLeak, afterLeak }) => beforeLeak.has(instr) && !afterLeak.has(instr))
    );
  }

  /** Whether one of the objects may still be unseen by other code when an instruction has ended. */
  mayBeHidden(instr: Instr, objects: Extent): boolean {
    return objects.values.some(
      (object) => object.sort === 'object' && this.constructionOf(object).beforeLeak.has(instr),
    );
  }

  /** Whether `new` of a function may give one of the objects. */
  mayConstruct(fn: Fn, objects: Extent): boolean {
    return objects.isForeign || objects.has(this.w.instanceValue(fn));
  }

  private constructionOf(object: Value): Construction {
    return cached(this.constructions, object, () => constructionOf(this.w, object));
  }
}
