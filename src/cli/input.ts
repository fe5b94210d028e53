import { constants } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { decode } from '../project/decode.ts';
import { UsageError } from '../project/usage-error.ts';
import { describeSystemError, isSystemError } from './system-error.ts';

/** The text of a file, or of standard input if there is no file or it is `-`. */
export async function readInput(file: string | undefined): Promise<string> {
  if (file === undefined && process.stdin.isTTY) {
    throw new UsageError('no input; write `tsc --noEmit | nullius triage`, or name a file with the output of tsc');
  }
  const path = file === '-' ? undefined : file;
  const name = path ?? 'standard input';
  const bytes = await (path === undefined ? buffer(process.stdin) : readFile(path)).catch((error: unknown) => {
    throw isSystemError(error) ? new UsageError(`cannot read ${name}: ${describeSystemError(error)}`) : error;
  });
  if (bytes.length > constants.MAX_STRING_LENGTH) throw new UsageError(`cannot read ${name}: it is too large`);
  const text = decode(bytes);
  if (text === undefined) throw new UsageError(`cannot read ${name}: it is not text`);
  return text;
}
