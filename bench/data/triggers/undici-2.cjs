// A connection error arrives before the dump interceptor has seen a request start.
const { Client, interceptors } = require('undici');
const client = new Client('http://127.0.0.1:4001', {
  connect(opts, cb) {
    setImmediate(cb, new Error('mock connector refuses'), null);
  },
}).compose(interceptors.dump());
client.request({ method: 'GET', path: '/' }).catch((err) => {
  if (err instanceof TypeError) throw err;
});
