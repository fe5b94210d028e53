/** The short-lived things of a program, and what ends each. */
import type { Facts } from '../../facts/facts.ts';
import { isHookOf } from '../../facts/events/hooks.ts';
import { textOf } from '../../facts/events/registrations.ts';
import { happensOnce, originOf, usesOf } from '../../facts/structure.ts';
import { symbolKey, type Value } from '../../facts/value.ts';
import { cached } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { baseOf, type Fn, instrsOf, isWithin, THIS } from '../../ir/program.ts';
import {
  ARRIVALS,
  EFFECTS,
  LESSER_TEAR_DOWNS,
  MOUNTING_HOOKS,
  NAMING,
  REQUEST,
  RESPONSE,
  REVERSING,
  SERVERS,
  STARTING,
  SUBSCRIBING,
  TEAR_DOWNS,
  UNDOING,
} from '../../models/lifetimes.ts';
import { CANCELLERS, LISTENING, REMOVING } from '../../models/scheduling.ts';
import { returnedBy } from '../patterns/results.ts';
import type { Catalogue } from './catalogue.ts';

export interface Mortal {
  /** An `effect` is one call of a function that sets something up; a `request` is a parameter of a handler. */
  readonly sort: 'instance' | 'effect' | 'request';
  /** For a message, with its article. */
  readonly name: string;
  /** Its constructor, or the function that is called. */
  readonly fn: Fn | undefined;
  readonly object?: Value;
  readonly tearDowns: readonly Fn[];
  /** The hook that a framework would call at the end, where the class has none. */
  readonly lacks?: string;
  readonly methods: ReadonlySet<Fn>;
}

const keyOf = (name: string): string => (name.startsWith('@') ? symbolKey(name.slice(1)) : name);
const TEAR_DOWN_KEYS = [...TEAR_DOWNS].map(keyOf);
const NO_METHODS: ReadonlySet<Fn> = new Set();

export class Mortals {
  readonly instances = new Map<Value, Mortal>();
  readonly effects = new Map<Fn, Mortal>();
  /** By handler: its parameters that are requests, responses or sockets. */
  readonly requests = new Map<Fn, Map<Var, Mortal>>();

  constructor(
    private readonly facts: Facts,
    catalogue: Catalogue,
  ) {
    for (const object of facts.retention.objects)
      if (object.constructedBy ?? object.isComponent) this.addInstance(object);
    for (const fn of facts.program.functions) {
      this.addSubscription(fn);
      if (isHandler(fn)) this.addRequests(fn, 2);
    }
    const callbacksOf = (call: Instr, index: number): Fn[] =>
      index < call.args.length && index > 1 ? facts.ofOperand(call, index).values.flatMap(({ fn }) => fn ?? []) : [];
    for (const call of catalogue.callsOf(EFFECTS)) for (const fn of callbacksOf(call, 2)) this.addEffect(fn, call.text);
    for (const call of catalogue.callsOf(SERVERS))
      for (const fn of callbacksOf(call, call.args.length - 1)) this.addRequests(fn, 2);
    for (const call of catalogue.callsOf(LISTENING))
      if (ARRIVALS.has(textOf(call, 2) ?? '')) for (const fn of callbacksOf(call, 3)) this.addRequests(fn, 2);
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
    const named = (keys: Iterable<string>): Fn[] => [...keys].flatMap((key) => functions.get(key) ?? []);
    const { shortLived } = facts.program;
    const declared = shortLived.filter(({ class: name }) => facts.classes.namesOf(object).has(name));
    const tearDowns = [
      ...named(declared.flatMap(({ tearDown }) => tearDown ?? [])),
      ...named(
        TEAR_DOWN_KEYS.filter((key) => ![...functions.keys()].some((other) => REVERSING.get(key)?.test(other))),
      ).filter(endsItsObject),
      ...named(this.lastHooksOf(object)),
      ...named(STARTING).flatMap((start) => this.tearDownsReturnedBy(start)),
    ];
    const hook = object.isComponent ? 'unmounted' : [...MOUNTING_HOOKS].find(([first]) => functions.has(first))?.[1];
    if (tearDowns.length + declared.length === 0 && hook === undefined) return;
    this.instances.set(object, {
      sort: 'instance',
      name: fn?.name && fn.name !== 'exports' ? `each \`${fn.name}\`` : 'each instance',
      fn,
      object,
      tearDowns: [...new Set([...tearDowns, ...named(LESSER_TEAR_DOWNS)])],
      lacks: tearDowns.length === 0 ? hook : undefined,
      methods: new Set([...functions].flatMap(([key, all]) => (key === 'constructor' ? [] : all))),
    });
  }

