import type { CheckOptions } from '../pipeline/check.ts';
import { type Round, watch } from '../pipeline/watch.ts';
import { conclude, type VerdictFlags } from './conclude.ts';
import { reportFailure } from './failure.ts';
import { withProgress } from './progress.ts';
import { Status } from './status.ts';
import { print, tell } from './streams.ts';
import { understandsEscapes } from './terminal.ts';

/** What was on the screen stays in the scrollback. */
const CLEAR_SCREEN = '\u001b[2J\u001b[H';

/** Being interrupted is the way in which it ends, and so no failure. */
export async function runWatch(options: CheckOptions, flags: VerdictFlags): Promise<Status> {
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, leave);
  process.stdout.once('error', leave);
  for await (const round of watch(options, withProgress)) {
    await show(round, flags).catch(reportFailure);
    tell('watching for changes; Ctrl-C ends it');
  }
  return Status.clean;
}

async function show(round: Round, flags: VerdictFlags): Promise<void> {
  const isOnScreen = flags.output === undefined && understandsEscapes(process.stdout, process.env);
  if (isOnScreen) await print(CLEAR_SCREEN);
  if ('error' in round) throw round.error;
  await conclude(round.result, flags);
}

function leave(): void {
  if (understandsEscapes(process.stderr, process.env)) process.stderr.write('\n');
  process.exit(Status.clean);
}
