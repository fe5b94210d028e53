import { inspect } from 'node:util';
import { UsageError } from '../project/usage-error.ts';
import { visible } from '../report/visible.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';
import { ownVersion } from './version.ts';

export function reportFailure(error: unknown): Status {
  if (error instanceof UsageError) tell(error.message);
  else reportDefect(error);
  return Status.failed;
}

function reportDefect(error: unknown): void {
  const versions = `nullius ${ownVersion()}, Node ${process.versions.node}`;
  tell(`internal error. This is a defect of nullius, not of your code; please report it with this text (${versions}).`);
  process.stderr.write(`${inspect(error).split('\n').map(visible).join('\n')}\n`);
}
