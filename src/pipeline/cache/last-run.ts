/** The quick way through a run: if the disk still answers as it did the last time, the result is the same. */
import { homedir, tmpdir } from 'node:os';
import { type Recorded, stillHold } from '../../project/observations.ts';
import type { Means, Outcome, Request } from '../run.ts';
import { runtimeDigest } from './tool.ts';

export async function checkOrRecall(request: Request, means: Means): Promise<Outcome> {
  const { store, observations, pool } = means;
  // The search for a project stops at the home folder and the temporary one.
  const name = store ? `run ${JSON.stringify([runtimeDigest(), request, homedir(), tmpdir()])}` : '';
  const last = store?.getJson(name) as (Outcome & { recorded: Recorded }) | undefined;
  if (last && stillHold(last.recorded)) {
    observations.adopt(last.recorded);
    return last;
  }
  pool.warmUp();
  const { checkUnits } = await import('../units/check-units.ts');
  const { mayKeep, ...outcome } = await checkUnits(request, means);
  if (mayKeep) store?.putJson(name, { ...outcome, recorded: observations.all });
  store?.trim();
  return outcome;
}
