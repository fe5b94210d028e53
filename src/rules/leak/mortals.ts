/** The short-lived things of a program, and what ends each. */
import type { Facts } from '../../facts/facts.ts';
import { textOf } from '../../facts/events/registrations.ts';
import type { Value } from '../../facts/value.ts';
import { at, cached } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, instrsOf, isWithin, parameterVar, THIS } from '../../ir/program.ts';
import {
  ARRIVALS,
  EFFECTS,
  LESSER_TEAR_DOWNS,
  MOUNTING_HOOKS,
  REQUEST,
  RESPONSE,
  SERVERS,
} from '../../models/lifetimes.ts';
import { LISTENING } from '../../models/scheduling.ts';
import { returnedBy } from '../patterns/results.ts';
import type { Catalogue } from './catalogue.ts';
import { isRunOnce } from './functions.ts';
import { functionsAmong, named, tearDownsOf, tearDownsReturnedBy } from './tear-downs.ts';

export interface Mortal {
  /** An `effect` is one call of a function that sets something up; a `request` is a parameter of a handler. */
  readonly sort: 'instance' | 'effect' | 'request';
  /** For a message. An effect has none. */
  readonly name?: string;
  /** Its constructor, or the function that is called. */
  readonly fn: Fn | undefined;
  readonly object?: Value;
  readonly tearDowns: readonly Fn[];
  /** The hook that a framework would call at the end, where the class has none. */
  readonly lacks?: string;
  readonly methods: ReadonlySet<Fn>;
}

const NO_METHODS: ReadonlySet<Fn> = new Set();

export class Mortals {
  readonly instances = new Map<Value, Mortal>();
  readonly effects = new Map<Fn, Mortal>();
  /** By handler: its parameters that are requests, responses or sockets. */
  readonly requests = new Map<Fn, Map<Var, Mortal>>();
  private readonly owners = new Map<Fn, Mortal[]>();

  constructor(
    private readonly facts: Facts,
    catalogue: Catalogue,
  ) {
    for (const object of facts.retention.objects)
      if (object.constructedBy ?? object.isComponent) this.addInstance(object);
    for (const fn of facts.program.functions) {
      this.addSubscription(fn);
      if (isHandler(fn)) this.addRequests(fn);
    }
    const callbacksOf = (call: Instr, index: number): Fn[] =>
      index < call.args.length && index > 1 ? facts.ofOperand(call, index).values.flatMap(({ fn }) => fn ?? []) : [];
    for (const call of catalogue.callsOf(EFFECTS)) for (const fn of callbacksOf(call, 2)) this.addEffect(fn);
    for (const call of catalogue.callsOf(SERVERS))
      for (const fn of callbacksOf(call, call.args.length - 1)) this.addRequests(fn);
    for (const call of catalogue.callsOf(LISTENING))
      if (ARRIVALS.has(textOf(call, 2) ?? '')) for (const fn of callbacksOf(call, 3)) this.addRequests(fn);
  }

  get isEmpty(): boolean {
    return this.instances.size + this.effects.size + this.requests.size === 0;
  }

  /** The innermost effect whose call makes the closures of a function. */
  effectAround(inner: Fn): Mortal | undefined {
    for (let fn: Fn | undefined = inner; fn; fn = fn.parent) if (this.effects.has(fn)) return this.effects.get(fn);
    return undefined;
  }

  /** Whether a function is part of the mortal's own code. */
  isOwn({ object, fn: home, methods }: Mortal, inner: Fn): boolean {
    if (!object) return home !== undefined && isWithin(inner, home);
    for (let fn: Fn | undefined = inner; fn && fn.kind !== 'module'; fn = fn.parent)
      if (fn === home || methods.has(fn) || (fn.kind !== 'arrow' && this.facts.ofVariable(fn, THIS).has(object)))
        return true;
    return false;
  }

