import { constants } from 'node:os';

const ECHO_MS = 100;

/** A process that a signal kills would leave its copy of the project behind. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
}

/** For work that can be cut short and still reported. `npx` hands a terminal's signal on, so that one may come twice at once. */
export function twoInterruptions(): [first: AbortSignal, second: AbortSignal] {
  const [first, second] = [new AbortController(), new AbortController()];
  let last = -Infinity;
  process.on('SIGINT', () => {
    if (performance.now() - last < ECHO_MS) return;
    last = performance.now();
    if (second.signal.aborted) process.exit(128 + constants.signals.SIGINT);
    (first.signal.aborted ? second : first).abort();
  });
  process.once('SIGTERM', () => process.exit(128 + constants.signals.SIGTERM));
  return [first.signal, second.signal];
}
