/** Keeps the app's servers on loopback, tells nullius of them, and answers its own requests before the app sees them. */
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { patch } from './patch.ts';
import type { Begin } from './protocol.ts';
import type { Watch } from './watch.ts';

const http = process.getBuiltinModule('node:http');
const net = process.getBuiltinModule('node:net');
const { setImmediate } = process.getBuiltinModule('node:timers');

export function watchServers(watch: Watch): void {
  // A host among the arguments of `listen` would make it wait for a look-up, and `address()` be null meanwhile.
  patch(net.Server.prototype, '_listen2', (proceed, [address, port, family, ...rest]) => {
    const isOpen = typeof port === 'number' && port >= 0 && address !== '::1';
    return proceed(isOpen ? ['127.0.0.1', port, 4, ...rest] : [address, port, family, ...rest]);
  });
  patch<Server>(net.Server.prototype, 'emit', (proceed, [event, request, response], server) => {
    if (event === 'listening') announce(watch, server);
    if (event !== 'request') return proceed();
    return (
      answer(watch, request as IncomingMessage, response as ServerResponse) ||
      serve(watch, request as IncomingMessage, proceed)
    );
  });
}

function announce(watch: Watch, server: Server): void {
  const address = server.address();
  if (typeof address !== 'object' || !address || server.listenerCount('request') === 0) return;
  const isSecure = !((server as object) instanceof http.Server);
  watch.notify({ kind: 'listening', host: address.address, port: address.port, isSecure });
}

function serve(watch: Watch, request: IncomingMessage, proceed: () => unknown): unknown {
  const current = watch.request;
  if (!current) return proceed();
  watch.sessions.holder = request as object;
  watch.containers?.watchIn(request);
  let store: unknown;
  Object.defineProperty(request, 'sessionStore', {
    configurable: true,
    get: () => store,
    set: (value: unknown) => {
      store = value;
      watch.sessions.noteStore(value);
    },
  });
  // The body's events come from the socket, which knows of no request.
  patch(request, 'emit', (emit) => (watch.request === current ? watch.serving(emit) : emit()));
  return watch.serving(proceed);
}

function answer(watch: Watch, request: IncomingMessage, response: ServerResponse): boolean {
  const { secretPath } = watch.settings;
  if (!request.url?.startsWith(secretPath)) return false;
  const question = request.url.slice(secretPath.length);
  const reply = (data: unknown): void => void response.end(JSON.stringify(data));
  const chunks: Buffer[] = [];
  request.on('data', (chunk: Buffer) => chunks.push(chunk));
  request.on('end', () => {
    if (question === 'begin') reply(watch.begin(JSON.parse(Buffer.concat(chunks).toString()) as Begin) ?? true);
    else if (question === 'status') reply(watch.status);
    // What the app does just after it has answered belongs to that request.
    else setImmediate(() => reply(watch.end()));
  });
  return true;
}
