import type { AddressInfo } from 'node:net';

const events = process.getBuiltinModule('node:events');

export async function freePort(): Promise<number> {
  const server = process.getBuiltinModule('node:net').createServer().listen(0, '127.0.0.1');
  await events.once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await events.once(server.close(), 'close');
  return port;
}
