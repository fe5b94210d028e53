/** Steers the generator toward the aims: by the call graph, by their preconditions, and by their schedules of events. */
import { append, at, cached } from '../../ir/collections.ts';
import { Builder } from '../generator/builder.ts';
import type { Trial } from '../generator/coverage.ts';
import type { Generator, Purpose } from '../generator/generator.ts';
import { awaiting } from '../generator/proposals.ts';
import type { Operation, Sequence } from '../sequences/sequence.ts';
import type { Subject } from '../subject/subject.ts';
import type { Aim } from './aim.ts';
import { meeting } from './conditions.ts';
import { mayBeFair } from './fairness.ts';

/** How many calls above a function its callers count. */
const FARTHEST = 8;
const MOST_CALLERS = 300;
/** Of the crashes at one aim, so many are examined: in one round, and in all. */
const [MOST_CANDIDATES, MOST_EXAMINED] = [6, 60];
/** The `likely` aims together count for twice the others, and each for at least `LEAST` of those. */
const [WEIGHT, LEAST] = [30, 5];
/** What is written beside a function is often the way to it, where the call graph shows many. */
const [IN_SAME_FILE, MOST_BESIDE] = [2, 20];

export class Aiming implements Purpose {
  readonly isStrict = true;
  /** By aim: the sequences that have crashed there, and have not been examined. */
  readonly candidates = new Map<number, Trial[]>();
  private readonly examined = new Map<number, number>();
  private open: readonly Aim[];
  private worth = new Map<number, number>();
  private weightOf: (aim: Aim) => number = () => WEIGHT;
  private readonly byFile = new Map<string, number[]>();
  private readonly callers = new Map<number, number[]>();
  private readonly distances = new Map<number, Map<number, number>>();

  constructor(
    private readonly aims: readonly Aim[],
    private readonly subject: Subject,
  ) {
    const { functions } = subject;
    functions.forEach(({ path, isPublic }, fn) => isPublic && append(this.byFile, path, fn));
    functions.forEach(({ callees }, caller) => callees.forEach((callee) => append(this.callers, callee, caller)));
    this.open = aims;
    this.close([]);
  }

  close(confirmed: readonly Aim[]): void {
    this.open = this.open.filter((aim) => !confirmed.includes(aim));
    const likely = this.open.filter(isLikely).length;
    const ofOthers =
      likely === 0 ? WEIGHT : Math.min(WEIGHT / LEAST, (WEIGHT * likely) / (2 * (this.open.length - likely)));
    this.weightOf = (aim) => (isLikely(aim) ? WEIGHT : ofOthers);
    this.worth = new Map();
    for (const aim of this.open) {
      const near = [...aim.route, ...aim.events].map((fn) => [fn, 1] as const);
      for (const [fn, distance] of [...this.distancesTo(aim.fn), ...near])
        this.worth.set(fn, Math.max(this.worth.get(fn) ?? 0, this.weightOf(aim) / (1 + distance) ** 2));
    }
  }

  isDone(): boolean {
    return this.open.length === 0;
  }

  worthOf(fn: number, open: number): number {
    return open / 50 + (this.worth.get(fn) ?? 0) * (1 + Math.sqrt(open));
  }

  wants({ sequence, outcome: { crash } }: Trial): boolean {
    if (!crash || !this.open.includes(at(this.aims, crash.aim))) return false;
    return (
      mayBeFair(sequence, at(this.aims, crash.aim), this.subject) &&
      (this.candidates.get(crash.aim)?.length ?? 0) < MOST_CANDIDATES &&
      (this.examined.get(crash.aim) ?? 0) < MOST_EXAMINED
    );
  }

  take(trial: Trial): void {
    const aim = trial.outcome.crash?.aim;
    if (aim === undefined || !this.wants(trial)) return;
    append(this.candidates, aim, trial);
    this.examined.set(aim, (this.examined.get(aim) ?? 0) + 1);
  }

  propose(generator: Generator): Sequence | undefined {
    const { stock, proposals } = generator;
    const { random } = stock;
    const aim = random.weighted(this.open, this.weightOf);
    const approach = aim && this.approach(aim, generator);
    if (!aim || !approach) return undefined;
    const sequence = aim.events.length > 0 && random.chance(0.6) ? this.withEvent(approach, aim, generator) : approach;
    const conditions = aim.conditions.filter(() => random.chance(0.9));
    return sequence?.map((step) =>
      meeting(step, conditions, proposals.args, new Builder(stock, proposals.wordsOf(aim.fn))),
    );
  }

  /** A sequence that has come as near as any, changed a little; or a new call that may lead there. */
  private approach(aim: Aim, { stock, coverage, proposals }: Generator): Sequence | undefined {
    const { random } = stock;
    const entered = [...this.distancesTo(aim.fn).keys()].filter((fn) => coverage.reached.has(fn));
    const nearest =
      entered[0] === aim.fn && random.chance(0.7) ? aim.fn : entered[Math.floor(-3 * Math.log(random.next()))];
    const way = nearest === undefined ? undefined : coverage.wayInto(nearest, random);
    const op = this.operationToward(random.pick(aim.route) ?? aim.fn, stock);
    return random.firstOf<Sequence>([
      [1, () => way],
      [4, () => way && proposals.changed(way, nearest)],
      [2, () => op && proposals.calling(op)],
    ]);
  }

  /** Another event runs before the last call, after it, or while its promise is pending. */
  private withEvent(sequence: Sequence, aim: Aim, { stock, proposals }: Generator): Sequence | undefined {
    const { random } = stock;
    const op = this.operationToward(random.pick(aim.events) ?? aim.fn, stock);
    const last = sequence.length - 1;
    const index = random.pick([last, last, last + 1, last + 1, random.below(last + 1)]);
    const isPending = index > last && at(sequence, last).isAwaited === true;
    const start = isPending
      ? sequence.with(last, { ...at(sequence, last), isAwaited: false })
      : sequence.slice(0, index);
    const builder = new Builder(stock, proposals.wordsOf(op?.fn), start);
    if (!op || !proposals.addCall(op, builder)) return undefined;
    builder.resume(sequence, index, index);
    if (isPending) builder.add(awaiting(last));
    return builder.steps;
  }

  private operationToward(fn: number, { catalogue, random }: Generator['stock']): Operation | undefined {
    const distances = this.distancesTo(fn);
    return random.weighted(catalogue.operations, (op) => 1 / (1 + (distances.get(op.fn ?? -1) ?? Infinity)) ** 3);
  }

  /** The nearest first. */
  private distancesTo(goal: number): Map<number, number> {
    return cached(this.distances, goal, () => {
      const distances = new Map([[goal, 0]]);
      for (const [fn, distance] of distances)
        for (const caller of distance < FARTHEST ? (this.callers.get(fn) ?? []) : [])
          if (!distances.has(caller) && distances.size < MOST_CALLERS) distances.set(caller, distance + 1);
      const beside = this.byFile.get(at(this.subject.functions, goal).path) ?? [];
      if (beside.length <= MOST_BESIDE)
        for (const fn of beside) distances.set(fn, Math.min(IN_SAME_FILE, distances.get(fn) ?? Infinity));
      return new Map([...distances].sort((a, b) => a[1] - b[1]));
    });
  }
}

const isLikely = ({ finding }: Aim): boolean => finding.verdict === 'likely';
