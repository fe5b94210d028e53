import type { AddressInfo } from 'node:net';

const { once } = process.getBuiltinModule('node:events');

export async function freePort(): Promise<number> {
  const server = process.getBuiltinModule('node:net').createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
