/** Refuses connections to other machines. They fail as they would without a network: a little later, by an error. */
import type { Socket } from 'node:net';
import { patch } from '../patch.ts';
import type { Watch } from '../watch.ts';

const dgram = process.getBuiltinModule('node:dgram');
const dns = process.getBuiltinModule('node:dns');
const net = process.getBuiltinModule('node:net');

const LOOPBACK = /^(?:localhost|127(?:\.\d{1,3}){3}|::1|::ffff:127(?:\.\d{1,3}){3}|0\.0\.0\.0|::|)$/i;

interface Target {
  readonly host?: unknown;
  readonly port?: unknown;
  readonly path?: unknown;
}

export function guardNetwork(watch: Watch): void {
  const allowed = new Set(watch.settings.allowed.hosts.map((host) => host.toLowerCase()));
  const refusalOf = (host: unknown): Error | undefined =>
    typeof host !== 'string' || LOOPBACK.test(host) || allowed.has(host.toLowerCase())
      ? undefined
      : watch.refuse('connection', host);
  const own = new WeakSet<Socket>();
  for (const name of ['_write', '_writev'])
    patch<Socket>(
      net.Socket.prototype,
      name,
      (proceed, _, socket) => ((watch.wroteOutside ||= own.has(socket)), proceed()),
    );
  patch<Socket>(net.Socket.prototype, 'connect', (proceed, args, socket) => {
    const { host, port, path } = targetOf(args);
    const refusal = path ? undefined : refusalOf(host);
    if (!refusal && !path && LOOPBACK.test(typeof host === 'string' ? host : '')) watch.localPorts.add(Number(port));
    if (!refusal) return own.add(socket) && proceed();
    process.nextTick(() => socket.destroy(refusal));
    // Meanwhile it holds back what is written, as one that connects does.
    return Object.assign(socket, { connecting: true });
  });
  for (const name of ['send', 'connect'])
    patch(dgram.Socket.prototype, name, (proceed, args) => {
      const host = args.slice(1).find((argument) => typeof argument === 'string');
      return orFailed(refusalOf(host), proceed, args);
    });
  guardLookUps(refusalOf);
}

function guardLookUps(refusalOf: (host: unknown) => Error | undefined): void {
  for (const api of [dns, dns.promises])
    for (const owner of [api, api.Resolver.prototype])
      for (const name of Object.getOwnPropertyNames(owner).filter((key) => /^(?:lookup|resolve|reverse)/.test(key)))
        patch(owner, name, (proceed, args) => {
          // An address needs no look-up, and a server may name one to listen on.
          const refusal = name === 'lookup' && net.isIP(String(args[0])) ? undefined : refusalOf(args[0]);
          return refusal && api === dns.promises ? Promise.reject(refusal) : orFailed(refusal, proceed, args);
        });
}

function orFailed(refusal: Error | undefined, proceed: () => unknown, args: readonly unknown[]): unknown {
  if (!refusal) return proceed();
  const callback = args.at(-1);
  return typeof callback === 'function' ? process.nextTick(callback, refusal) : undefined;
}

/** `net.connect` hands its arguments on in a list. */
function targetOf([first, second]: readonly unknown[]): Target {
  if (Array.isArray(first)) return targetOf(first);
  if (typeof first === 'object' && first !== null) return first;
  return Number.isNaN(Number(first)) ? { path: first } : { port: first, host: second };
}
