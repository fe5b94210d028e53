/** Minimises each failure, and then shows that it is real: on a fresh process, with nothing tracked, and left to die. */
import { sourceOf } from '../../../runtime/visit/carries.ts';
import { isSafe, type Request } from '../../../runtime/visit/request.ts';
import type { Conjunct } from '../../../runtime/web/terms.ts';
import { Interrupted } from '../app/app.ts';
import type { Run } from '../app/stage.ts';
import { type Fault, KINDS } from '../oracle/fault.ts';
import { type Driver, type Exposure, type Report, sizeOf } from './driver.ts';
import { type Exposes, minimise, onFields } from './minimise.ts';

type Requests = readonly Request[];

export interface Failure {
  readonly fault: Fault;
  readonly count: number;
  readonly requests: Requests;
  readonly constraint: readonly Conjunct[];
  /** The exposure before it was minimised. */
  readonly original: Exposure;
  /** The last run of the replay; none if the user has not waited for that. */
  readonly replay?: Run;
}

/** Milliseconds without an answer that make a hang. */
export const HANG = 5000;
/** An error may come a little later than it did in the search. */
const MARGIN = 250;

export class Replayer {
  private deadline = Infinity;
  /** No request has changed anything since the process was started. */
  private freshAt = -1;

  constructor(
    private readonly driver: Driver,
    /** Ends minimising, and ends everything. */
    private readonly signals: { readonly hurry: AbortSignal; readonly stop: AbortSignal },
  ) {}

  /** Those that do not come again are left out. `seconds` are for minimising. */
  async failures(
    seconds: number,
    onProgress: (done: number, all: number) => void,
  ): Promise<{ failures: Failure[]; unrepeated: Fault[] }> {
    const reports = [...this.driver.reports.values()].sort(
      (a, b) => KINDS.indexOf(a.fault.kind) - KINDS.indexOf(b.fault.kind),
    );
    const [failures, unrepeated]: [Failure[], Fault[]] = [[], []];
    const end = performance.now() + 1000 * seconds;
    this.driver.parts.stage.signal = this.signals.stop;
    for (const [index, report] of reports.entries()) {
      onProgress(index, reports.length);
      this.deadline = performance.now() + (end - performance.now()) / Math.min(3, reports.length - index);
      const failure = await this.settled(report).catch((error: unknown) => {
        if (error instanceof Interrupted) return unreplayed(report);
        throw error;
      });
      if (failure) failures.push(failure);
      else unrepeated.push(report.fault);
    }
    return { failures, unrepeated };
  }

  private async settled(report: Report): Promise<Failure | undefined> {
    const exposures = report.exposures.toSorted((a, b) => sizeOf(a.requests) - sizeOf(b.requests));
    const [shortest, first] = [exposures[0], report.exposures[0]];
    if (!shortest || !first) return undefined;
    const quick = await this.minimised(report, shortest, false);
    if (quick) return quick;
    // It has rested on something that no snapshot holds. Each trial then needs a process of its own.
    for (const exposure of new Set([shortest, first, withEarlier(first)])) {
      const whole = await this.replayed(report, exposure, exposure);
      if (whole) return (await this.minimised(report, exposure, true)) ?? whole;
    }
    return undefined;
  }

  private async minimised(report: Report, exposure: Exposure, isExact: boolean): Promise<Failure | undefined> {
    const { user } = this.driver.parts;
    const routeOf = ({ requests }: Exposure): string =>
      requests
        .slice(-1)
        .map((last) => user.routes.keyOf(last))
        .join();
    const peers = report.exposures.filter((other) => other !== exposure && routeOf(other) === routeOf(exposure));
    const constraints = [exposure, ...peers].map(onFields);
    return this.replayed(
      report,
      exposure,
      await minimise(exposure.requests, constraints, this.trialOf(report.fault, isExact), user),
    );
  }

