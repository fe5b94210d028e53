/**
 * The paper's state manager. A *state* is what some *history* of requests has left behind: cookies, a session, files, and the app's
 * memory. To *enter* one is to put all that back, from snapshots where this life of the process has them, and else by replay.
 *
 * No snapshot holds an outside store, or what a library keeps. A request that may have changed such a thing *taints* the process, and
 * it is started anew as often as the time allows. So the search may meet a state that is not quite the one that it asked for, and each
 * failure is replayed on a fresh process before it is reported.
 */
import { cached } from '../../../ir/collections.ts';
import { Browser } from '../../../runtime/visit/browser.ts';
import { withCarried } from '../../../runtime/visit/carries.ts';
import { isSafe, type Request } from '../../../runtime/visit/request.ts';
import { masked } from '../../../runtime/web/masks.ts';
import { MOST_SNAPSHOTS } from '../../../runtime/web/memory.ts';
import type { Begin, Input, Trace } from '../../../runtime/web/protocol.ts';
import { inputsOf } from '../solver/inputs.ts';
import type { App, Outcome, Patience } from './app.ts';
import type { Files, FileStates } from './files.ts';

/** Where the user is. */
export interface Position {
  readonly history: readonly Request[];
  readonly inputs: readonly Input[];
  readonly browser: Browser;
  readonly session: Trace['session'];
}

export interface State {
  readonly id: number;
  position: Position;
  /** What puts it back, within one life of the process. `rank` counts the snapshots that were kept before. */
  snapshots?: { readonly life: number; readonly memory: number; readonly rank: number; readonly files: Files };
}

export interface Run extends Outcome {
  readonly serial: number;
  readonly request: Request;
  readonly before: Position;
  readonly after: Position;
  /** The requests since the last start whose effects may have outlasted the snapshots. */
  readonly taints: readonly (readonly Request[])[];
}

export interface Staging {
  readonly app: App;
  readonly files: FileStates;
  /** Puts outside stores back, while the app is down. */
  readonly reset: () => Promise<void>;
  readonly onStart: (trace: Trace) => void;
}

const START: Position = { history: [], inputs: [], browser: new Browser(), session: undefined };
const MOST_TAINTS = 30;

export class Stage {
  readonly initial: State = { id: 0, position: START };
  readonly counts = { requests: 0, starts: 0, secondsOfStarts: 0 };
  /** Ends a start that is under way. */
  signal: AbortSignal = new AbortController().signal;
  private readonly states = new Map<string, State>();
  private readonly pristine: Files;
  private position = START;
  private memory: Trace['memory'] = { snapshot: -1, digest: '' };
  private next: Pick<Begin, 'keep' | 'restore'> = { keep: false };
  private ranks = new Map<number, number>();
  /** By cookies: what a session store that no snapshot holds now has. */
  private readonly sessions = new Map<string, string>();
  private taints: (readonly Request[])[] = [];

  constructor(private readonly staging: Staging) {
    this.pristine = staging.files.take();
  }

  get stateCount(): number {
    return this.states.size;
  }

  get isTainted(): boolean {
    return this.taints.length > 0 || this.staging.files.hasLostTrack;
  }

  get isRunning(): boolean {
    return this.staging.app.address !== undefined;
  }

  async restart(): Promise<void> {
    const { app, files, reset, onStart } = this.staging;
    const began = performance.now();
    await app.stop();
    files.take();
    files.restore(this.pristine, false);
    await reset();
    for (const trace of await app.start(this.signal)) {
      onStart(trace);
      this.memory = trace.memory;
    }
    [files.hasLostTrack, this.taints, this.ranks, this.position, this.next] = [
      false,
      [],
      new Map(),
      START,
      { keep: false },
    ];
    this.counts.starts++;
    files.take();
    this.keep(this.initial);
    this.states.set(this.digestHere(), this.initial);
    this.counts.secondsOfStarts += (performance.now() - began) / 1000;
  }

