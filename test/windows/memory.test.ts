/** What the runtime keeps, and writes, does not grow with the length of a run. */
import { expect, test } from 'vitest';
import { Interpreter } from '../../src/runtime/windows/interpreter.ts';
import { Timeline } from '../../src/runtime/windows/timeline.ts';
import { nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

/** Each gives one turn of a loop, in which something new takes the place of the last. */
const LOOPS = `
  exports.closure = (last) => { function next(before) { return () => 0; } return () => (last = next(last)); };
  exports.promise = (last) => { async function next(before) {} return () => (last = next(last)); };
  exports.popped = (last) => () => { last = [last]; last.pop(); return last; };
  exports.deleted = () => {
    const table = {};
    return (turn) => { const made = (table['key' + turn] = {}); Reflect.deleteProperty(table, 'key' + turn); return made; };
  };`;

test('what a program has let go of is not kept by its closures, its promises or its stale fields', () => {
  const cwd = writeTree({
    'package.json': '{}',
    'index.js': LOOPS,
    'test.mjs': `
      import assert from 'node:assert';
      import loops from './index.js';
      for (const name in loops) {
        const turn = (globalThis.kept = loops[name]());
        const all = Array.from({ length: 3000 }, (_, index) => new WeakRef(turn(index)));
        await new Promise(setImmediate);
        gc();
        assert(all.filter((reference) => reference.deref()).length < 300, name);
      }`,
  });
  const { stdout, stderr } = nullius(['windows', '--format', 'json', '--', 'node', '--expose-gc', 'test.mjs'], cwd);
  expect(JSON.parse(stdout).run, stderr).toEqual({ exitCode: 0, instrumented: 1, loaded: 1 });
});

test('a distance that grows with each call is not saved each time, and ends up exact', () => {
  const saved = [];
  const trace = new Interpreter(true, ({ distances }) => saved.push(distances[2]));
  const [object, first] = [{}, trace.enter(0, true)];
  const value = trace.alloc(1, 0);
  trace.exit(first);
  for (let call = 0; call < 2000; call++) {
    const activation = trace.enter(0, true);
    trace.putfield(object, 'a', 'a', value, 0);
    trace.use(value, 0);
    trace.exit(activation);
  }
  trace.flush();
  expect([saved.length, saved.at(-1)]).toEqual([257, 2000]);
});

test('heights that rise without end are thinned, and the recent ones stay exact', () => {
  const timeline = new Timeline();
  for (let height = 1; height <= 100_000; height++) timeline.arrive(timeline.methodAt(0), height);
  expect([1, 90_001].map((time) => timeline.least.since(time))).toEqual([1, 90_001]);
  expect(timeline.least.heights.length).toBeLessThanOrEqual(2 ** 15);
});
