import { inspect, types } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type CallFact, narrowed, ownerNamed } from '../../src/models/index.ts';
import type { FunctionModel } from '../../src/models/model.ts';
import { words } from '../../src/models/rows.ts';
import { allows, type Call, elementsOf, isIterable } from './allows.ts';
import { isFunctionModel, realOwner } from './runtime.ts';

type Make = () => unknown;

const CALLBACK = Symbol('callback');

const LISTS: Make[] = [
  () => [],
  () => [{}, null, 'a'],
  () => [
    [{}, [1]],
    [2, 3],
  ],
  () => Object.assign([], { 0: {}, 2: 3 }),
];

const ARGUMENTS: Make[] = [
  ...[undefined, null, true, 0, 1, 2, 5, -1, 1n, '', 'a', 'b', '1', 'hex', 'file:///a', Symbol('a')].map(
    (one) => () => one,
  ),
  ...Array.from({ length: 5 }, () => () => CALLBACK),
  ...LISTS,
  () => /(x)?(?<b>b)/,
  () => /a/g,
  () => ({ a: {}, b: null }),
  () => ({ length: 2, 0: {} }),
  () => new Map([[{}, {}]]),
  () => new Set([{}]),
  () => Buffer.alloc(16),
  () => Promise.resolve({}),
];

const RECEIVERS: Record<string, Make[]> = {
  'Array.prototype': LISTS,
  'String.prototype': [() => '', () => 'abab'],
  'RegExp.prototype': [() => /(x)?(?<b>b)/, () => /a/g],
  'Number.prototype': [() => 1.5],
  'Boolean.prototype': [() => false],
  'BigInt.prototype': [() => 1n],
  'Symbol.prototype': [() => Symbol('a')],
  'Object.prototype': [() => ({ a: 1 })],
  'Date.prototype': [() => new Date(0), () => new Date(Number.NaN)],
  'Map.prototype': [
    () =>
      new Map<unknown, unknown>([
        ['a', {}],
        [{}, null],
      ]),
  ],
  'Set.prototype': [() => new Set(['a', {}])],
  'WeakMap.prototype': [() => new WeakMap()],
  'WeakSet.prototype': [() => new WeakSet()],
  'Promise.prototype': [() => Promise.resolve({})],
  'Uint8Array.prototype': [() => new Uint8Array(0), () => Uint8Array.of(2, 1)],
  'BigInt64Array.prototype': [() => BigInt64Array.of(2n, 1n)],
  'Buffer.prototype': [() => Buffer.alloc(16, 1)],
  'DataView.prototype': [() => new DataView(new ArrayBuffer(16))],
  'URLSearchParams.prototype': [() => new URLSearchParams('a=1&b=')],
  'Headers.prototype': [() => new Headers({ a: '1' })],
  ...Object.fromEntries(
    words(
      `Object Reflect Array String Number Boolean BigInt Symbol RegExp Date Map Set WeakMap WeakSet Promise Error Math
       JSON ArrayBuffer Uint8Array Buffer URL node:path node:util/types node:querystring`,
    ).map((owner) => [owner, [() => realOwner(owner)]]),
  ),
};

function holds(fact: CallFact, { args, receiver }: Call): boolean {
  const facts: Record<CallFact, boolean> = {
    'no-arguments': args.length === 0,
    'first-is-given': args.length > 0,
    'second-is-given': args.length > 1,
    'leaves-no-holes': args.length !== 1,
    'first-is-function': typeof args[0] === 'function',
    'first-is-iterable': isIterable(args[0]),
    'second-is-no-function': typeof args[1] !== 'function',
    // No callback here changes a list.
    'receiver-keeps-its-length': true,
    'receiver-is-object': Object(receiver) === receiver,
    'receiver-has-no-holes': Array.isArray(receiver) && Object.keys(receiver).length === receiver.length,
  };
  return facts[fact];
}

interface Trial extends Call {
  readonly settled: Map<unknown, unknown>;
  readonly callbacks: { index: number; receiver: unknown; args: unknown[] }[];
}

function prepare(receiver: unknown, makers: readonly Make[]): Trial {
  const results: unknown[] = [];
  const callbacks: Trial['callbacks'] = [];
  const recorder = (index: number) =>
    function (this: unknown, ...args: unknown[]): unknown {
      callbacks.push({ index, receiver: this, args });
      results.push([[{}], 0, null][results.length % 3]);
      return results.at(-1);
    };
  const args = makers.map((make) => make()).map((one, index) => (one === CALLBACK ? recorder(index) : one));
  return { receiver, args, results, callbacks, elements: elementsOf(receiver), settled: new Map() };
}

