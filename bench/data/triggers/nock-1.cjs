// The interceptor wants a header matching a pattern and the request does not send it.
const http = require('node:http');
const nock = require('nock');
nock.disableNetConnect();
nock('http://127.0.0.1:4001').matchHeader('x-trace', /abc/).get('/').reply(200);
http.get({ host: '127.0.0.1', port: 4001, path: '/' }).on('error', (err) => {
  if (err instanceof TypeError) throw err;
});
