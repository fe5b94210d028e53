// The request is destroyed by a failed pipeline (which detaches its socket) after headers went out.
const http = require('node:http');
const { pipeline, Writable } = require('node:stream');
const finalhandler = require('finalhandler');
const server = http.createServer((req, res) => {
  const done = finalhandler(req, res);
  res.writeHead(200);
  res.write('started');
  const sink = new Writable({
    write(chunk, enc, cb) {
      cb(new Error('disk full'));
    },
  });
  pipeline(req, sink, (err) => {
    done(err);
    process.exit(0);
  });
});
server.listen(0, '127.0.0.1', () => {
  const req = http.request({ host: '127.0.0.1', port: server.address().port, method: 'POST' });
  req.on('error', () => {});
  req.write('payload');
});