async function settle(trial: Trial, result: unknown): Promise<void> {
  const promises = [trial.receiver, ...trial.args, result].filter(types.isPromise);
  const recorded = Promise.allSettled(promises.map(async (one) => trial.settled.set(one, await one)));
  // Some never settle, such as a race of nothing.
  await Promise.race([recorded, new Promise((resolve) => setImmediate(resolve))]);
}

function allowsCallbacks(model: FunctionModel, trial: Trial): boolean {
  if (model.escapes) return true;
  return trial.callbacks.every(({ index, args }) =>
    model.calls?.some(
      (row) =>
        row.callee === index &&
        args.every((actual, position) => allows(row.with[position] ?? row.rest ?? [], actual, trial)),
    ),
  );
}

function allowsContents(model: FunctionModel, trial: Trial): boolean {
  if (!Array.isArray(trial.receiver) && !types.isSet(trial.receiver)) return true;
  const now = elementsOf(trial.receiver);
  const stayed = trial.elements.every((element, index) => index < now.length && Object.is(now[index], element));
  const added = now.filter((element) => !trial.elements.includes(element));
  // A row says nothing of the undefined that stands in for an argument which a method needs.
  const stored = added.filter((element) => element !== undefined);
  return (stayed || model.rearranges === true) && stored.every((one) => allows(model.adds?.values ?? [], one, trial));
}

function isAllowed(model: FunctionModel, trial: Trial, result: unknown): boolean {
  const first = trial.args[0];
  if (model.rejectsNullish && result && (first === null || first === undefined)) return false;
  return allows(model.returns, result, trial) && allowsCallbacks(model, trial) && allowsContents(model, trial);
}

type Run = (trial: Trial) => unknown;

/** The first call that the row does not allow, described. */
async function counterexample(model: FunctionModel, receivers: Make[], run: Run, arity: number): Promise<string[]> {
  const cases = fc.tuple(
    fc.constantFrom(...receivers),
    fc.array(fc.constantFrom(...ARGUMENTS), { minLength: Math.min(arity, 2), maxLength: 3 }),
  );
  for (const [receiver, makers] of fc.sample(cases, { seed: 1, numRuns: 300 })) {
    for (const narrows of 'narrower' in model ? [false, true] : [false]) {
      const trial = prepare(receiver(), makers);
      const row = narrowed(model, (fact) => narrows && holds(fact, trial));
      const outcome = attempt(run, trial);
      if (outcome === undefined) continue;
      if (types.isPromise(outcome.result)) await settle(trial, outcome.result);
      if (!isAllowed(row, trial, outcome.result))
        return [inspect({ on: trial.receiver, args: trial.args, ...outcome })];
    }
  }
  return [];
}

function attempt(run: Run, trial: Trial): { result: unknown } | undefined {
  try {
    return { result: run(trial) };
  } catch {
    return undefined;
  }
}

/** Methods that hand back an argument as it is, and so give undefined without it. */
const NEEDED_ARGUMENTS: Record<string, number> = { freeze: 1, seal: 1, preventExtensions: 1, with: 2, getOrInsert: 2 };

function rowsOf(owner: string): [string, FunctionModel, Run][] {
  const real = Object(realOwner(owner));
  const members = ownerNamed(owner)?.members ?? {};
  // Calling `Buffer` itself prints a deprecation warning.
  const { call, construct = call } = (owner === 'Buffer' ? undefined : ownerNamed(owner)) ?? {};
  const rows: [string, FunctionModel | undefined, Run][] = [
    ['()', call, ({ args }) => Reflect.apply(real, undefined, args)],
    ['new', construct, ({ args }) => Reflect.construct(real, args)],
    ...Object.entries(members).map(([name, member]): [string, FunctionModel | undefined, Run] => [
      name,
      isFunctionModel(member) && name in real ? member : undefined,
      ({ receiver, args }) => Reflect.apply(real[name], receiver, args),
    ]),
  ];
  return rows.flatMap(([name, model, run]) => (model && !model.intrinsic ? [[name, model, run]] : []));
}

test.each(Object.entries(RECEIVERS))('%s behaves as its rows say', async (owner, receivers) => {
  const wrong: string[] = [];
  for (const [name, model, run] of rowsOf(owner)) {
    const arity = Object.hasOwn(NEEDED_ARGUMENTS, name) ? (NEEDED_ARGUMENTS[name] ?? 0) : 0;
    const found = await counterexample(model, receivers, run, arity);
    wrong.push(...found.map((description) => `${name}: ${description}`));
  }
  expect(wrong).toEqual([]);
});

test('a wrong row is noticed', async () => {
  const run: Run = ({ receiver, args }) => Reflect.apply(Reflect.get(String.prototype, 'split'), receiver, args);
  const wrong: FunctionModel = { returns: [{ fresh: 'Array', holding: ['string'] }] };
  expect(await counterexample(wrong, [() => 'abab'], run, 0)).toHaveLength(1);
});
