// End a WebSocket stream whose opening handshake is then refused.
const http = require('node:http');
const WebSocket = require('ws');
const server = http.createServer();
server.on('upgrade', (req, socket) => {
  socket.on('error', () => {});
  socket.end(
    'HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: wrong\r\n\r\n',
  );
});
server.listen(0, '127.0.0.1', () => {
  const ws = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  const stream = WebSocket.createWebSocketStream(ws);
  stream.on('error', (err) => {
    if (err instanceof TypeError) throw err;
  });
  ws.on('close', () => {
    server.close();
    setTimeout(() => process.exit(0), 200);
  });
  // Call end() at the moment the handshake is reported as failed.
  ws.prependListener('error', () => stream.end());
});
