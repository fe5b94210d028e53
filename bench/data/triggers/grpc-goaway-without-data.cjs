// A local server asks the client to slow down with a GOAWAY frame that carries no debug data.
const grpc = require('@grpc/grpc-js');
const http2 = require('node:http2');
const server = http2.createServer();
server.on('session', (session) => {
  session.on('error', () => {});
  setTimeout(() => session.goaway(http2.constants.NGHTTP2_ENHANCE_YOUR_CALM), 200);
});
server.listen(0, '127.0.0.1', () => {
  const client = new grpc.Client('ipv4:127.0.0.1:' + server.address().port, grpc.credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  client.waitForReady(Date.now() + 5000, (err) => {
    if (err) throw err;
    setTimeout(() => {
      client.close();
      console.log('ok');
      process.exit(0);
    }, 700);
  });
});
