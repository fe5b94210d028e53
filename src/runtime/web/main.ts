/** The runtime of `explore`. It is loaded ahead of every Node process that the command starts. `protocol.ts` has the vocabulary. */

import { peekAlong } from '../peek.ts';
import { allowCloning } from './containers.ts';
import { watchDeaths } from './deaths.ts';
import { watchFrameworks } from './frameworks/frameworks.ts';
import { guardFiles } from './guards/files.ts';
import { guardNetwork } from './guards/network.ts';
import { guardProcesses } from './guards/processes.ts';
import { hooksFor } from './hooks.ts';
import type { Settings } from './protocol.ts';
import { watchServers } from './servers.ts';
import { Watch } from './watch.ts';

const { sep } = process.getBuiltinModule('node:path');
const { isMainThread } = process.getBuiltinModule('node:worker_threads');

/** The app's own frame is often far below those of its libraries. */
const FRAMES = 60;

export function start(settings: Settings): () => object {
  const watch = new Watch(settings);
  // A package manager or a compiler on the way to the app may start what it likes.
  const [, script = ''] = process.argv;
  let isApp = isMainThread && script.startsWith(settings.root + sep) && !script.includes(`${sep}node_modules${sep}`);
  guardNetwork(watch);
  guardFiles(watch);
  guardProcesses(watch, () => isApp || watch.request !== undefined);
  process.getBuiltinModule('node:module').syncBuiltinESMExports();
  watchServers(watch);
  watchDeaths(watch);
  watchFrameworks(watch);
  allowCloning();
  Error.stackTraceLimit = FRAMES;
  const handle = { ...hooksFor(watch), peek: peekAlong };
  return () => ((isApp = true), handle);
}
