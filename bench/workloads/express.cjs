/** A web server that prices orders. `size` is the number of requests. */
const { execFile } = require('node:child_process');
const { join } = require('node:path');
const { setImmediate: nextTurn } = require('node:timers/promises');
const express = require('express');
const { record } = require('nullius/record');
const { crashes, report, size } = require('./harness.cjs');

const products = new Map(Array.from({ length: 100 }, (_, id) => [id, { name: `Product ${id}`, cents: 199 + id * 7 }]));

async function findProducts(items) {
  await nextTurn();
  return items.map(({ id }) => products.get(id));
}

function authenticate(request, response, next) {
  const name = request.get('x-user');
  if (!name) return response.sendStatus(401);
  request.user = { name };
  return next();
}

async function priceOrder(request, response) {
  const { items } = request.body;
  const found = await findProducts(items);
  // It crashes for a product that does not exist.
  const lines = items.map(({ count }, index) => ({ name: found[index].name, cents: found[index].cents * count }));
  const total = lines.reduce((sum, { cents }) => sum + cents, 0);
  response.json({ shop: request.params.shop, user: request.user.name, currency: request.query.currency, lines, total });
}

const shops = express.Router();
shops.use(authenticate);
shops.get('/:shop/products/:id', (request, response) => response.json(products.get(Number(request.params.id))));
shops.post('/:shop/orders', (request, response) => priceOrder(request, response));

const app = express();
app.use(express.json());
app.use('/shops', shops);
app.use((error, _request, response, _next) => {
  record(error);
  response.sendStatus(500);
});

const server = app.listen(0, '127.0.0.1', () => {
  // The client gets none of this process's flags, and so is not captured.
  const args = [join(__dirname, 'client.cjs'), server.address().port, size, crashes].map(String);
  execFile(process.execPath, args, (error, digest) => {
    if (error) throw error;
    report(digest);
    server.close();
  });
});
