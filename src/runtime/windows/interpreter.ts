/** The symbolic trace interpreter, by the rules of the paper's Appendix A. `trace.ts` has the vocabulary. */
import { Map, Math } from '../kept.ts';
import { isObject } from '../peek.ts';
import type { Bits } from './bits.ts';
import { Fields } from './fields.ts';
import { type Metric, metricsOn } from './metrics.ts';
import { Timeline } from './timeline.ts';
import { type Measured, STEPS, type StepKind, type Symbolic, type Trace } from './trace.ts';

/** One for each metric. */
type Measurements = readonly unknown[];

interface Step {
  readonly kind: StepKind;
  readonly point: number;
  readonly before: Step | undefined;
  readonly count: number;
}

export class Value implements Symbolic {
  /** Once stored, it is exposed to every activation. */
  isOnHeap = false;

  /** A library's value has no measurements. They are as of `time`. */
  constructor(
    public concrete: unknown,
    public measurements: Measurements | undefined,
    public time: number,
    public enforcement: number,
    public way: Step | undefined,
  ) {}
}

export class Activation {
  below: Activation | undefined;
  isOnStack = false;
  /** Those of an enforcement in it. */
  fresh: Measurements | undefined;

  constructor(
    readonly method: Bits,
    readonly height: number,
  ) {}
}

/** Of a longer way, the start and the last step are kept. */
const MOST_STEPS = 8;
const MOST_ENFORCEMENTS = 64;
/** A distance beyond this may grow with every call, and so is not saved each time. */
const FAR = 256;
const USES_BETWEEN_SAVES = 2 ** 18;
/** A prime, so that it seldom keeps step with a loop. */
const STORES_BETWEEN_CUTS = 127;

export class Interpreter implements Trace<Value, Activation> {
  private readonly timeline = new Timeline();
  private readonly metrics = metricsOn(this.timeline);
  /** An object's entry goes when the object does. */
  private readonly heap = new WeakMap<object, Fields<Value>>();
  private readonly sites = new Map<number, Measured>();
  private readonly unsaved = new Set<Measured>();
  private readonly postponed = new Set<Measured>();
  private uses = 0;
  private stores = 0;
  private top: Activation | undefined;

  constructor(
    private readonly hasHeap: boolean,
    private readonly save: (measured: Measured) => void,
  ) {}

  enter(method: number, viaLibrary: boolean): Activation {
    const height = (this.top?.height ?? 0) + (viaLibrary || !this.top ? 2 : 1);
    const activation = new Activation(this.timeline.methodAt(method), height);
    this.resume(activation);
    return activation;
  }

  exit(activation: Activation): void {
    if (!activation.isOnStack) return;
    this.popTo(activation.below);
    if (this.top) this.timeline.arrive(this.top.method, this.top.height);
    else this.saveAll(this.unsaved);
  }

  /** After a wait it has the height that it had, so that its own values are as far from their checks as they were. */
  resume(activation: Activation): void {
    if (activation.isOnStack) this.popTo(activation);
    else {
      activation.below = this.top;
      activation.isOnStack = true;
      this.top = activation;
    }
    this.timeline.arrive(activation.method, activation.height);
  }

  alloc(concrete: unknown, point: number): Value {
    return new Value(concrete, this.fresh(), this.timeline.now, 2 * point, undefined);
  }

  library(concrete: unknown, point: number): Value {
    return new Value(concrete, undefined, 0, 2 * point, undefined);
  }

  nullcheck(value: Value, point: number): void {
    value.measurements = this.fresh();
    value.time = this.timeline.now;
    value.enforcement = 2 * point + 1;
    value.way = undefined;
  }

  parameter(value: Value, point: number): Value {
    const { concrete, measurements, time, enforcement, way, isOnHeap } = value;
    const copy = new Value(concrete, measurements, time, enforcement, stepAfter(way, 'argument', point));
    if (isOnHeap) {
      this.expose(value, time);
      copy.measurements = value.measurements;
    } else this.expose(copy, this.timeline.now);
    copy.time = this.timeline.now;
    return copy;
  }

  returnfrom(value: Value, kind: 'result' | 'throw', point: number): void {
    if (!value.isOnHeap) this.expose(value, this.timeline.now);
    value.way = stepAfter(value.way, kind, point);
  }

  getfield(object: object, key: unknown): Value | undefined {
    return this.heap.get(object)?.get(key);
  }

