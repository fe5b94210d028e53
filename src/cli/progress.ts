/** Each line is drawn from a call of the analysis, and none from a timer, so that it also works without a worker. */
import type { Progress } from '../pipeline/analyse.ts';
import { type Screen, understandsEscapes } from './terminal.ts';

type Listener = (progress: Progress) => void;

export interface Meter {
  readonly update: Listener;
  readonly clear: () => void;
}

const QUIET_MS = 1500;
/** A project that took this long to read takes seconds to analyse, and that stage may not call again. */
const QUIET_BEFORE_ANALYSIS_MS = 600;
const REDRAW_MS = 100;
const QUIET_IN_LOG_MS = 5000;
const LOG_MS = 10_000;
const ERASE_LINE = '\r\u001b[K';

export async function withProgress<T>(work: (onProgress: Listener) => T | Promise<T>): Promise<T> {
  const start = performance.now();
  const createMeter = understandsEscapes(process.stderr, process.env) ? redrawnMeter : loggedMeter;
  const meter = createMeter(process.stderr, () => performance.now() - start);
  try {
    // From then on, the screen is the command's.
    return await work((progress) => (progress.stage === 'running' ? meter.clear() : meter.update(progress)));
  } finally {
    meter.clear();
  }
}

export function redrawnMeter(screen: Screen, elapsed: () => number): Meter {
  let drawn: { stage: Progress['stage']; at: number } | undefined;
  const isDue = ({ stage }: Progress): boolean => {
    if (drawn) return stage !== drawn.stage || elapsed() - drawn.at >= REDRAW_MS;
    return (
      stage === 'generating' ||
      stage === 'exploring' ||
      elapsed() >= (stage === 'analysing' ? QUIET_BEFORE_ANALYSIS_MS : QUIET_MS)
    );
  };
  return {
    update: (progress) => {
      if (!isDue(progress)) return;
      drawn = { stage: progress.stage, at: elapsed() };
      // A line that wraps could not be erased.
      screen.write(ERASE_LINE + describe(progress).slice(0, (screen.columns || Infinity) - 1));
    },
    clear: () => {
      if (drawn) screen.write(ERASE_LINE);
      drawn = undefined;
    },
  };
}

export function loggedMeter(screen: Screen, elapsed: () => number): Meter {
  let due = QUIET_IN_LOG_MS;
  return {
    update: (progress) => {
      if (elapsed() < due) return;
      due = elapsed() + LOG_MS;
      screen.write(`${describe(progress)}\n`);
    },
    clear: () => undefined,
  };
}

function describe({ stage, done, total, describe: own }: Progress): string {
  if (own) return `nullius: ${own()}`;
  if (stage === 'generating') return 'nullius: generating calls';
  return stage === 'analysing' ? 'nullius: analysing the project' : `nullius: ${stage} file ${done + 1} of ${total}`;
}
