/**
 * The helper that is written beside the tests of `explore`. It needs nothing but Node. It starts the app in a copy of the project,
 * and is loaded into the app too, to tell of errors that the app's own handlers swallow.
 */
import type { ChildProcess } from 'node:child_process';
import { Browser } from './browser.ts';
import { withCarried } from './carries.ts';
import { type Check, complaintOf } from './checks.ts';
import type { Address, Reply } from './exchange.ts';
import { freePort } from './free-port.ts';
import { type Request, urlOf } from './request.ts';

const { spawn, execSync } = process.getBuiltinModule('node:child_process');
const fs = process.getBuiltinModule('node:fs');
const net = process.getBuiltinModule('node:net');
const { tmpdir } = process.getBuiltinModule('node:os');
const path = process.getBuiltinModule('node:path');
const { setTimeout: sleep } = process.getBuiltinModule('node:timers/promises');
const { fileURLToPath } = process.getBuiltinModule('node:url');

export interface Scenario {
  /** The folder in which the command runs, and the one that is copied, both from this file's. */
  readonly cwd: string;
  readonly root?: string;
  readonly command: readonly string[];
  readonly reset?: string;
  readonly requests: readonly Request[];
  /** Milliseconds to wait for an error after the last answer. */
  readonly wait?: number;
  readonly page?: Check;
}

const OWN = fileURLToPath(import.meta.url);
const [LISTENING, UNCAUGHT] = ['nullius: listening ', 'nullius: uncaught '];
/** Milliseconds. An app may go on setting itself up after it has begun to listen. */
const [TO_LISTEN, TO_SETTLE, TO_ANSWER, AFTER] = [50_000, 300, 5000, 250];

/** Gives what has gone wrong, and nothing if all is well. */
export async function replay(scenario: Scenario): Promise<string | undefined> {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'nullius-replay-')));
  let app: App | undefined;
  try {
    const cwd = copyInto(folder, scenario);
    if (scenario.reset) execSync(scenario.reset, { cwd, stdio: 'pipe' });
    app = new App(scenario.command, cwd, { PORT: String(await freePort()), TMPDIR: folder });
    return await problemOf(scenario, app, await app.listening());
  } finally {
    await app?.stop();
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function problemOf(
  { requests, wait = AFTER, page }: Scenario,
  app: App,
  address: Address,
): Promise<string | undefined> {
  let [browser, reply, name]: [Browser, Reply | undefined, string] = [new Browser(), undefined, ''];
  for (const request of requests) {
    const sent = withCarried(request, browser.responses);
    name = `${sent.method} ${urlOf(sent)}`;
    reply = await browser.send(address, sent, AbortSignal.timeout(TO_ANSWER));
    browser = browser.after(reply);
  }
  await sleep(wait);
  const said = app.output.trim() && `\n${app.output.slice(-2000)}`;
  if (app.hasEnded) return `the app died after ${name}${said}`;
  if (app.output.includes(UNCAUGHT)) return `nothing caught an error after ${name}${said}`;
  if (reply?.ending !== 'answered') return `${name} was not answered`;
  if (page) return complaintOf(page, reply.body);
  return reply.status >= 500 ? `${name} was answered with ${reply.status}${said}` : undefined;
}

class App {
  output = '';
  hasEnded = false;
  private readonly child: ChildProcess;

  constructor(
    [program = '', ...args]: readonly string[],
    cwd: string,
    private readonly env: { PORT: string; TMPDIR: string },
  ) {
    const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(OWN)}`;
    // A runner marks its processes, and an app that sees the mark may not listen.
    const inherited = Object.entries(process.env).filter(
      ([name, value]) => !/^(?:NODE_TEST_|VITEST|JEST_)/.test(name) && `${name}=${value}` !== 'NODE_ENV=test',
    );
    const all = { ...Object.fromEntries(inherited), ...env, NODE_OPTIONS, NULLIUS_REPLAY: OWN };
    this.child = spawn(program, args, { cwd, env: all, detached: process.platform !== 'win32' });
    for (const stream of [this.child.stdout, this.child.stderr]) stream?.on('data', (text) => (this.output += text));
    this.child.on('exit', () => (this.hasEnded = true));
    this.child.on('error', (error) => ([this.hasEnded, this.output] = [true, error.message]));
  }

  async listening(): Promise<Address> {
    for (let waited = 0; !this.output.includes(LISTENING); waited += 20) {
      if (this.hasEnded || waited > TO_LISTEN) throw new Error(`the app did not listen:\n${this.output}`);
      await sleep(20);
    }
    await sleep(TO_SETTLE);
    const servers = this.output
      .split(LISTENING)
      .slice(1)
      .map((rest) => JSON.parse(rest.split('\n', 1)[0] ?? '') as Address);
    this.output = '';
    return servers.find(({ port }) => String(port) === this.env.PORT) ?? (servers[0] as Address);
  }

  async stop(): Promise<void> {
    for (const signal of ['SIGTERM', 'SIGKILL']) {
      try {
        if (this.child.pid) process.kill(process.platform === 'win32' ? this.child.pid : -this.child.pid, signal);
      } catch {
        return;
      }
      for (let waited = 0; !this.hasEnded && waited < 1000; waited += 10) await sleep(10);
    }
  }
}

/** The requests may change files. Installed packages are linked. */
function copyInto(folder: string, scenario: Scenario): string {
  const [cwd, root] = [scenario.cwd, scenario.root ?? scenario.cwd].map((way) =>
    path.resolve(path.dirname(OWN), way),
  ) as [string, string];
  const placeOf = (original: string): string => path.join(folder, 'app', path.relative(root, original));
  const filter = (original: string): boolean => {
    const name = path.basename(original);
    if (name === 'node_modules') fs.symlinkSync(original, placeOf(original), 'junction');
    return name !== 'node_modules' && name !== '.git' && original !== folder;
  };
  fs.cpSync(root, placeOf(root), { recursive: true, verbatimSymlinks: true, filter });
  const above =
    process
      .getBuiltinModule('node:module')
      .createRequire(path.join(root, '..', 'any'))
      .resolve.paths('any') ?? [];
  const installed = above.find((one) => fs.existsSync(one));
  if (installed) fs.symlinkSync(installed, path.join(folder, 'node_modules'), 'junction');
  return placeOf(cwd);
}

function tellOfApp(): void {
  const tell = (text: string): unknown => fs.writeSync(2, `${text}\n`);
  const around = (owner: object, look: (self: never, event: unknown, value: unknown) => unknown): void => {
    const emit = Reflect.get(owner, 'emit') as (...args: unknown[]) => boolean;
    Reflect.set(owner, 'emit', function (this: never, ...args: unknown[]) {
      look(this, args[0], args[1]);
      return emit.apply(this, args);
    });
  };
  around(
    process,
    (_, event, error) =>
      (event === 'uncaughtException' || event === 'unhandledRejection') && tell(UNCAUGHT + String(error)),
  );
  around(net.Server.prototype, (server: InstanceType<typeof net.Server>, event) => {
    const address = event === 'listening' && server.listenerCount('request') > 0 && server.address();
    if (!address || typeof address === 'string') return;
    const isSecure = 'addContext' in server;
    tell(
      LISTENING +
        JSON.stringify({ host: address.address === '::1' ? '::1' : '127.0.0.1', port: address.port, isSecure }),
    );
  });
}

if (process.env.NULLIUS_REPLAY === OWN) tellOfApp();
