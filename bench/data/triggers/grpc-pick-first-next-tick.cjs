// The client is closed just after it has begun connecting, before the deferred connect step runs.
const grpc = require('@grpc/grpc-js');
const http2 = require('node:http2');
const server = http2.createServer();
server.listen(0, '127.0.0.1', () => {
  const client = new grpc.Client('ipv4:127.0.0.1:' + server.address().port, grpc.credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  client.getChannel().getConnectivityState(true);
  process.nextTick(() => client.close());
  setTimeout(() => {
    console.log('ok');
    process.exit(0);
  }, 300);
});
