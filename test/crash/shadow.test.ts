/** The shadow stack: which frames an error has, and what they have copied. */
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { ALLOWANCES, Budget, Pace } from '../../src/runtime/capture/budget.ts';
import type { Settings } from '../../src/runtime/capture/settings.ts';
import { withoutProbes } from '../../src/runtime/capture/texts.ts';
import { chooseFrames } from '../../src/runtime/serialise/frames.ts';
import { outlineOf } from '../../src/runtime/state/outline.ts';
import { noteIn, Shifts } from '../../src/runtime/state/shifts.ts';
import { ShadowBench } from './shadow-bench.ts';

/** `main` gets a function to report errors to, and may throw one too. Gives the frames of each. */
async function crashes(text: string, settings: Partial<Settings> = {}, choice = {}) {
  const bench = new ShadowBench(settings);
  const top = outlineOf(text, 'commonjs');
  const found = [];
  const report = (error) =>
    found.push(
      chooseFrames(bench.shadow, error).map(({ frame }) =>
        Object.assign(frame, { name: top.at(frame.plan[0]).label.replace('()', ' callback') }),
      ),
    );
  await (async () => bench.load(text, choice)(report))().catch(report);
  expect(bench.shadow.top, 'what is left on the stack').toBeUndefined();
  return found;
}

const names = (frames) => frames.map(({ name }) => name);
/** The `id` of each object that a frame has a copy of. */
const copied = ({ copies }) => [...(copies?.keys() ?? [])].map(({ id }) => id).sort();

