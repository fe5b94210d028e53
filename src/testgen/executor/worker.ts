/** The process that runs generated code. */
import { Bench } from './inside/bench.ts';
import type { Outcome, Reply, Request, Script } from './protocol.ts';

/** Each reply costs more than most scripts. */
const QUIET_SECONDS = 0.1;

const uptime = process.uptime.bind(process);
const send = process.send?.bind(process);
const exit = process.exit.bind(process);
let bench: Bench | undefined;

/** A reply must be out before the next script can loop for ever. */
const reply = (message: Reply): Promise<unknown> => new Promise((resolve) => send?.(message, resolve));

async function serve(request: Request): Promise<unknown> {
  if ('scripts' in request) return runAll(bench as Bench, request.scripts, request.isEager);
  bench = new Bench(request.setup);
  return reply({ outcomes: [], isLast: false });
}

async function runAll(runner: Bench, scripts: readonly Script[], isEager: boolean): Promise<void> {
  let [outcomes, since] = [[] as Outcome[], uptime()];
  for (const script of scripts) {
    outcomes.push(await runner.run(script));
    const isLast = runner.isSpoilt;
    if (!isLast && !isEager && script !== scripts.at(-1) && uptime() - since < QUIET_SECONDS) continue;
    await reply({ outcomes, isLast });
    if (isLast) return;
    [outcomes, since] = [[], uptime()];
  }
}

process.on('message', (request: Request) => void serve(request).catch(() => exit(1)));
process.on('disconnect', () => exit(0));
// The code under test is to see a process like any other.
for (const name of ['send', 'disconnect']) Reflect.set(process, name, undefined);