  /** Where the facts mix objects up, the `this` of a method is still taken to be of its class, or of a subclass that runs it. */
  mayBeThisOf(mortal: Mortal, method: Fn): boolean {
    const owners = cached(this.owners, method, () =>
      [...this.instances.values()].filter(({ fn, methods }) => fn === method || methods.has(method)),
    );
    if (owners.length === 0 || owners.includes(mortal)) return true;
    const isConstructor = owners.some(({ fn }) => fn === method);
    if (!isConstructor && !this.facts.graph.edgesInto(method).some(({ instr }) => choosesReceiver(instr))) return false;
    const ancestorsOf = ({ object }: Mortal): readonly Value[] =>
      object ? this.facts.lookups.ancestorsOf(object) : [];
    return owners.some((owner) => ancestorsOf(mortal).some((ancestor) => ancestor === ancestorsOf(owner)[1]));
  }

  /** Its tear-downs, and those of the classes that it extends. */
  withOverridden({ object, tearDowns }: Mortal): Fn[] {
    const isParent = ({ fn }: Mortal): boolean => !!object && !!fn && this.facts.ofVariable(fn, THIS).has(object);
    return [...tearDowns, ...[...this.instances.values()].filter(isParent).flatMap((parent) => parent.tearDowns)];
  }

  private addInstance(object: Value): void {
    const { facts } = this;
    const fn = object.constructedBy;
    if (fn && isRunOnce(facts, fn)) return;
    const functions = facts.classes.functionsOf(object);
    const declared = facts.program.shortLived.filter(({ class: name }) => facts.classes.namesOf(object).has(name));
    const declaredKeys = declared.flatMap(({ tearDown }) => tearDown ?? []);
    const tearDowns = [...named(functions, declaredKeys), ...tearDownsOf(facts, object, functions)];
    const hook = object.isComponent ? 'unmounted' : [...MOUNTING_HOOKS].find(([first]) => functions.has(first))?.[1];
    if (tearDowns.length + declared.length === 0 && hook === undefined) return;
    this.instances.set(object, {
      sort: 'instance',
      name: fn?.name && fn.name !== 'exports' ? `\`${fn.name}\`` : object.isComponent ? 'component' : 'instance',
      fn,
      object,
      tearDowns: [...new Set([...tearDowns, ...named(functions, LESSER_TEAR_DOWNS)])],
      lacks: tearDowns.length === 0 ? hook : undefined,
      methods: new Set([...functions].flatMap(([key, all]) => (key === 'constructor' ? [] : all))),
    });
  }

  private addSubscription(fn: Fn): void {
    if (fn.kind === 'module' || fn.kind === 'constructor' || !instrsOf(fn).some(({ op }) => op === 'closure')) return;
    const tearDowns = tearDownsReturnedBy(this.facts, fn);
    if (tearDowns.length === 0 || isRunOnce(this.facts, fn)) return;

    this.effects.set(fn, { sort: 'effect', fn, tearDowns, methods: NO_METHODS });
  }

  private addEffect(fn: Fn): void {
    const tearDowns = returnedBy(fn).flatMap((result) => functionsAmong(this.facts, fn, result));

    this.effects.set(fn, { sort: 'effect', fn, tearDowns, methods: NO_METHODS });
  }

  private addRequests(fn: Fn): void {
    const params = cached(this.requests, fn, () => new Map<Var, Mortal>());
    fn.params.slice(0, 2).forEach(({ name }, index) => {
      params.set(parameterVar(index), {
        sort: 'request',
        name: `\`${name}\``,
        fn,
        tearDowns: [],
        methods: NO_METHODS,
      });
    });
  }
}

/** As `super.open()` and `Parent.prototype.open.call(this)` do. */
const choosesReceiver = (call: Instr): boolean =>
  call.op === 'call' &&
  (call.text === 'call' || call.text === 'apply' || defOf(call.block.fn, at(call.args, 0))?.op === 'loadSuper');

const isHandler = ({ params: [first, second] }: Fn): boolean =>
  REQUEST.test(first?.name ?? '') && RESPONSE.test(second?.name ?? '');
