/**
 * A script that runs the command in its arguments, and prints its `Cost` as JSON. The suites are synchronous, so they
 * cannot watch a process themselves.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import type { Cost } from './cost.ts';

const SAMPLE_MS = 25;

/** Of a process and all below it, such as the type checker. It is 0 where there is no `/proc`. */
function residentKb(pid: string): number {
  try {
    const own = Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8').match(/\d+/g) ?? [],
    );
    return children.reduce((total, child) => total + residentKb(child), own);
  } catch {
    return 0;
  }
}

const [command = '', ...args] = process.argv.slice(2);
const start = performance.now();
const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'] });
let [peakKb, stderr] = [0, ''];
child.stderr.on('data', (chunk) => (stderr += chunk));
const sampler = setInterval(() => (peakKb = Math.max(peakKb, residentKb(String(child.pid)))), SAMPLE_MS);
const [status, signal] = (await once(child, 'close')) as [number | null, string | null];
clearInterval(sampler);

const cost: Cost = { seconds: (performance.now() - start) / 1000, megabytes: peakKb / 1024 };
process.stdout.write(JSON.stringify({ cost, ending: status ?? signal, stderr }));
