/**
 * Runs generated code in a child process, in the sandbox copy and under Node's permission model. It may read, and write only
 * where it is told. `inside/guards.ts` refuses what that model lets through. This guards against accidents, not against malice.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { UsageError } from '../../project/usage-error.ts';
import { type Outcome, refusal, type Reply, type Request, type Script, type Setup } from './protocol.ts';

export interface Site {
  /** The built `worker.js` of this folder. */
  readonly program: string;
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** Told the process group while a script runs. An idle process ends by itself when ours has gone. */
  readonly onBusy: (group: number | undefined) => void;
}

/** The code under test is to find nothing of the user's in its environment, which a test might then show. */
export const BARE: NodeJS.ProcessEnv = { PATH: process.env.PATH, SYSTEMROOT: process.env.SYSTEMROOT, TZ: 'UTC' };

const MEGABYTES = 512;
/** Loops of the project run out of fuel long before. These are for loops elsewhere, as in a regular expression. */
const MILLISECONDS = { script: 2000, loading: 15_000 };

export class Executor {
  private child: ChildProcess | undefined;
  private loaded = new Set<number>();

  constructor(
    private readonly site: Site,
    private readonly setup: Setup,
  ) {}

  /** One outcome for each script. One that ends the process costs only itself. */
  async run(scripts: readonly Script[]): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for (let isEager = false; outcomes.length < scripts.length;) {
      const child = (this.child ??= await this.start());
      const rest = scripts.slice(outcomes.length);
      this.site.onBusy(child.pid);
      const failure = await this.runIn(child, rest, isEager || rest.length === 1, outcomes);
      this.site.onBusy(undefined);
      if (failure === undefined) continue;
      this.close();
      if (isEager || rest.length === 1) outcomes.push(refusal(failure));
      isEager = true;
    }
    return outcomes;
  }

  async runOne(script: Script): Promise<Outcome> {
    return (await this.run([script]))[0] as Outcome;
  }

  close(): void {
    this.child?.kill('SIGKILL');

    this.child = undefined;
  }

  private start(): Promise<ChildProcess> {
    const { program, cwd, env } = this.site;
    const child = fork(program, {
      cwd,
      env: { ...env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
      execArgv: flagsFor(this.setup),

      detached: process.platform !== 'win32',
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });

    this.loaded = new Set();
    return new Promise((resolve, reject) => {
      const fail = (cause: unknown): void =>
        reject(new UsageError(`cannot start Node for the tests (${String(cause)})`));
      child.on('error', fail).once('exit', fail);
      child.once('message', () => resolve(child)).send({ setup: this.setup } satisfies Request);
    });
  }

  /** Gives the cause, if the process has failed. */
  private runIn(
    child: ChildProcess,
    scripts: readonly Script[],
    isEager: boolean,
    all: Outcome[],
  ): Promise<string | undefined> {
    return new Promise((resolve) => {
      let [done, timer] = [0, undefined as NodeJS.Timeout | undefined];
      const finish = (failure?: string): void => {
        clearTimeout(timer);
        child.off('message', onReply).off('close', onEnd);
        resolve(failure);
      };
      const wait = (): void => {
        clearTimeout(timer);
        timer = setTimeout(
          () => finish('it did not end in time'),
          this.timeFor(scripts.slice(done, isEager ? done + 1 : undefined)),
        );
      };
      const onReply = ({ outcomes, isLast }: Reply): void => {
        all.push(...outcomes);
        for (const { entries } of scripts.slice(done, (done += outcomes.length)))
          for (const entry of entries) this.loaded.add(entry);
        if (isLast) this.close();
        if (isLast || done === scripts.length) finish();
        else wait();
      };
      const onEnd = (): void => finish('it ended the process, or ran out of memory');
      if (!child.connected) return onEnd();
      child.on('message', onReply).once('close', onEnd);
      child.send({ scripts, isEager } satisfies Request);
      wait();
    });
  }

  private timeFor(scripts: readonly Script[]): number {
    if (scripts[0]?.task) return scripts[0].task.milliseconds;
    const loads = scripts.some(({ entries }) => entries.some((entry) => !this.loaded.has(entry)));
    return (
      MILLISECONDS.script + (this.setup.clock === 'real' ? this.setup.patience : 0) + (loads ? MILLISECONDS.loading : 0)
    );
  }
}

function flagsFor({ writable, hasHooks }: Setup): string[] {
  const isStable = process.allowedNodeEnvironmentFlags.has('--permission');
  return [
    isStable ? '--permission' : '--experimental-permission',
    '--allow-fs-read=*',
    ...writable.map((folder) => `--allow-fs-write=${folder}`),
    ...(hasHooks ? ['--allow-worker'] : []),
    `--max-old-space-size=${MEGABYTES}`,
    '--no-warnings',
  ];
}
