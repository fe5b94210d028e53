/** The helper that is written beside the tests of `reproduce`. It needs nothing but Node. */
import { dirname, resolve } from 'node:path';
import { RestoredFrame } from './frame.ts';
import { STATE_VERSION, type TestState } from './state.ts';

const { readFileSync } = process.getBuiltinModule('node:fs');
const { fileURLToPath } = process.getBuiltinModule('node:url');

/** Loads the modules anew, and gives them the state that they had. `name` is that of a file beside this one. */
export async function restore(name: string, index: number): Promise<RestoredFrame> {
  const own = fileURLToPath(import.meta.url);
  const outside = outsideSandbox(own);
  if (outside) return outside.restore(name, index);
  const folder = dirname(own);
  const state = JSON.parse(readFileSync(resolve(folder, name), 'utf8')) as TestState;
  const frame = state.version === STATE_VERSION ? state.frames[index] : undefined;
  if (!frame) throw new Error(`${name} has no frame ${index} that this helper can read`);
  const project = { root: resolve(folder, state.root), files: state.files };
  return new RestoredFrame(project, { ...frame, nodes: { ...state.nodes, ...frame.nodes } }).restore();
}

/** Jest gives a file a process and modules of its own, and only Node's can be opened. So Node loads this file once more. */
function outsideSandbox(own: string): { restore: typeof restore } | undefined {
  const real = process.getBuiltinModule('node:vm').runInThisContext('process') as NodeJS.Process;
  if (real === process) return undefined;
  return real.getBuiltinModule('node:module').createRequire(own)(own) as { restore: typeof restore };
}
