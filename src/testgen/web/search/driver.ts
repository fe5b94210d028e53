/** What both strategies share: making moves within the budget, and keeping what each request has shown. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Request } from '../../../runtime/visit/request.ts';
import type { Trace } from '../../../runtime/web/protocol.ts';
import type { Conjunct } from '../../../runtime/web/terms.ts';
import type { App, Patience } from '../app/app.ts';
import type { Sources } from '../app/sources.ts';
import type { Run, Stage, State } from '../app/stage.ts';
import type { Dated } from '../oracle/execution.ts';
import { type Fault, KINDS } from '../oracle/fault.ts';
import type { Oracle } from '../oracle/oracle.ts';
import type { Constraints } from '../solver/constraints.ts';
import type { Move, User } from '../user/user.ts';

export interface Parts {
  readonly app: App;
  readonly stage: Stage;
  readonly user: User;
  readonly oracle: Oracle;
  readonly sources: Sources;
  readonly constraints: Constraints;
}

export interface Budget {
  readonly seconds: number;
  readonly requests: number;
  readonly signal: AbortSignal;
}

/** A sequence of requests from the start that has shown a fault, and the path constraint of its last. */
export interface Exposure extends Pick<Run, 'earlier'> {
  readonly requests: readonly Request[];
  readonly constraint: readonly Conjunct[];
}

/** The paper's bug report. Where a statement fails in several ways, it is of the worst. */
export interface Report {
  readonly fault: Fault;
  /** The first, and then the shortest. */
  readonly exposures: Exposure[];
  count: number;
}

export interface Step extends Run {
  readonly constraint: readonly Conjunct[];
  /** It has run a statement that none had before. */
  readonly isCovering: boolean;
  /** The digest of the state before it. */
  readonly digestBefore: string;
}

/** Milliseconds. The replay waits longer, and has the last word on a hang. */
export const TO_ANSWER = 1500;
const FOR_LATE_ERRORS = 300;
/** The share of the time that may go into starts that undo unseen changes: those known of, and those that are only feared. */
const [FOR_KNOWN, FOR_FEARED] = [0.2, 0.05];
const MOST_EXPOSURES = 8;
const REMEMBERED = 5000;

/** By requests and fields, and where those are as many, by the length of the text. */
export const sizeOf = (requests: readonly Request[]): number =>
  requests.reduce((sum, request) => sum + 1 + request.fields.length + JSON.stringify(request).length / 1e6, 0);

export class Driver {
  readonly reports = new Map<string, Report>();
  readonly localPorts = new Set<number>();
  readonly patience: Patience & { readonly hopeless: Set<number> } = { answer: TO_ANSWER, hopeless: new Set() };
  /** By serial. An error may come long after its request. */
  private readonly recent = new Map<number, Exposure>();
  /** Seconds, for late errors. */
  private waited = 0;
  private began = performance.now();

  constructor(
    readonly parts: Parts,
    private readonly budget: Budget,
    private readonly onStep: () => void,
  ) {}

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get isOver(): boolean {
    const { seconds, requests, signal } = this.budget;
    return signal.aborted || this.seconds >= seconds || this.parts.stage.counts.requests >= requests;
  }

  async start(): Promise<void> {
    await this.parts.stage.restart();
    this.began = performance.now();
  }

  /** Gives whether the trace has a statement that is new. */
  cover(trace: Trace | undefined): boolean {
    const { covered } = this.parts.sources;
    const { size } = covered;
    for (const point of trace?.statements ?? []) covered.add(point);
    for (const port of trace?.localPorts ?? []) this.localPorts.add(port);
    if (trace?.routes) this.parts.user.routes.update(trace.routes);
    return covered.size > size;
  }

  async enter(state: State): Promise<boolean> {
    const { stage } = this.parts;
    // The first states matter most, so half the budget's share may be spent ahead.
    const allowance =
      (stage.hasChangedStore ? FOR_KNOWN : FOR_FEARED) * (this.seconds + Math.min(this.budget.seconds, 120) / 2);
    if (!stage.isRunning || (stage.isUnfitFor(state) && stage.counts.secondsOfStarts + this.waited < allowance)) {
      await this.waitForLateErrors();
      await stage.restart();
    }
    return stage.enter(state, this.patience);
  }

  /** Gives its last step, unless the process has died before that. */
  async make(move: Move): Promise<Step | undefined> {
    let step: Step | undefined;
    for (const request of move) {
      if (!this.parts.stage.isRunning) return undefined;
      step = await this.perform(request);
    }
    return step;
  }

  /** Before the process is ended, or after it has died between two requests. */
  async waitForLateErrors(): Promise<void> {
    const milliseconds = this.parts.stage.isRunning ? FOR_LATE_ERRORS : 0;
    this.waited += milliseconds / 1000;
    await sleep(milliseconds);
    const { trace } = await this.parts.app.aftermath();
    this.cover(trace);
    for (const dated of this.parts.oracle.execution.uncaughtIn(trace)) this.report(dated);
  }

  private async perform(request: Request): Promise<Step> {
    const { stage, oracle, constraints } = this.parts;
    const digestBefore = stage.digestHere();
    const run = await stage.perform(request, this.patience);
    const constraint = constraints.of(run.trace);
    this.recent.set(run.serial, { requests: run.after.history, constraint, earlier: run.earlier });
    if (this.recent.size > REMEMBERED) this.recent.delete(this.recent.keys().next().value ?? 0);
    const isCovering = this.cover(run.trace);
    for (const dated of oracle.faultsOf(run)) {
      if (dated[1].kind === 'hang') this.patience.hopeless.add(run.stuck ?? run.trace?.last ?? -1);
      this.report(dated);
    }
    this.onStep();
    return { ...run, constraint, isCovering, digestBefore };
  }

  private report([serial, fault]: Dated): void {
    const exposure = this.recent.get(serial) ?? [...this.recent.values()].at(-1);
    if (!exposure) return;
    const known = this.reports.get(fault.key);
    const rank = ({ kind }: Fault): number => KINDS.indexOf(kind);
    const report =
      known && rank(known.fault) <= rank(fault) ? known : { fault, exposures: [], count: known?.count ?? 0 };
    this.reports.set(fault.key, report);
    report.count++;
    if (report.fault.kind !== fault.kind) return;
    const others = [...report.exposures.splice(1), exposure].sort((a, b) => sizeOf(a.requests) - sizeOf(b.requests));
    report.exposures.push(...others.slice(0, MOST_EXPOSURES));
  }
}
