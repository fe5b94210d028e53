/**
 * Generated functions are classified with `--sound` and run, and no parameter that is `immutable` may change. The argument in
 * question shares nothing with the others, which are one object, so any change to it was made through it.
 * For a longer hunt: `NULLIUS_SEED=7 NULLIUS_RUNS=5000 npx vitest run test/mutability/soundness.test.ts`.
 */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runsOr, timeoutFor } from '../soundness/hunt.ts';
import { writeTree } from '../support/tree.ts';
import { classify, remember } from './oracle.ts';
import { FUNCTIONS, PARAMETERS, programs } from './programs.ts';

const RUNS = runsOr(80);
const SEED = Number(process.env.NULLIUS_SEED ?? 1);

const dependency = { same: (value: unknown) => value, touch: (value: { n: number }) => value.n++ };

/** Either outside code calls the functions, or the module does, with objects that the facts know. */
const ENDINGS = [
  `export { ${FUNCTIONS.join(', ')} };`,
  FUNCTIONS.map((name) => `{ const one = node(2); ${name}.call(one, one, one, one); }`).join('\n'),
];

type Loaded = { node(depth: number): object } & Record<string, (...args: unknown[]) => unknown>;

function changes(load: (dependency: unknown) => Loaded, name: string, position: number): boolean {
  const loaded = load(dependency);
  const [subject, other] = [loaded.node(2), loaded.node(2)];
  const [self, ...args] = PARAMETERS.map((_, index) => (index === position ? subject : other));
  const hasChanged = remember(subject);
  loaded[name]?.apply(self, args);
  return hasChanged();
}

test('no parameter that --sound calls immutable is changed', { timeout: timeoutFor(RUNS) }, () => {
  const cwd = writeTree({ 'package.json': '{ "exports": "./index.mjs" }' });
  const totals = { changed: 0, immutable: 0 };
  const property = fc.property(programs, fc.constantFrom(...ENDINGS), (text, ending) => {
    const answers = classify(cwd, 'index.mjs', `import dependency from 'dependency';${text}\n${ending}`, true);
    const load = new Function('dependency', `'use strict';${text}\nreturn { node, ${FUNCTIONS.join()} };`);
    for (const answer of answers.filter((one) => FUNCTIONS.includes(one.function))) {
      const isChanged = changes(load as () => Loaded, answer.function, PARAMETERS.indexOf(answer.name));
      const isImmutable = answer.mutability === 'immutable';
      if (isChanged && isImmutable) throw new Error(`${answer.function} changes ${answer.name}:\n${text}\n${ending}`);
      totals.changed += Number(isChanged);
      totals.immutable += Number(isImmutable);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS, interruptAfterTimeLimit: timeoutFor(RUNS) / 2 });
  expect(totals.changed / RUNS, 'parameters that changed, per program').toBeGreaterThan(0.5);
  expect(totals.immutable / RUNS, 'immutable parameters, per program').toBeGreaterThan(3);
});
