/** Koa 2 and 3, with the routes of `@koa/router`. */
import { patch } from '../patch.ts';
import type { Route } from '../protocol.ts';
import type { Watch } from '../watch.ts';
import { pathsIn } from './paths.ts';

interface Koa {
  readonly prototype: object;
}

interface Middleware {
  readonly router?: { readonly stack?: readonly { readonly path: unknown; readonly methods?: readonly string[] }[] };
}

const ALL_METHODS = 20;

export function watchKoa(watch: Watch, koa: Koa): void {
  const used: Middleware[] = [];
  watch.routeSources.push(() => used.flatMap(routesOf));
  patch(koa.prototype, 'use', (proceed, [middleware]) => (used.push((middleware ?? {}) as Middleware), proceed()));
  patch(koa.prototype, 'createContext', (proceed) => {
    const context = proceed() as { request: object; session?: unknown };
    watch.sessions.holder = context;
    watch.containers?.watchIn(context.request, ['query', 'body']);
    patch(context, 'onerror', (goOn, [error]) => (error && watch.threw(error, 'handed'), goOn()));
    return context;
  });
}

function routesOf({ router }: Middleware): Route[] {
  return (router?.stack ?? []).flatMap(({ path, methods = [] }) =>
    (methods.length > ALL_METHODS ? ['ALL'] : methods).flatMap((method) =>
      pathsIn(path).map((one) => ({ method, path: one, prefix: '' })),
    ),
  );
}