describe('the stack', () => {
  test('has the receiver and the arguments that each call began with', async () => {
    const [[inner, outer]] = await crashes(`
      const shop = { id: 'shop', price(item, count) { item = item.next; count++; return this.id + item.price; } };
      function total(first, ...rest) { rest.pop(); return shop.price(first, 1); }
      function main() { total({ id: 'a' }, 2, 3); }`);
    expect([inner.receiver.id, ...inner.args]).toEqual(['shop', { id: 'a' }, 1]);
    expect([...outer.args]).toEqual([{ id: 'a' }, 2, 3]);
  });

  test('leaves out calls that have returned, and errors that were caught', async () => {
    const [frames] = await crashes(`
      function fine(a) { return a.length; }
      function caught(a) { return a.b.c; }
      function last(a) { return a.b.c; }
      function main() { fine([]); try { caught({}); } catch {} last({}); }`);
    expect(names(frames)).toEqual(['last', 'main']);
  });

  test('follows await', async () => {
    const [frames] = await crashes(`
      async function read(id) { await null; return id.a.b; }
      async function serve(id) { await null; return 1 + await read(id); }
      async function main() { await serve(1); }`);
    expect(names(frames)).toEqual(['read', 'serve', 'main']);
  });

  test.each([
    ['made on the spot', 'setTimeout(() => attempt(order), 1);', ['attempt', 'setTimeout callback']],
    ['with a name', 'function next() { attempt(order); } setImmediate(next);', ['attempt', 'next']],
    ['from elsewhere', 'setTimeout(attempt, 1, order);', ['attempt']],
    ['of a promise', 'Promise.resolve(order).then(attempt);', ['attempt']],
    ['in a queue', 'queue.push(() => attempt(order));', ['attempt', 'push callback']],
  ])('follows a callback %s', async (_, statement, inner) => {
    const [frames] = await crashes(`
      const queue = [];
      let tell;
      function finish(order) { return order.a.b; }
      function attempt(order) { try { finish(order); } catch (error) { tell(error); } }
      function save(order) { ${statement} }
      function handle(order) { save(order); }
      function main(report) {
        tell = report;
        handle({});
        return new Promise((done) => setTimeout(queue.pop() ?? Object, 1) && setTimeout(done, 20));
      }`);
    expect(names(frames).filter((name) => name !== 'main' && name !== 'Promise callback')).toEqual([
      'finish',
      ...inner,
      'save',
      'handle',
    ]);
  });

  test('does not mix requests that overlap', async () => {
    const all = await crashes(`
      const wait = (time) => new Promise((done) => setTimeout(done, time));
      function render(request) { return request.user.name; }
      async function load(request) {
        try { await Promise.reject(0); } catch { await wait(request.id % 3); }
        for await (const time of [1, request.id % 2]) await wait(time);
        return render(request);
      }
      function queue(request, report) { setTimeout(() => load(request).catch(report), (request.id * 7) % 5); }
      async function serve(request, report) { await wait(request.id % 4); queue(request, report); }
      async function main(report) {
        for (let id = 0; id < 30; id++) serve({ id }, report);
        let count = 0;
        
        while (count++ < 60) await wait(1);
      }`);
    expect(all).toHaveLength(30);
    for (const frames of all) {
      expect(names(frames)).toEqual(['render', 'load', 'setTimeout callback', 'queue', 'serve', 'main']);
      expect(new Set(frames.flatMap(({ args }) => args[0]?.id ?? [])).size).toBe(1);
    }
  });

  test('has the frames of a cause first', async () => {
    const [frames] = await crashes(`
      function inner(a) { return a.b.c; }
      function outer(a) { try { inner(a); } catch (cause) { throw new Error('wrapped', { cause }); } }
      function main() { outer({}); }`);
    expect(names(frames)).toEqual(['inner', 'outer', 'main']);
  });

  test('keeps both ends of a deep recursion', async () => {
    const [frames] = await crashes(`
      function down(n) { return n === 0 ? n.a.b : down(n - 1) + 1; }
      function main() { down(2000); }`);
    expect(frames.length).toBeLessThan(50);
    expect([frames[0].args[0], frames.some(({ args }) => args[0] === 2000)]).toEqual([0, true]);
  });

  test.each([
    ['an error', "new Error('always the same')"],
    ['a text', "'always the same'"],
  ])('starts anew when %s is thrown a second time', async (_, thrown) => {
    const [, frames] = await crashes(`
      const failure = ${thrown};
      function inner(n) { String(n); throw failure; }
      function outer(n) { inner(n); }
      function main(report) { for (const n of [1, 2]) try { outer(n); } catch (error) { report(error); } }`);
    expect(frames.slice(0, 2).map(({ name, args }) => name + args[0])).toEqual(['inner2', 'outer2']);
  });

  test.each([
    ['made on the spot', 'function step(n, end) { n > 0 ? setImmediate(() => step(n - 1, end)) : end(); }'],
    ['from elsewhere', 'function step(n, end) { n > 0 ? setImmediate(step, n - 1, end) : end(); }'],
    ['async functions', 'async function step(n, end) { await null; n > 0 ? step(n - 1, end) : end(); }'],
  ])('forgets the far past of an endless chain of callbacks %s', async (_, step) => {
    const bench = new ShadowBench();
    const last = await new Promise((resolve) =>
      bench.load(`${step} const main = step;`)(500, () => resolve(bench.shadow.top)),
    );
    const kept = new Set([last]);
    for (const { caller, origin } of kept) for (const frame of [caller, origin]) if (frame) kept.add(frame);
    expect(last.args[0]).toBe(0);
    expect(kept.size).toBeLessThan(40);
  });
});

