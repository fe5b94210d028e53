/** Refuses the app's child processes unless they are allowed, and keeps those that are in its group, which ends with it. */
import { patch } from '../patch.ts';
import type { Watch } from '../watch.ts';

const children = process.getBuiltinModule('node:child_process');

/** Loaders of TypeScript compile with it, within the app's process. */
const COMPILER = /[\\/]node_modules[\\/]@?esbuild[\\/](?:.*[\\/])?esbuild(?:\.exe)?$/;

export function guardProcesses(watch: Watch, isApp: () => boolean): void {
  const check = (program: unknown, words: readonly unknown[] = [program]): void => {
    if (watch.settings.allowed.childProcesses || !isApp() || COMPILER.test(String(program))) return;
    throw watch.refuse('process', words.join(' ').slice(0, 200));
  };
  patch(children.ChildProcess.prototype, 'spawn', (proceed, [options]) => {
    const { file, args } = options as { file: string; args: string[] };
    check(file, args);
    return proceed([{ ...(options as object), detached: false }]);
  });
  for (const name of ['spawnSync', 'execSync', 'execFileSync'])
    patch(children, name, (proceed, [program]) => (check(program), proceed()));
}