  private trialOf(fault: Fault, isExact: boolean): Exposes {
    const { parts, patience } = this.driver;
    const known = new Map<string, boolean>();
    return async (requests) => {
      const key = JSON.stringify(requests);
      if (known.has(key) || performance.now() > this.deadline || this.signals.hurry.aborted)
        return known.get(key) ?? false;
      if (isExact || (parts.stage.isUnfitFor(parts.stage.initial) && fault.kind !== 'hang' && fault.kind !== 'crash'))
        await this.freshen();
      const lasting = { ...patience, after: fault.delay > MARGIN / 10 ? fault.delay + MARGIN / 10 : 0 };
      known.set(
        key,
        (await this.exposing(fault, requests, (request, isLast) =>
          parts.stage.perform(request, isLast ? lasting : patience),
        )) !== undefined,
      );
      return known.get(key) ?? false;
    };
  }

  private async replayed(
    { fault, count }: Report,
    original: Exposure,
    { requests, constraint }: Pick<Failure, 'requests' | 'constraint'>,
  ): Promise<Failure | undefined> {
    const { stage } = this.driver.parts;
    await this.freshen();
    const isUncaught = fault.kind === 'crash' || /^un(?:caught|handled)/.test(fault.message);
    const found = await this.exposing(fault, requests, (request, isLast) =>
      stage.perform(request, { answer: HANG, after: isLast && isUncaught ? fault.delay + MARGIN : 0 }, false),
    );
    if (!found) return undefined;
    const [again, replay, responses] = found;
    return {
      fault: again,
      count,
      requests: requests.map((request, index) => withUsedCarries(request, responses.slice(0, index))),
      constraint,
      original,
      replay,
    };
  }

  private async freshen(): Promise<void> {
    const { stage } = this.driver.parts;
    if (this.signals.stop.aborted) throw new Interrupted();
    if (this.freshAt !== stage.counts.starts || stage.isUnfitFor(stage.initial) || !stage.isRunning)
      await stage.restart();
    this.freshAt = stage.counts.starts;
  }

  private async exposing(
    fault: Fault,
    requests: Requests,
    perform: (request: Request, isLast: boolean) => Promise<Run>,
  ): Promise<[Fault, Run, readonly string[]] | undefined> {
    const { stage, oracle } = this.driver.parts;
    await stage.enter(stage.initial, this.driver.patience);
    if (!requests.every(isSafe) || fault.kind !== 'html') this.freshAt = -1;
    const first = stage.counts.requests + 1;
    for (const [index, request] of requests.entries()) {
      if (!stage.isRunning) return undefined;
      const isLast = index === requests.length - 1;
      const run = await perform(request, isLast);
      const [, again] =
        oracle
          .faultsOf(run)
          .find(([serial, { key, kind }]) => key === fault.key && kind === fault.kind && serial >= first) ?? [];
      if (again && isLast) return [again, run, run.after.browser.responses];
    }
    return undefined;
  }
}

/** With the changes that came before it in its process. Each history is made whole, since it may need a login of its own. */
export function withEarlier(exposure: Exposure): Exposure {
  const histories = [...exposure.earlier, exposure.requests];
  const isStartOfOther = (history: Requests): boolean =>
    histories.some((other) => other.length > history.length && history.every((one, index) => one === other[index]));
  const before = exposure.earlier.filter((history) => !isStartOfOther(history)).flat();
  return before.length > 0 ? { ...exposure, requests: [...before, ...exposure.requests], constraint: [] } : exposure;
}

function unreplayed({ fault, count, exposures }: Report): Failure | undefined {
  const [original] = exposures.toSorted((a, b) => sizeOf(a.requests) - sizeOf(b.requests));
  return original && { fault, count, requests: original.requests, constraint: [], original };
}

function withUsedCarries({ carries, ...request }: Request, responses: readonly string[]): Request {
  const text = JSON.stringify(request);
  const used = carries?.filter((carry) => text.includes(carry.text) && sourceOf(carry, responses)) ?? [];
  return used.length > 0 ? { ...request, carries: used } : request;
}
