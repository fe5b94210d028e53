import { inspect, stripVTControlCharacters } from 'node:util';
import { UsageError } from '../project/usage-error.ts';
import { visible } from '../report/visible.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';
import { ownVersion } from './version.ts';

export function reportFailure(error: unknown): Status {
  if (error instanceof UsageError) reportMisuse(error);
  else reportDefect(error);
  return Status.failed;
}

function reportMisuse({ message, quoted }: UsageError): void {
  tell(message);
  const lines = quoted ? stripVTControlCharacters(quoted).split(/\r?\n/) : [];
  for (const line of lines) process.stderr.write(`  │ ${visible(line.replaceAll('\t', ' '))}\n`);
}

function reportDefect(error: unknown): void {
  const versions = `nullius ${ownVersion()}, Node ${process.versions.node}`;
  tell(`internal error. This is a defect of nullius, not of your code; please report it with this text (${versions}).`);
  process.stderr.write(`${inspect(error).split('\n').map(visible).join('\n')}\n`);
}
