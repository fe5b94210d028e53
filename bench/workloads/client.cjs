/**
 * Sends requests to `express.cjs` over connections that stay open, and prints a digest of the answers. It writes to bare
 * sockets: Node's HTTP client takes about as long as the server, and would hide a slower server.
 */
const { createHash } = require('node:crypto');
const { connect } = require('node:net');

const CONNECTIONS = 16;
const [port, size] = process.argv.slice(2, 4).map(Number);

function order(turn, items) {
  const body = JSON.stringify({ items });
  const headers = `Content-Type: application/json\r\nContent-Length: ${body.length}\r\n`;
  return `${head(`POST /shops/${turn % 7}/orders?currency=EUR`, turn)}${headers}\r\n${body}`;
}

const head = (target, turn) => `${target} HTTP/1.1\r\nHost: 127.0.0.1\r\nX-User: user${turn % 50}\r\n`;

function requestOf(turn) {
  if (turn % 4 === 3) return `${head(`GET /shops/${turn % 7}/products/${turn % 100}`, turn)}\r\n`;
  const items = Array.from({ length: 1 + (turn % 5) }, (_, index) => ({ id: (turn + index) % 100, count: index + 1 }));
  return order(turn, items);
}

/** Gives the digest of the bodies. Each request waits for the answer to the one before. */
function converse(requests, status) {
  return new Promise((resolve, reject) => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
    const digest = createHash('sha1');
    let [sent, received] = [0, ''];
    const send = () => {
      if (sent < requests.length) return socket.write(requests[sent++]);
      resolve(digest.digest('hex'));
      return socket.end();
    };
    socket.on('connect', send).on('error', reject);
    socket.on('close', () => reject(new Error('the server has closed the connection')));
    socket.on('data', (chunk) => {
      received += chunk;
      const start = received.indexOf('\r\n\r\n') + 4;
      if (start < 4 || received.length < start + Number(/content-length: (\d+)/i.exec(received)[1])) return;
      if (!received.startsWith(`HTTP/1.1 ${status}`)) throw new Error(`the server has answered ${received}`);
      digest.update(received.slice(start));
      received = '';
      send();
    });
  });
}

async function main() {
  const shares = Array.from({ length: CONNECTIONS }, () => []);
  for (let turn = 0; turn < size; turn++) shares[turn % CONNECTIONS].push(requestOf(turn));
  const digests = await Promise.all(shares.map((requests) => converse(requests, 200)));
  if (process.argv[4] === 'true') await converse([order(0, [{ id: -1, count: 1 }])], 500);
  process.stdout.write(digests.join());
}

void main();
