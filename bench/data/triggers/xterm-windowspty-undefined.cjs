// The optional windowsPty setting is passed explicitly as undefined, then the terminal grows.
// Print only the stack: Node would echo the whole minified line, which a pipe cuts off before the message.
process.on('uncaughtException', (err) => {
  console.error(err.stack);
  process.exit(1);
});
globalThis.self = globalThis; // the browser bundle expects this name
const { Terminal } = require('xterm');
const term = new Terminal({ cols: 20, rows: 5, windowsPty: undefined });
term.resize(20, 10);
console.log('ok', term.rows);
process.exit(0);
