/** The graph of a stream's hooks accepts what the running Node does, whatever is done to the stream. */
import { Duplex } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIFECYCLES, START } from '../../src/models/lifecycles.ts';

const order = LIFECYCLES.find(({ classes }) => classes.includes('node:stream.Duplex'))?.order ?? {};

const ACTIONS = {
  write: (stream) => stream.write('a'),
  batch: (stream) => [stream.cork(), stream.write('a'), stream.write('b'), stream.uncork()],
  read: (stream) => stream.read(),
  resume: (stream) => stream.resume(),
  end: (stream) => stream.end(),
  destroy: (stream) => stream.destroy(),
  wait: () => turn(),
};

function recording(trace: string[], isSlow: boolean) {
  const stream = class extends Duplex {};
  for (const hook of ['_construct', '_read', '_write', '_writev', '_final', '_destroy']) {
    stream.prototype[hook] = (...args) => {
      trace.push(hook);
      const done = args.at(-1);
      if (typeof done === 'function') (isSlow ? setImmediate : (run) => run())(done);
    };
  }
  return new stream().on('error', () => {});
}

test("a stream's hooks come in the order of its graph", async () => {
  const edges = new Set<string>();
  const scripts = fc.array(fc.constantFrom(...Object.keys(ACTIONS)), { maxLength: 8 });
  const property = fc.asyncProperty(scripts, fc.boolean(), async (script, isSlow) => {
    const trace = [START];
    const stream = recording(trace, isSlow);
    for (const action of [...script, 'wait', 'wait', 'wait']) {
      const result = ACTIONS[action](stream);
      if (action === 'wait') await result;
    }
    trace.slice(1).forEach((hook, index) => {
      expect(order[trace[index]] ?? [], trace.join(' ')).toContain(hook);
      edges.add(`${trace[index]} ${hook}`);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
  expect(edges.size).toBeGreaterThan(10);
});