  /** False where its history no longer leads there alive. */
  async enter(state: State, patience: Patience): Promise<boolean> {
    if (!this.isRunning) await this.restart();
    if (this.restore(state)) return true;
    this.restore(this.initial);
    for (const request of state.position.history) if (!(await this.perform(request, patience)).trace) return false;
    this.keep(state);
    return this.isRunning;
  }

  /** Without `isTracked`, the app runs as it would by itself. */
  async perform(request: Request, patience: Patience, isTracked = true): Promise<Run> {
    const { app, files } = this.staging;
    const before = this.position;
    const { browser, history } = before;
    const sent = withCarried(request, browser.responses);
    const inputs = [...before.inputs, ...inputsOf(sent, history.length, browser)];
    const { url, body = '', headers } = browser.outgoing(sent);
    const texts = { query: url.slice(sent.path.length + 1), body, cookie: headers.cookie ?? '' };
    const serial = ++this.counts.requests;
    const begin = { ...this.next, serial, step: history.length, texts, ...(isTracked && { inputs }) };
    this.next = { keep: false };
    const outcome = await app.perform(begin, (address, signal) => browser.send(address, sent, signal), patience);
    const { reply, trace } = outcome;
    const session = trace?.session ?? before.session;
    const kept = inputs.filter(({ variable: { place } }) => place === 'query' || place === 'body');
    this.position = { history: [...history, request], inputs: kept, browser: browser.after(reply), session };
    const run = { ...outcome, serial, request, before, after: this.position, taints: this.taints };
    if (!trace) return run;
    this.memory = trace.memory;
    if (trace.session)
      for (const { cookies } of [browser, this.position.browser])
        this.sessions.set(JSON.stringify([...cookies]), trace.session.digest);
    if (trace.wroteFiles || files.hasDatabaseChanged) files.take();
    if ((trace.wroteOutside && !isSafe(request) && reply.status < 400) || reply.ending !== 'answered') this.taint();
    return run;
  }

  /** The last request may have changed what no snapshot holds. */
  taint(): void {
    if (this.taints.at(-1) !== this.position.history)
      this.taints = [...this.taints.slice(-MOST_TAINTS), this.position.history];
  }

  /** The state that the last request has led to, matched with those before. `hidden` names a change that cannot be seen. */
  stateHere(hidden = ''): State {
    const state = cached(this.states, this.digestHere() + hidden, () => ({
      id: this.states.size,
      position: this.position,
    }));
    if (state.position === this.position) this.keep(state);
    return state;
  }

  digestHere(): string {
    const { browser, session } = this.position;
    const cookies = masked(
      [...browser.cookies]
        .sort()
        .join(' ')
        .replace(/[\w%+/.=:-]{24,}/g, '#'),
    );
    return [cookies, session?.digest, this.memory.digest, this.staging.files.last.digest].join(' ');
  }

  private keep(state: State): void {
    const { snapshot } = this.memory;
    if (this.next.restore === undefined) this.next = { keep: true };
    const rank = cached(this.ranks, snapshot, () => this.ranks.size);
    state.position = this.position;
    state.snapshots = { life: this.counts.starts, memory: snapshot, rank, files: this.staging.files.last };
  }

  private restore({ snapshots, position }: State): boolean {
    if (snapshots?.life !== this.counts.starts) return false;
    const { session, browser } = position;
    const isForgotten = snapshots.rank > 0 && snapshots.rank < this.ranks.size - MOST_SNAPSHOTS;
    const stored = this.sessions.get(JSON.stringify([...browser.cookies]));
    if (isForgotten || (session && !session.isKept && browser.cookies.size > 0 && stored !== session.digest))
      return false;
    this.staging.files.restore(snapshots.files, true);
    this.next = { ...this.next, restore: snapshots.memory };
    this.position = position;
    return true;
  }
}
