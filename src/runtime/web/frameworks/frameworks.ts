/** Asks the frameworks for what no probe can see: their routes, their containers, and the errors that they catch. */
import { patch } from '../patch.ts';
import type { Watch } from '../watch.ts';
import { watchExpress } from './express.ts';
import { watchFastify } from './fastify.ts';
import { watchKoa } from './koa.ts';

const Module = process.getBuiltinModule('node:module');

export function watchFrameworks(watch: Watch): void {
  watchFastify(watch);
  // Both are CommonJS, and come by here also when they are imported.
  patch<NodeJS.Module>(Module.prototype, 'load', (proceed, [path], module) => {
    proceed();
    // By their files and shapes, since a package may be installed under any name.
    const [file, { exports }] = [String(path).replaceAll('\\', '/'), module];
    if (file.endsWith('/lib/express.js') && exports?.application && exports.Router) watchExpress(watch, exports);
    if (file.endsWith('/lib/application.js') && exports?.prototype?.createContext) watchKoa(watch, exports);
  });
}