describe('what a program does', () => {
  test.each([
    '(await id({})).run()',
    'const { a } = await id()',
    'const [a] = await id({})\nid(a)',
    'for (const a of await id()) {id(a)}',
    'for (const a of (await id({})).list) id(a)',
    '(await id(1))()',
    'id(1)\nawait id(1)\nawait id({}).run()',
  ])('%j fails with the same message', async (statement) => {
    const text = `const id = (value) => value; async function main() { ${statement} }`;
    const messageOf = (main) => main().catch(({ message }) => message);
    expect(await messageOf(new ShadowBench().load(text))).toBe(await messageOf(runInNewContext(`${text}; main`)));
  });

  test('a function that the hooks themselves come to call is not watched there', () => {
    const [bench, { values }] = [new ShadowBench(), Object];
    const main = bench.load('function main(values) { return function (object) { return values(object); }; }');
    const replacement = (Object.values = main(values));
    try {
      replacement({});
    } finally {
      Object.values = values;
    }
    // For the call itself, and for the one that its hook makes.
    expect(bench.runs).toBe(2);
  });

  test("a method with the name of a promise's may look at the function that it gets", () => {
    const main = new ShadowBench().load(`
      const step = Object.assign((a, b) => a + b, { tag: 'sum' });
      const chain = { then: (fn) => [fn.length, fn.tag, fn(1, 2)], catch: (type) => type === RangeError };
      function main() { return [...chain.then(step), chain.catch(RangeError, step)]; }`);
    expect([...main()]).toEqual([2, 'sum', 3, true]);
  });

  test.each(['const [a] = await [1];finish(a);', 'for (const a of await [1]) {finish(a)}'])(
    'the caller is known again after %j',
    async (statement) => {
      const [[inner, outer]] = await crashes(`function finish(a) { a.b.c(); } async function main() { ${statement} }`);
      expect(inner.caller).toBe(outer);
    },
  );
});

describe('copies', () => {
  const NESTED = `
    function change(a) { a.used.count = 1; a.none.crash; }
    function main() {
      const link = (id, next) => ({ id, next });
      change({ id: 'a', used: link('used', link('used2')), other: link('other', link('other2', link('other3'))) });
    }`;

  test.each([
    ['reference', { depth: 0 }, []],
    ['shallow', { usedFields: false }, ['a']],
    ['shallow with used fields', {}, ['a', 'used']],
    ['depth 2', { depth: 2, usedFields: false }, ['a', 'other', 'used']],
    ['depth 2 with used fields', { depth: 2 }, ['a', 'other', 'used', 'used2']],
    ['deep', { depth: Infinity }, ['a', 'other', 'other2', 'other3', 'used', 'used2']],
  ])('%s', async (_, settings, expected) => {
    const [[frame]] = await crashes(NESTED, settings);
    expect(copied(frame)).toEqual(expected);
  });

  test('hold what was there before the call changed it', async () => {
    const [[frame]] = await crashes(`
      let taken = 0;
      const seen = new Set();
      class Queue {
        #size = 1;
        items = ['job'];
        take() { taken++; this.#size--; seen.add(1); return this.items.shift().a.b; }
      }
      function main() { new Queue().take(); }`);
    expect(frame.copies.get(frame.receiver.items).items).toEqual(['job']);
    expect({ ...frame.variables, seen: frame.copies.get(frame.variables.seen).items }).toEqual({
      taken: 0,
      seen: [],
      '#size': 1,
    });
  });

  test('are not made of a parameter that is only looked at, or that the analysis found immutable', async () => {
    const text = `function use(looked, passed, known) { if (looked.size > 1) String([passed, known]); null.crash; }
      function main() { use({ id: 'looked' }, { id: 'passed' }, { id: 'known' }); }`;
    expect(copied((await crashes(text))[0][0])).toEqual(['known', 'passed']);
    expect(copied((await crashes(text, {}, { immutable: { 0: [2] } }))[0][0])).toEqual(['passed']);
  });

  test('are made even of those where other code may run in between', async () => {
    const text = `async function use(looked) { await null; if (looked.size.crash); } function main() { return use({ id: 'looked' }); }`;
    expect(copied((await crashes(text, {}, { immutable: { 0: [0] } }))[0][0])).toEqual(['looked']);
  });

  test("run none of the program's getters, traps or iterators", () => {
    const main = new ShadowBench({ depth: Infinity }).load(`
      const log = [];
      const traps = new Proxy({}, { get: (_, name) => void log.push(name) });
      class List extends Array { static get [Symbol.species]() { log.push('species'); } }
      class Table extends Map { forEach() { log.push('forEach'); } get size() { log.push('size'); } }
      function use(a, b, c) { if (log.length > 99) String([a.lazy, a.proxy.x, b, c, arguments]); }
      function main() {
        const list = Object.defineProperty(new List(1), 0, { get: () => log.push('index') });
        use({ get lazy() { log.push('getter'); }, proxy: new Proxy({}, traps), list, table: new Table() }, new Proxy([], traps), Object.create(new Proxy({}, traps)));
        return log;
      }`);
    expect([...main()]).toEqual([]);
  });
});

