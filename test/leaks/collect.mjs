// The oracle: runs each scenario of a fixture, and says whether the object that it gives survives a full collection.
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';

const [file, ...scenarios] = process.argv.slice(2);
const exports = await import(pathToFileURL(file).href);
const names = Object.keys(exports).filter((name) => /^\w+$/.test(name) && name !== 'default');

/** Tears an object down by its first method of these. */
function ended(object, ...args) {
  const name = ['close', 'destroy', 'dispose', Symbol.dispose].find((key) => key in object);
  object[name](...args);
  return object;
}

async function watch(scenario) {
  const run = compileFunction(`return ${scenario}`, ['ended', ...names]);
  return new WeakRef(await run(ended, ...names.map((name) => exports[name])));
}

const survivals = [];
for (const scenario of scenarios) {
  const watched = await watch(scenario);
  for (let round = 0; round < 3; round++) {
    await setImmediate();
    globalThis.gc();
  }
  survivals.push(watched.deref() !== undefined);
}
process.stdout.write(JSON.stringify(survivals), () => process.exit(0));
