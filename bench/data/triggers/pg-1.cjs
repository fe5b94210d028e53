// A mock backend reports a finished command while the client has no query running.
const net = require('node:net');
const { Client } = require('pg');
const message = (type, body) => {
  const head = Buffer.alloc(5);
  head.write(type);
  head.writeInt32BE(body.length + 4, 1);
  return Buffer.concat([head, body]);
};
const server = net.createServer((socket) => {
  socket.on('error', () => {});
  socket.once('data', () => {
    socket.write(Buffer.concat([message('R', Buffer.alloc(4)), message('Z', Buffer.from('I'))]));
    setTimeout(() => socket.write(message('C', Buffer.from('SELECT 1\0'))), 100);
  });
});
server.listen(0, '127.0.0.1', async () => {
  const client = new Client({ host: '127.0.0.1', port: server.address().port, user: 'u', database: 'd', ssl: false });
  client.on('error', () => process.exit(0));
  await client.connect();
});
