/**
 * Makes calls of every kind that could leave frames behind. At each number of calls in its arguments it notes the heap in
 * use after a collection, while all its chains are still alive. It needs `--expose-gc`.
 */
const marks = process.argv.slice(2).map(Number);
const heaps = [];
let calls = 0;

function plain(item) {
  calls++;
  return { turn: item.turn + 1, tags: [item.turn] };
}

function throwing(item) {
  calls++;
  return item.missing.turn;
}

async function awaiting(item) {
  calls++;
  return plain(await Promise.resolve(item));
}

/** Few links of the chain are timers, since each takes a millisecond. */
function chain(item) {
  calls++;
  try {
    throwing(item);
  } catch {
    // The error and its frames are garbage now.
  }
  if (calls >= marks[heaps.length]) {
    globalThis.gc();
    heaps.push(process.memoryUsage().heapUsed);
  }
  if (heaps.length === marks.length) process.stdout.write(JSON.stringify(heaps));
  else if (item.turn % 100 === 0) setTimeout(() => chain(plain(item)));
  else setImmediate(() => chain(plain(item)));
}

async function restarting(item) {
  calls++;
  const next = await awaiting(item);
  await new Promise(setImmediate);
  if (heaps.length < marks.length) void restarting(next);
}

chain({ turn: 0 });
void restarting({ turn: 0 });
