/** Express 4 and 5. Neither keeps the path that a router is mounted on, so `use` is watched for it. */
import { patch } from '../patch.ts';
import type { Route } from '../protocol.ts';
import type { Watch } from '../watch.ts';
import { pathsIn } from './paths.ts';

interface Layer {
  readonly route?: { readonly path: unknown; readonly methods: object };
}

interface Router {
  readonly stack?: readonly Layer[];
}

interface App extends Router {
  readonly set?: unknown;
}

interface Express {
  readonly application: object;
  readonly Router: { readonly prototype: { readonly route?: unknown } };
}

type Mount = readonly [path: string, child: App];

const MOST_DEPTH = 12;
/** `app.all` registers each of some thirty methods. */
const ALL_METHODS = 20;

export function watchExpress(watch: Watch, express: Express): void {
  const mounts = new Map<App, Mount[]>();
  const served = new Set<App>();
  const onUse = (proceed: () => unknown, args: unknown[], owner: App): unknown => {
    const [path = ''] = pathsIn(args[0]).filter((one) => typeof one === 'string');
    const children = args.flat(Infinity).filter((child) => typeof child === 'function' && 'handle' in child) as App[];
    mounts.set(owner, [...(mounts.get(owner) ?? []), ...children.map((child): Mount => [path, child])]);
    return proceed();
  };
  const ofRouters = express.Router.prototype.route ? express.Router.prototype : express.Router;
  patch<Router>(ofRouters, 'use', (proceed, args, router) => noteErrors(watch, onUse(proceed, args, router), router));
  patch<Router>(ofRouters, 'route', (proceed, _, router) => noteErrors(watch, proceed(), router));
  // An app hands routers on to its own router, and other apps only within a closure.
  patch<App>(express.application, 'use', (proceed, args, app) =>
    onUse(
      proceed,
      args.flat(Infinity).filter((one) => typeof one !== 'function' || 'set' in one),
      app,
    ),
  );
  patch(express.application, 'render', (proceed, [view]) => ((watch.template = String(view)), proceed()));
  patch<App>(express.application, 'init', (proceed, _, app) => (served.add(app), proceed()));
  patch(ofRouters, 'handle', (proceed, [request, response, done]) =>
    proceed([request, response, typeof done === 'function' ? (error: unknown) => done(handed(watch, error)) : done]),
  );

  const routesOf = (owner: App, prefix: string, depth: number): Route[] => {
    const router = routerOf(owner);
    const below = [...new Set([owner, router])].flatMap((one) => mounts.get(one) ?? []);
    return [
      ...(router.stack ?? []).flatMap((layer) => ownRoutesOf(layer, prefix)),
      ...below.flatMap(([path, child]) =>
        depth < MOST_DEPTH ? routesOf(child, prefix + path.replace(/\/$/, ''), depth + 1) : [],
      ),
    ];
  };
  watch.routeSources.push(() => {
    const mounted = new Set([...mounts.values()].flat().map(([, child]) => child));
    return [...served].filter((app) => !mounted.has(app)).flatMap((app) => routesOf(app, '', 0));
  });
}

/** Express 4 throws when it is asked for `router`. */
function routerOf(owner: App): Router {
  if (!owner.set) return owner;
  return (Reflect.get(owner, 'lazyrouter' in owner ? '_router' : 'router') as Router | undefined) ?? {};
}

function ownRoutesOf({ route }: Layer, prefix: string): Route[] {
  const names = Object.keys(route?.methods ?? {}).map((name) => name.replace('_', '').toUpperCase());
  const methods = names.length > ALL_METHODS ? ['ALL'] : names;
  return pathsIn(route?.path).flatMap((path) => methods.map((method) => ({ method, path, prefix })));
}

const patchedLayers = new WeakSet<object>();

/** The class of layers is not exported, so it is taken from the first router that has one. */
function noteErrors(watch: Watch, result: unknown, { stack: [layer] = [] }: Router): unknown {
  const prototype = layer && (Object.getPrototypeOf(layer) as object);
  if (!prototype || patchedLayers.has(prototype)) return result;
  patchedLayers.add(prototype);
  for (const name of ['handle_error', 'handleError'])
    patch(prototype, name, (proceed, [error]) => (handed(watch, error), proceed()));
  return result;
}

let lastHanded: unknown;

/** An error passes many layers. */
function handed(watch: Watch, error: unknown): unknown {
  const isError = error && error !== 'route' && error !== 'router';
  if (isError && (error !== lastHanded || typeof error !== 'object')) watch.threw((lastHanded = error), 'handed');
  return error;
}
