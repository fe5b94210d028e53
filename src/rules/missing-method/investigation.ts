/** What a run is asked about a call: whether the member was ever something else than a function. */
import { isCaught } from '../../facts/structure.ts';
import { narrowingOf } from '../../ir/program.ts';
import type { Investigation, Spots } from '../investigation.ts';
import { countingRuns } from '../ruling.ts';
import type { Judgement } from './judge.ts';
import type { MethodCall } from './places.ts';
import type { Subject } from './words.ts';

export function investigationOf(
  spots: Spots,
  place: MethodCall,
  { verdict }: Judgement,
  subject: Subject,
): Investigation {
  const { call, reader, callee } = place;
  // A test that passes a wrong name mostly does so to see it refused; `?.()` and a `catch` allow for a missing method.
  const isAllowedFor = verdict === 'assumed' || isCaught(call) || narrowingOf(call.block.fn, callee) !== undefined;
  if (isAllowedFor || reader.op !== 'load') return countingRuns(call)(spots);
  const message = `${subject.object} has no method under the name that is called: ${subject.consequence}.`;
  const hint = 'Define the method, or test for it before the call.';
  return {
    ...spots.direct(reader, { sees: 'no-method' }, 'the member was no function'),
    ifConfirmed: verdict === 'likely' ? {} : { message, hint },
  };
}
