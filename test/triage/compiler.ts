import { join } from 'node:path';
import { execute, ROOT } from '../support/command.ts';

export const STRICT = JSON.stringify({
  compilerOptions: {
    strict: true,
    noUncheckedIndexedAccess: true,
    noEmit: true,
    lib: ['es2022'],
    skipLibCheck: true,
    types: [],
  },
});

/** What the installed compiler prints for the project in a folder. */
export function compile(folder: string, ...flags: string[]): string {
  return execute(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags], folder).stdout;
}
