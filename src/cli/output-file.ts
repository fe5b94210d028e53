import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeclaration, isSource } from '../project/file-kinds.ts';
import { UsageError } from '../project/usage-error.ts';
import { describeSystemError, isSystemError } from './system-error.ts';

const CONFIGURATION = /^(?:package|nullius\.config|[jt]sconfig(?:\..+)?)\.json$/;

/** Refuses a file that cannot or must not be written, before the user has waited for the analysis. */
export function checkOutputFile(file: string): void {
  if (file === '') throw new UsageError('--output needs the name of a file');
  explainingFailure(file, () => {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new UsageError(`cannot write ${file}: it is a folder`);
    if (existing?.isFile() && [file, realpathSync(file)].some(isInput)) {
      throw new UsageError(`will not overwrite ${file}: it is source code or configuration, not a report`);
    }
    accessSync(existing ? file : dirname(file), constants.W_OK);
  });
}

export function writeOutputFile(file: string, text: string): void {
  explainingFailure(file, () => {
    const existing = statSync(file, { throwIfNoEntry: false });
    // A pipe or a device has nothing to lose, and must stay what it is.
    if (existing?.isFile()) replace(realpathSync(file), text, existing.mode);
    else writeFileSync(file, text);
  });
}

/** The old content stays until the new one is whole. */
function replace(path: string, text: string, mode: number): void {
  const draft = join(dirname(path), `.nullius-${process.pid}.tmp`);
  try {
    writeFileSync(draft, text, { mode });
    chmodSync(draft, mode);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

function isInput(path: string): boolean {
  return isSource(path) || isDeclaration(path) || CONFIGURATION.test(basename(path));
}

function explainingFailure(file: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    const problem = error.code === 'ENOENT' ? 'its folder does not exist' : describeSystemError(error);
    throw new UsageError(`cannot write ${file}: ${problem}`);
  }
}
