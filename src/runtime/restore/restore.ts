/** The helper that is written beside the tests of `reproduce`. It needs nothing but Node. */
import { dirname, resolve } from 'node:path';
import { RestoredFrame } from './frame.ts';
import { STATE_VERSION, type TestState } from './state.ts';

const { readFileSync } = process.getBuiltinModule('node:fs');
const { fileURLToPath } = process.getBuiltinModule('node:url');

/** Loads the modules anew, and gives them the state that they had. `name` is that of a file beside this one. */
export async function restore(name: string, index: number): Promise<RestoredFrame> {
  const own = fileURLToPath(import.meta.url);
  // Jest gives a file a process and modules of its own, and only Node's can be opened.
  const real = process.getBuiltinModule('node:vm').runInThisContext('process') as NodeJS.Process;
  if (real !== process)
    return (real.getBuiltinModule('node:module').createRequire(own)(own) as { restore: typeof restore }).restore(
      name,
      index,
    );
  const { version, root, files, nodes, frames } = JSON.parse(
    readFileSync(resolve(dirname(own), name), 'utf8'),
  ) as TestState;
  const frame = version === STATE_VERSION ? frames[index] : undefined;
  if (!frame) throw new Error(`${name} has no frame ${index} that this helper can read`);
  return new RestoredFrame(
    { root: resolve(dirname(own), root), files },
    { ...frame, nodes: { ...nodes, ...frame.nodes } },
  ).restore();
}
