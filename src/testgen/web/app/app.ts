/** The app through all its lives. It sends one request at a time, and waits for all that the request does. */
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../../project/usage-error.ts';
import type { Address, Reply } from '../../../runtime/visit/exchange.ts';
import type { Begin, Notice, Trace } from '../../../runtime/web/protocol.ts';
import { type AppLaunch, AppProcess } from './process.ts';
import { hintFor, type Refusal } from './refusals.ts';

export interface Outcome {
  readonly reply: Reply;
  /** None where the process was killed, or is stuck. */
  readonly trace: Trace | undefined;
  /** How the process ended, if it did. */
  readonly death?: string;
  /** The point of a loop that does not end; -1 if no probe saw it. */
  readonly stuck?: number;
}

export interface Patience {
  /** Milliseconds for an answer, and for what may follow it. */
  readonly answer: number;
  readonly after?: number;
  /** A request that waits after one of these statements is known to wait in vain. */
  readonly hopeless?: ReadonlySet<number>;
}

/** Thrown where the user has had enough while the app starts, or where it does not start again. What was found is still reported. */
export class Interrupted extends Error {}

/** Milliseconds. */
const [TO_LISTEN, TO_TELL, TO_DIE, HOPELESS_AFTER, QUIET] = [30_000, 3000, 1000, 60, 25];
const MOST_SETTLING = 40;
/** In Node's report of an error: a line with probes and the mark below it, and the frames of the runtime. */
const OF_PROBES = /^.*__nullius\d.*\n(?:\s*\^+\n)?|^ +at .*\bruntime\.cjs:\d+:\d+\)?\n/gm;

export class App {
  readonly refusals = new Map<string, Refusal>();
  /** Where it last listened. The origin lacks the port. */
  origin = 'http://127.0.0.1';
  port = 0;
  /** Of all its servers, in all its lives. */
  readonly ports = new Set<number>();
  /** Why it has failed to start again, if it has. */
  restartFailure: UsageError | undefined;
  /** With which it has last ended by itself. */
  exitCode = 0;
  private life: { readonly process: AppProcess; readonly address: Address } | undefined;

  constructor(
    private readonly launch: AppLaunch,
    private readonly withOriginalPaths: (text: string) => string,
  ) {}

  get ignoresPort(): boolean {
    return this.port !== 0 && this.port !== this.launch.port;
  }

  get address(): Address | undefined {
    return this.life?.process.ending === undefined ? this.life?.address : undefined;
  }

  /** Gives the traces of the start. An app may go on setting itself up after it has begun to listen. */
  async start(signal: AbortSignal): Promise<Trace[]> {
    if (this.restartFailure) throw new Interrupted();
    const started = new AppProcess(this.launch);
    const limit = AbortSignal.timeout(TO_LISTEN);
    try {
      const address = await started.listening(AbortSignal.any([signal, limit]));
      const traces = address ? await settled(started, address) : [];
      if (!address || traces.length === 0)
        throw signal.aborted ? new Interrupted() : this.failed(await this.whyNotListening(started, limit.aborted));
      for (const { port } of started.notices('listening')) this.ports.add(port);
      this.life = { process: started, address };
      this.origin = `${address.isSecure ? 'https' : 'http'}://${address.host === '::1' ? '[::1]' : address.host}`;
      this.port = address.port;
      return traces;
    } catch (error) {
      await started.stop();
      throw error;
    }
  }

  async stop(isStuck = false): Promise<void> {
    const { life } = this;
    this.life = undefined;
    if (life) this.noteRefusals(life.process.notices('refused'));
    await life?.process.stop(isStuck);
  }

  async perform(
    begin: Begin,
    send: (address: Address, signal: AbortSignal) => Promise<Reply>,
    patience: Patience,
  ): Promise<Outcome> {
    if (!this.life) throw new Error('the app is not running');
    const { process: running, address } = this.life;
    const waiting = new AbortController();
    if (!(await running.ask(address, 'begin', TO_TELL, begin))) waiting.abort();
    const limit = setTimeout(() => waiting.abort(), patience.answer);
    const unwatch = this.watch(waiting, patience);
    const reply = await send(address, waiting.signal);
    clearTimeout(limit);
    unwatch();
    if (patience.after) await running.ended(patience.after);
    return { reply, ...(await this.aftermath(reply.ending === 'silent' ? HOPELESS_AFTER * 5 : TO_TELL)) };
  }

  /** What the app has done since the last request. */
  async aftermath(milliseconds = TO_TELL): Promise<Omit<Outcome, 'reply'>> {
    if (!this.life) return { trace: undefined };
    const { process: running, address } = this.life;
    const trace = await running.ask(address, 'end', milliseconds);
    if (trace) return { trace };
    const stuck = running.notices('stuck').at(-1)?.point;
    if (stuck === undefined) await running.ended(TO_DIE);
    const last = running.notices('exit').at(-1)?.trace;
    const death = running.ending ?? (last && 'an exit');
    this.exitCode = running.exitCode ?? this.exitCode;
    await this.stop(true);
    return death === undefined ? { trace: undefined, stuck: stuck ?? -1 } : { trace: last, death };
  }

  /** Gives up on a request as soon as the runtime knows that no answer will come. */
  private watch(waiting: AbortController, { hopeless }: Patience): () => void {
    let [timer, isOver]: [NodeJS.Timeout | undefined, boolean] = [undefined, false];
    const look = async (waited: number): Promise<void> => {
      const status = await this.life?.process.ask(this.life.address, 'status', HOPELESS_AFTER * 2);
      const last = status?.last ?? this.life?.process.notices('stuck').at(-1)?.point ?? NaN;
      if (isOver) return;
      if ((hopeless && status?.hasFailed) || (waited >= HOPELESS_AFTER && hopeless?.has(last))) waiting.abort();
      else timer = setTimeout(() => void look(2 * waited), waited);
    };
    timer = setTimeout(() => void look(QUIET), QUIET);
    return () => ((isOver = true), clearTimeout(timer));
  }

  private noteRefusals(notices: readonly (Notice & { kind: 'refused' })[]): void {
    for (const { sort, what } of notices)
      this.refusals.set(`${sort} ${what}`, { sort, what: this.withOriginalPaths(what) });
  }

  private failed(error: UsageError): Error {
    if (this.port === 0) return error;
    this.restartFailure = error;
    return new Interrupted();
  }

  private async whyNotListening(started: AppProcess, isLate: boolean): Promise<UsageError> {
    // Its last words may still be in the pipe.
    await sleep(2 * QUIET);
    this.noteRefusals(started.notices('refused'));
    const cause = isLate
      ? `the app did not listen within ${TO_LISTEN / 1000} s. It must be a Node server, on the port in PORT`
      : `the app ended with ${started.ending ?? 'an error'} before it answered on the port in PORT`;
    const output = this.withOriginalPaths(started.output.replace(OF_PROBES, '')).trimEnd();
    const hints = Array.from(this.refusals.values(), (refusal) => `; ${hintFor(refusal)}`).slice(0, 3);
    return new UsageError(`${cause}${hints.join('')}. ${output ? 'Its output:' : 'It printed nothing.'}`, output);
  }
}

async function settled(started: AppProcess, address: Address): Promise<Trace[]> {
  const traces: Trace[] = [];
  for (let turn = 0; turn < MOST_SETTLING; turn++) {
    const trace = await started.ask(address, 'end', TO_LISTEN);
    if (!trace) return [];
    traces.push(trace);
    if (turn > 0 && trace.statements.length === 0 && !trace.routes) break;
    await sleep(QUIET);
  }
  return traces;
}
