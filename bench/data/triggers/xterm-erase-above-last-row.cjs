// A program moves the cursor to the bottom-right cell and erases everything above it.
// Print only the stack: Node would echo the whole minified line, which a pipe cuts off before the message.
process.on('uncaughtException', (err) => {
  console.error(err.stack);
  process.exit(1);
});
globalThis.self = globalThis; // the browser bundle expects this name
const { Terminal } = require('@xterm/xterm');
const term = new Terminal({ cols: 20, rows: 5 });
term.write('\x1b[5;20H\x1b[1J', () => {
  console.log('ok');
  process.exit(0);
});