describe('what is watched', () => {
  const watched = (text: string, choice = {}) =>
    new ShadowBench().rewrite({ 'a.cjs': text }, false, choice)['a.cjs'].match(/\.fail\(/g)?.length ?? 0;

  test.each([
    'function f() {}',
    'class A { get x() { return this.y; } set x(v) { this.y = v; } }',
    'const f = (a, b) => a?.x + b;',
  ])('not %s', (text) => expect(watched(text)).toBe(0));

  test('a function that can throw, however small', () => expect(watched('const f = (a) => a.x;')).toBe(1));

  test('for the second chance, only the functions at the given places', async () => {
    const text =
      'function inner(a) { return a.b.c; } function outer(a) { return inner(a); } function main() { outer({}); }';
    const [frames] = await crashes(text, {}, { only: [text.indexOf('a.b.c'), text.indexOf('outer({})')] });
    expect(names(frames)).toEqual(['inner', 'main']);
  });

  test.each([
    'a => b => a.b(b)',
    'async (a) => ({ half: 1/await a.b })',
    'class { m(a) { return () => this.n(a); } }',
    'function(a){setTimeout(a.b)}',
  ])('%s tells the text that it was written with', (text) => {
    const rewritten = String(new ShadowBench().load(`const main = ${text};`));
    expect(rewritten).not.toBe(text);
    expect(withoutProbes(rewritten)).toBe(text);
  });

  test('a rewritten text tells its original', () => {
    const text =
      '#!/usr/bin/env node\n"use strict";const f=a=>b=>a.b(async()=>{try{await b}catch{}});class A{m(){return()=>this}}';
    const rewritten = new ShadowBench().rewrite({ 'a.cjs': text })['a.cjs'];
    const shifts = new Shifts(noteIn(rewritten).insertions);
    expect(shifts.undo(rewritten).slice(0, text.length)).toBe(text);
    for (let offset = 0; offset < text.length; offset++)
      expect([rewritten[shifts.forth(offset)], shifts.back(shifts.forth(offset))]).toEqual([text[offset], offset]);
  });
});

describe('the budget', () => {
  /** Calls come at steps of a made-up clock, and a copy costs 0.01 of its milliseconds. Gives the copies of each function. */
  function copiesOf(
    budget: Budget,
    pace: Pace,
    clock: { now: number },
    calls: number,
    step: number,
    isRare: (call: number) => boolean,
  ) {
    const copies = [0, 0];
    for (let call = 0; call < calls; call++) {
      const fn = isRare(call) ? 1 : 0;
      clock.now += step;
      if (--pace.left[fn] >= 0) continue;
      budget.spend(pace, fn, clock.now, (clock.now += 0.01));
      copies[fn]++;
    }
    return copies;
  }

  test('holds a hot function to its share, copies every call of a rare one, and recovers', () => {
    const [budget, pace, clock] = [new Budget({ ...ALLOWANCES.usual, burst: 10 }), new Pace(2), { now: 0 }];
    const [hot, rare] = copiesOf(budget, pace, clock, 2_000_000, 0.001, (call) => call % 100_000 === 0);
    expect(hot * 0.01).toBeLessThan(10 + 0.06 * clock.now);
    expect(rare).toBe(20);
    clock.now += 5000;
    expect(copiesOf(budget, pace, clock, 100, 10, (call) => call === 0)).toEqual([99, 1]);
  });
});
