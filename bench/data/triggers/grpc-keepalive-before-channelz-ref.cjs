// A client that wants keepalive pings while idle connects to a local HTTP/2 server.
const grpc = require('@grpc/grpc-js');
const http2 = require('node:http2');
const server = http2.createServer();
server.listen(0, '127.0.0.1', () => {
  const client = new grpc.Client('ipv4:127.0.0.1:' + server.address().port, grpc.credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
    'grpc.keepalive_time_ms': 20000,
    'grpc.keepalive_permit_without_calls': 1,
  });
  client.waitForReady(Date.now() + 5000, (err) => {
    if (err) throw err;
    client.close();
    console.log('ok');
    process.exit(0);
  });
});
