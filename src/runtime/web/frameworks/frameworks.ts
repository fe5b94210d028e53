/** Asks the frameworks for what no probe can see: their routes, their containers, and the errors that they catch. */
import { patch } from '../patch.ts';
import type { Watch } from '../watch.ts';
import { watchExpress } from './express.ts';
import { watchFastify } from './fastify.ts';
import { watchKoa } from './koa.ts';

const Module = process.getBuiltinModule('node:module');

const MAIN_FILES = [
  [/[\\/]node_modules[\\/]express[\\/]lib[\\/]express\.js$/, watchExpress],
  [/[\\/]node_modules[\\/]koa[\\/]lib[\\/]application\.js$/, watchKoa],
] as const;

export function watchFrameworks(watch: Watch): void {
  watchFastify(watch);
  // Both are CommonJS, and come by here also when they are imported.
  patch<NodeJS.Module>(Module.prototype, 'load', (proceed, [path], module) => {
    proceed();
    MAIN_FILES.find(([pattern]) => pattern.test(String(path)))?.[1](watch, module.exports);
  });
}