  putfield(object: object, key: unknown, field: unknown, value: Value | undefined, point: number): void {
    let fields = this.heap.get(object);
    if (!value || !this.hasHeap) return void fields?.delete(key);
    if (!fields) this.heap.set(object, (fields = new Fields()));
    fields.makeRoom(object);
    fields.set(key, value);
    this.cutChain(value.concrete);
    if (!value.isOnHeap) this.expose(value, this.timeline.now);
    this.store(value, field, 'store', point);
  }

  capture(value: Value, field: unknown, point: number): Value | undefined {
    if (!this.hasHeap) return undefined;
    if (!value.isOnHeap) this.store(value, field, 'capture', point);
    return value;
  }

  use(value: Value, site: number): void {
    const known = this.sites.get(site);
    const measured = known ?? { site, distances: this.metrics.map(() => -1), enforcements: [], way: [] };
    if (!known) this.sites.set(site, measured);
    if (measured.distances) this.widen(measured, measured.distances, value)?.add(measured);
    if (!known) this.saveAll(this.unsaved);
    else if (++this.uses % USES_BETWEEN_SAVES === 0) this.flush();
  }

  flush(): void {
    this.saveAll(this.unsaved);
    this.saveAll(this.postponed);
  }

  /** A runner may kill its worker without a word, so this happens whenever the stack is empty, and now and then before. */
  private saveAll(sites: Set<Measured>): void {
    if (sites.size === 0) return;
    for (const measured of sites) this.save(measured);
    sites.clear();
  }

  /** Gives the set in which the site is to wait, if it has changed. */
  private widen(measured: Measured, distances: number[], value: Value): Set<Measured> | undefined {
    if (value.isOnHeap) this.expose(value, value.time);
    const { measurements, enforcement } = value;
    if (!measurements) {
      [measured.distances, measured.way] = [undefined, wayOf(value)];
      return this.unsaved;
    }
    let waiting: Set<Measured> | undefined;
    for (let index = 0; index < distances.length; index++) {
      const distance = (this.metrics[index] as Metric<unknown>).distance(measurements[index]);
      if (distance <= (distances[index] as number)) continue;
      if (index === 0 || measured.way.length === 1) measured.way = wayOf(value);
      waiting = (distances[index] as number) < FAR ? this.unsaved : (waiting ?? this.postponed);
      distances[index] = distance;
    }
    const { enforcements } = measured;
    const isNew = enforcements.length < MOST_ENFORCEMENTS && !enforcements.includes(enforcement);
    if (isNew) enforcements.push(enforcement);
    return isNew ? this.unsaved : waiting;
  }

  /** Stale fields could hold each object of a long run by the next. Tidying a few of them as they are stored is enough. */
  private cutChain(stored: unknown): void {
    if (isObject(stored) && ++this.stores % STORES_BETWEEN_CUTS === 0) this.heap.get(stored)?.tidy(stored);
  }

  private popTo(activation: Activation | undefined): void {
    for (let { top } = this; top && top !== activation; top = this.top) {
      this.top = top.below;
      top.below = undefined;
      top.isOnStack = false;
    }
  }

  private fresh(): Measurements | undefined {
    const { top } = this;
    return top && (top.fresh ??= this.metrics.map((metric) => metric.enforced(top.method, top.height)));
  }

  private expose(value: Value, since: number): void {
    const { measurements } = value;
    const { now } = this.timeline;
    if (!measurements || value.time === now) return;
    value.measurements = this.metrics.map((metric, index) => metric.exposed(measurements[index], since));
    value.time = now;
  }

  private store(value: Value, field: unknown, kind: StepKind, point: number): void {
    const { measurements } = value;
    value.isOnHeap = true;
    if (!measurements) return;
    value.measurements = this.metrics.map((metric, index) => metric.stored(measurements[index], field));
    value.way = stepAfter(value.way, kind, point);
  }
}

function stepAfter(last: Step | undefined, kind: StepKind, point: number): Step {
  if (last?.point === point && last.kind === kind) return last;
  const before = last?.count === MOST_STEPS ? last.before : last;
  return { kind, point, before, count: (before?.count ?? 0) + 1 };
}

function wayOf({ measurements, enforcement, way }: Value): Measured['way'] {
  const steps: Measured['way'] = [];
  for (let step = way; step; step = step.before) steps.unshift([STEPS.indexOf(step.kind), step.point]);
  const first = !measurements ? 'library' : enforcement % 2 === 1 ? 'check' : 'allocation';
  return [[STEPS.indexOf(first), Math.floor(enforcement / 2)], ...steps];
}