  /** In a declared lifecycle, those that nothing follows. */
  private lastHooksOf(object: Value): string[] {
    const { order, program } = this.facts;
    const lifecycles = program.lifecycles.length > 0 ? order.lifecyclesOf(object) : [];
    return lifecycles.flatMap((lifecycle) =>
      Object.values(lifecycle.isDeclared ? lifecycle.order : {})
        .flat()
        .filter((hook) => isHookOf(lifecycle, hook) && !lifecycle.order[hook]?.length),
    );
  }

  private addSubscription(fn: Fn): void {
    if (fn.kind === 'module' || fn.kind === 'constructor' || !instrsOf(fn).some(({ op }) => op === 'closure')) return;
    const tearDowns = this.tearDownsReturnedBy(fn);
    if (tearDowns.length === 0 || isRunOnce(this.facts, fn)) return;
    const name = fn.name ? `each call of \`${fn.name}\`` : 'each subscription';
    this.effects.set(fn, { sort: 'effect', name, fn, tearDowns, methods: NO_METHODS });
  }

  private addEffect(fn: Fn, taker: string): void {
    const tearDowns = returnedBy(fn).flatMap((result) => functionsAmong(this.facts, fn, result));
    const name = taker === 'Observable' ? 'each subscription' : 'each run of the effect';
    this.effects.set(fn, { sort: 'effect', name, fn, tearDowns, methods: NO_METHODS });
  }

  private addRequests(fn: Fn, count: number): void {
    const params = cached(this.requests, fn, () => new Map<Var, Mortal>());
    fn.params.slice(0, count).forEach(({ name }, index) => {
      params.set(index + 1, { sort: 'request', name: `each \`${name}\``, fn, tearDowns: [], methods: NO_METHODS });
    });
  }

  /** A new function that undoes something, or the tear-down methods of a new literal. */
  private tearDownsReturnedBy(fn: Fn): Fn[] {
    return returnedBy(fn).flatMap((result) => {
      const made = originOf(fn, result);
      if (!made || made.block.fn !== fn) return [];
      if (made.op === 'closure') return isTearDown(made.fn, fn) ? [made.fn] : [];
      if (made.op !== 'object') return [];
      return usesOf(fn, made.dst).flatMap(({ instr }) =>
        instr?.op === 'store' && TEAR_DOWN_KEYS.includes(this.facts.keyOf(instr) ?? '')
          ? functionsAmong(this.facts, fn, instr.args[1] ?? THIS)
          : [],
      );
    });
  }
}

const functionsAmong = (facts: Facts, fn: Fn, variable: Var): Fn[] =>
  facts.ofVariable(fn, variable).values.flatMap((value) => value.fn ?? []);

/** Not so `destroy(id)` of a store. */
const endsItsObject = ({ params: [first] }: Fn): boolean => !first || !NAMING.test(first.name);

const isHandler = ({ params: [first, second] }: Fn): boolean =>
  REQUEST.test(first?.name ?? '') && RESPONSE.test(second?.name ?? '');

/** Whether only the top levels of the project call a function. What it makes then lives as long as the program. */
export function isRunOnce(facts: Facts, fn: Fn): boolean {
  const entry = facts.graph.entries.get(fn);
  const edges = facts.graph.edgesInto(fn);
  // An instance that escapes shows its constructor, which nobody then calls.
  const isPublic =
    (entry?.isCalled || entry?.isConstructed) && (!entry.isConstructed || edges.length === 0 || isHandedOut(facts, fn));
  return !isPublic && edges.every(({ instr, operands }) => operands && happensOnce(instr));
}

export function isHandedOut({ order }: Facts, { creations }: Fn): boolean {
  const carriers = new Set<Instr>(creations);
  for (const { block, dst } of carriers)
    for (const { instr } of usesOf(block.fn, dst)) {
      if (instr?.op === 'write' && !instr.cell.isExported)
        for (const read of order.readsOf(instr.cell)) carriers.add(read);
      else if (
        !instr ||
        instr.op === 'write' ||
        instr.args.slice(instr.op === 'call' ? 2 : 1).some((arg) => baseOf(block.fn, arg) === dst)
      )
        return true;
    }
  return false;
}

function isTearDown(closure: Fn, maker: Fn): boolean {
  if (closure.params.length > 0 || closure.isGenerator || closure.defs.some((def) => def?.op === 'rest')) return false;
  const undoes = (text: string): boolean => REMOVING.has(text) || CANCELLERS.has(text) || UNDOING.test(text);
  return (
    UNDOING.test(closure.name) ||
    SUBSCRIBING.test(maker.name) ||
    instrsOf(closure).some((instr) => instr.op === 'call' && undoes(instr.text))
  );
}
