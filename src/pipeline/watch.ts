import { digestOfData } from '../project/digest.ts';
import { nextChange } from '../project/next-change.ts';
import { Observations } from '../project/observations.ts';
import type { CheckResult } from './check-result.ts';
import { checkIn, type CheckOptions } from './check.ts';
import { Pool } from './threads/pool.ts';

export type Round = { readonly result: CheckResult } | { readonly error: unknown };

/** Runs `work` with a listener of its own for each round's progress. */
export type Metering = <Result>(work: (onProgress: CheckOptions['onProgress']) => Promise<Result>) => Promise<Result>;

/**
 * Checks a project now and after each change, without end. A round that fails is followed by another like any other.
 * One that has nothing new to say, as after an editor has made its swap file, is passed over.
 */
export async function* watch(options: CheckOptions, metering: Metering): AsyncGenerator<Round> {
  const pool = new Pool(options.workers);
  let said: string | undefined;
  try {
    for (;;) {
      const observations = new Observations(true);
      const round = await metering((onProgress) => checkIn(pool, { ...options, onProgress }, observations)).catch(
        (error: unknown) => ({ error }),
      );
      // It has failed before it has looked at any file, so no edit would mend it.
      if ('error' in round && observations.all.kind.length === 0) throw round.error;
      const gist = 'error' in round ? String(round.error) : digestOfData([round.inputs, round.result]);
      if (gist !== said) yield round;
      said = gist;
      await nextChange(observations.all);
    }
  } finally {
    await pool.close();
  }
}
