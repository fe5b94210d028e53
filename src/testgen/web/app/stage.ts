/**
 * The paper's state manager. A *state* is what some *history* of requests has left behind: cookies, a session, files, and the app's
 * memory. To *enter* one is to put all that back, from snapshots where this life of the process has them, and else by replay.
 *
 * No snapshot holds an outside store, or what a library keeps. A change of such a thing is *unseen*, and only a restart undoes it. The
 * process is started anew as often as the time allows. So the search may meet a state that is not quite the one that it asked for, and
 * each failure is replayed on a fresh process before it is reported.
 */
import { cached } from '../../../ir/collections.ts';
import { Browser } from '../../../runtime/visit/browser.ts';
import { withCarried } from '../../../runtime/visit/carries.ts';
import { isSafe, type Request } from '../../../runtime/visit/request.ts';
import { masked, maskedDigest } from '../../../runtime/web/masks.ts';
import { MOST_SNAPSHOTS } from '../../../runtime/web/memory.ts';
import type { Begin, Input, Trace } from '../../../runtime/web/protocol.ts';
import { inputsOf } from '../solver/inputs.ts';
import { hasBearerToken } from '../user/carrying.ts';
import type { App, Outcome, Patience } from './app.ts';
import type { Files, FileStates } from './files.ts';

/** Where the user is. */
export interface Position {
  readonly history: readonly Request[];
  readonly inputs: readonly Input[];
  readonly browser: Browser;
  readonly session: Trace['session'];
  /** A login that hands out a token may leave no other trace. */
  readonly hasToken: boolean;
  /** Names the unseen changes of the history; empty for none. */
  readonly unseen: string;
}

export interface State {
  readonly id: number;
  position: Position;
  /** What puts it back, within one life of the process. `rank` counts the snapshots that were kept before. */
  snapshots?: { readonly life: number; readonly memory: Trace['memory']; readonly rank: number; readonly files: Files };
}

export interface Run extends Outcome {
  readonly serial: number;
  readonly request: Request;
  readonly before: Position;
  readonly after: Position;
  /** The histories that have ended with a change since the last start, which may have outlasted the snapshots. */
  readonly earlier: readonly (readonly Request[])[];
}

export interface Staging {
  readonly app: App;
  readonly files: FileStates;
  /** Puts outside stores back, while the app is down. */
  readonly reset: (() => Promise<void>) | undefined;
  readonly onStart: (trace: Trace) => void;
}

const START: Position = {
  history: [],
  inputs: [],
  browser: new Browser(),
  session: undefined,
  hasToken: false,
  unseen: '',
};
const [MOST_EARLIER, MOST_TO_ONE_PATH] = [30, 6];
/** The unseen changes of several histories. */
const MIXED = '?';

export class Stage {
  readonly initial: State = { id: 0, position: START };
  readonly counts = { requests: 0, starts: 0, secondsOfStarts: 0 };
  /** Ends a start that is under way. */
  signal: AbortSignal = new AbortController().signal;
  /** This life of the process is known to have changed an outside store. Other unseen changes are only feared. */
  hasChangedStore = false;
  private readonly states = new Map<string, State>();
  private readonly pristine: Files;
  private position = START;
  private memory: Trace['memory'] = { snapshot: -1, digest: '' };
  private next: Pick<Begin, 'keep' | 'restore'> = { keep: false };
  private ranks = new Map<number, number>();
  /** By cookies: what a session store that no snapshot holds now has. */
  private readonly sessions = new Map<string, string>();
  private earlier: Run['earlier'] = [];
  /** The unseen changes that this life of the process has had. */
  private unseen = '';

  constructor(private readonly staging: Staging) {
    this.pristine = staging.files.take();
  }

  get stateCount(): number {
    return this.states.size;
  }

  /** Whether the process has had unseen changes that are no part of the state. */
  isUnfitFor({ position }: State): boolean {
    return this.unseen !== '' && this.unseen !== position.unseen;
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
    await reset?.();
    for (const trace of await app.start(this.signal)) {
      onStart(trace);
      this.memory = trace.memory;
    }
    [this.unseen, this.earlier, this.ranks, this.position, this.next] = ['', [], new Map(), START, { keep: false }];
    this.hasChangedStore = false;
    this.counts.starts++;
    files.take();
    this.keep(this.initial);
    this.states.set(this.digestHere(), this.initial);
    this.counts.secondsOfStarts += (performance.now() - began) / 1000;
  }

