/** One life of the app's process: starting it, asking its runtime, and ending all that it has started. */
import type { ChildProcess } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { type Launch, whyNotStarted } from '../../../instrument/command.ts';
import { attempt } from '../../../project/attempt.ts';
import { UsageError } from '../../../project/usage-error.ts';
import { type Address, exchange } from '../../../runtime/visit/exchange.ts';
import type { Begin, Notice, Settings, Status, Trace } from '../../../runtime/web/protocol.ts';

export interface AppLaunch extends Launch, Pick<Settings, 'notices' | 'secretPath'> {
  readonly command: readonly string[];
  readonly port: number;
}

interface Answers {
  begin: true;
  status: Status;
  end: Trace;
}

type NoticeOf<Kind> = Notice & { kind: Kind };

const KEPT_OUTPUT = 4000;
/** Milliseconds: for a server on the right port to follow one on another, and for a process to obey a signal. */
const [OTHER_PORT_WAIT, GRACE] = [1000, 1500];
const IS_GROUP = process.platform !== 'win32';

export class AppProcess {
  /** The end of what it has printed. */
  output = '';
  /** How it ended, as in `status 1`. */
  ending: string | undefined;
  exitCode: number | undefined;
  private readonly child: ChildProcess;
  private failure: NodeJS.ErrnoException | undefined;
  private agent: HttpAgent | undefined;

  constructor(private readonly launch: AppLaunch) {
    const { cwd, env, command, notices } = launch;
    writeFileSync(notices, '');
    this.child = spawn(command[0] ?? '', command.slice(1), {
      cwd,
      env,
      detached: IS_GROUP,
      stdio: ['pipe', 'pipe', 'pipe'],
    });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream
        ?.setEncoding('utf8')
        .on('data', (text: string) => (this.output = (this.output + text).slice(-KEPT_OUTPUT)));
    this.child.on('error', (error) => (this.failure = error));
    this.child.on('exit', (code, signal) => {
      this.ending = signal ? `signal ${signal}` : `status ${code}`;
      this.exitCode = signal ? 128 + constants.signals[signal] : Number(code);
    });
    if (IS_GROUP) launch.onGroup(this.child.pid);
    process.prependOnceListener('exit', this.terminate);
  }

  /** Only a server of this process, or of one that it has started, can say that it listens. So no stranger is ever asked. */
  async listening(signal: AbortSignal): Promise<Address | undefined> {
    for (let waited = 0; this.ending === undefined && !signal.aborted; await sleep(5)) {
      if (this.failure) throw new UsageError(whyNotStarted(this.launch.command[0] ?? '', this.failure));
      const servers = this.notices('listening');
      const server =
        servers.find(({ port }) => port === this.launch.port) ?? (waited > OTHER_PORT_WAIT ? servers[0] : undefined);
      if (server) return this.addressOf(server);
      if (servers.length > 0) waited += 5;
    }
    return undefined;
  }

  notices<Kind extends Notice['kind']>(kind: Kind): NoticeOf<Kind>[] {
    const lines = readFileSync(this.launch.notices, 'utf8').split('\n');
    const own = lines.filter((line) => line.startsWith(`{"kind":"${kind}"`));
    return own.flatMap((line) => attempt(() => JSON.parse(line) as NoticeOf<Kind>) ?? []);
  }

  /** Nothing where the process is dead, or too busy. */
  async ask<Question extends keyof Answers>(
    address: Address,
    question: Question,
    milliseconds: number,
    begin?: Begin,
  ): Promise<Answers[Question] | undefined> {
    if (this.ending !== undefined) return undefined;
    const outgoing = {
      method: 'POST',
      url: this.launch.secretPath + question,
      headers: {},
      body: JSON.stringify(begin ?? null),
    };
    const limit = AbortSignal.timeout(milliseconds);
    const first = await exchange(address, outgoing, limit);
    // The connection is that of the last request, which the app may close after its answer, as Express does after a second one.
    const { ending, body } = first.ending === 'cut' ? await exchange(address, outgoing, limit) : first;
    return ending === 'answered' ? attempt(() => JSON.parse(body) as Answers[Question]) : undefined;
  }

  async ended(milliseconds: number): Promise<void> {
    for (let waited = 0; this.ending === undefined && waited < milliseconds; waited += 5) await sleep(5);
  }

  /** An app may clean up on the first signal, and end its own helpers. */
  async stop(isStuck = false): Promise<void> {
    process.off('exit', this.terminate);
    this.agent?.destroy();
    if (this.terminate() && !isStuck) await this.ended(GRACE);
    this.signal('SIGKILL');
    await this.ended(this.child.pid === undefined ? 0 : GRACE);
    for (const stream of this.child.stdio) stream?.destroy();
    if (IS_GROUP) this.launch.onGroup(undefined);
  }

  private addressOf({ host, port, isSecure }: NoticeOf<'listening'>): Address {
    const agent = (this.agent = new (isSecure ? HttpsAgent : HttpAgent)({ keepAlive: true }));
    return { host: host === '::1' ? host : '127.0.0.1', port, isSecure, agent };
  }

  private readonly terminate = (): boolean => this.signal('SIGTERM');

  private signal(name: NodeJS.Signals): boolean {
    const { pid } = this.child;
    return Boolean(pid && attempt(() => process.kill(IS_GROUP ? -pid : pid, name)));
  }
}
