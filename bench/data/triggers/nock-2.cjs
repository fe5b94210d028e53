// The request uses a custom agent that has no options object.
const http = require('node:http');
const nock = require('nock');
nock.disableNetConnect();
nock('http://127.0.0.1:4001').get('/').reply(200);
http.get({ host: '127.0.0.1', port: 4001, agent: { addRequest() {} } }, (res) => res.resume());