  /** False where its history no longer leads there alive. */
  async enter(state: State, patience: Patience): Promise<boolean> {
    if (!this.isRunning) await this.restart();
    const { history, unseen } = state.position;
    const lacksChanges = this.unseen === '' && unseen !== '';
    if (!lacksChanges && this.restore(state)) return true;
    this.restore(this.initial);
    for (const request of history) if (!(await this.perform(request, patience)).trace) return false;
    this.position = { ...this.position, unseen };
    if (lacksChanges) this.unseen = unseen;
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
    this.position = {
      history: [...history, request],
      inputs: kept,
      browser: browser.after(reply),
      session,
      hasToken: before.hasToken || hasBearerToken(reply.text),
      unseen: before.unseen,
    };
    const run = { ...outcome, serial, request, before, after: this.position, earlier: this.earlier };
    if (!trace) return run;
    this.memory = trace.memory;
    if (trace.session)
      for (const { cookies } of [browser, this.position.browser])
        this.sessions.set(JSON.stringify([...cookies]), trace.session.digest);
    if (trace.wroteFiles || files.hasDatabaseChanged) files.take();
    if (reply.ending !== 'answered') this.unseen = MIXED;
    if (isSafe(request) || reply.status >= 400) return run;
    this.earlier = withChange(this.earlier, this.position.history);
    if (!trace.wroteOutside && !files.hasWriteAheadLog && !this.staging.reset) return run;
    this.hasChangedStore = true;
    this.noteUnseenChange();
    return run;
  }

  /** By the last request. */
  noteUnseenChange(): void {
    const { unseen: before, history } = this.position;
    const unseen = maskedDigest(before + JSON.stringify(history.at(-1)));
    this.position = { ...this.position, unseen };
    this.unseen = this.unseen === before ? unseen : MIXED;
  }

  /** The state that the last request has led to, matched with those before. */
  stateHere(): State {
    const state = cached(this.states, this.digestHere(), () => ({ id: this.states.size, position: this.position }));
    if (state.position === this.position) this.keep(state);
    return state;
  }

  digestHere(): string {
    const { browser, session, hasToken, unseen } = this.position;
    const cookies = masked(
      Array.from(browser.cookies, (pair) => pair.join('='))
        .sort()
        .join(' ')
        .replace(/[\w%+/.=:-]{24,}/g, '#'),
    );
    return [cookies, session?.digest, hasToken, this.memory.digest, this.staging.files.last.digest, unseen].join(' ');
  }

  private keep(state: State): void {
    const { snapshot } = this.memory;
    if (this.next.restore === undefined) this.next = { keep: true };
    const rank = cached(this.ranks, snapshot, () => this.ranks.size);
    state.position = this.position;
    state.snapshots = { life: this.counts.starts, memory: this.memory, rank, files: this.staging.files.last };
  }

  private restore({ snapshots, position }: State): boolean {
    if (snapshots?.life !== this.counts.starts) return false;
    const { session, browser } = position;
    const isForgotten = snapshots.rank > 0 && snapshots.rank < this.ranks.size - MOST_SNAPSHOTS;
    const stored = this.sessions.get(JSON.stringify([...browser.cookies]));
    if (isForgotten || (session && !session.isKept && browser.cookies.size > 0 && stored !== session.digest))
      return false;
    this.staging.files.restore(snapshots.files, true);
    this.next = { ...this.next, restore: snapshots.memory.snapshot };
    [this.position, this.memory] = [position, snapshots.memory];
    return true;
  }
}

/** The first and the latest changes at each path stay, so that a hundred tries of one form do not push out all others. */
export function withChange(earlier: Run['earlier'], history: readonly Request[]): Run['earlier'] {
  const alike = earlier.filter((other) => other.at(-1)?.path === history.at(-1)?.path);
  const dropped = alike.length < MOST_TO_ONE_PATH ? undefined : alike[MOST_TO_ONE_PATH / 2];
  return [...earlier.filter((other) => other !== dropped).slice(-MOST_EARLIER), history];
}
