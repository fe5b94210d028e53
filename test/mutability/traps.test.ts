/**
 * Each trap is a function `f` that changes its parameter `p` in a way that is easy to miss. It is run, to show that it does.
 * `--sound` must not call `p` immutable, whether outside code calls `f` or its own module does.
 */
import { describe, expect, test } from 'vitest';
import { writeTree } from '../support/tree.ts';
import { classify, remember } from './oracle.ts';

const MAKE = `const make = () => ({
  n: 0, a: { n: 0 }, list: [{ n: 2 }, { n: 1 }], map: new Map([[{ n: 0 }, { n: 0 }]]), set: new Set([{ n: 0 }]),
  date: new Date(0), bytes: new Uint8Array(2), buffer: Buffer.alloc(2), memory: new ArrayBuffer(2), pattern: /a/g,
  moved: Object.assign(/a/g, { lastIndex: 1 }),
});`;

/** A call with so many targets that they are taken together. */
const MANY = `const all = [${'() => 0, '.repeat(7)}], dispatch = (g, x, y) => g(x, y);`;

/** Bodies of `async function f(p, q, r)`, where `q` and `r` are one object. The default pipeline must see through these too. */
const PLAIN = [
  `${MANY} all.push((x, ...more) => more[0].n++); for (const g of all) dispatch(g, {}, p);`,
  `${MANY} all.push((x, y) => (x.slot = y)); const box = {}; for (const g of all) dispatch(g, box, p); box.slot.n = 1;`,
  `${MANY} all.push((x, y) => y.a); dispatch(all[7], {}, p).n = 1;`,
  'q.slot = p; r.slot.n = 1;',
  'const box = {}; const alias = box; alias.p = p; box.p.n = 1;',
  'let x; const keep = (y) => { x = y; }; keep(p); x.n = 1;',
  'const get = () => p; get().n = 1;',
  'let x = {}, y = {}; for (let i = 0; i < 3; i++) { x.n = 1; x = y; y = p; }',
  'p.map.clear();',
  'for (const [key] of p.map) key.n = 1;',
  'p.set.forEach((x) => { x.n = 1; });',
  'p.date.setFullYear(2000);',
  'p.bytes.set([1]);',
  'p.bytes.subarray(1)[0] = 1;',
  'new Uint8Array(p.memory)[0] = 1;',
  'Buffer.from(p.memory).writeUInt8(1);',
  'Buffer.from([1]).copy(p.buffer);',
  'Atomics.store(p.bytes, 0, 1);',
  'new TextEncoder().encodeInto("a", p.bytes);',
  'p.pattern.exec("a");',
  'p.list.sort((x, y) => x.n - y.n);',
  '[].push.apply(p.list, [1]);',
  'Object.assign(p, { n: 1 });',
  'Object.defineProperties(p, { n: { value: 1 } });',
  'Object.freeze(p.a);',
  '[p].forEach(Object.freeze);',
  'Reflect.set({}, "n", 1, p);',
  'Reflect.defineProperty(p, "n", { value: 1 });',
  'Reflect.construct(function (x) { x.n = 1; }, [p]);',
  'Error.captureStackTrace(p);',
  'arguments[0].n = 1;',
  '((...all) => { all[1].n = 1; })(0, p);',
  '(({ a: { ...copy }, list: [first] }) => { first.n = copy.n; })(p);',
  '({ a: q.x, n: p.a.n } = { n: 1 });',
  'for (p.n of [1]);',
  '({ set x(y) { y.n = 1; } }).x = p;',
  'function A(x) { return x; } new A(p).n = 1;',
  'dependency.touch(p.a);',
  'dependency.call(() => p, (x) => x.n++);',
  'await null; p.n = 1;',
  '(await Promise.resolve(p)).n = 1;',
  '(await Promise.all([p]))[0].n = 1;',
  '(await new Promise((resolve) => resolve(p))).n = 1;',
  '(await (async () => p)()).n = 1;',
  'await Promise.resolve(p).then((x) => x.n++);',
  'await new Promise((resolve) => setTimeout((x) => resolve(x.n++), 0, p));',
  'for await (const x of p.list) x.n = 5;',
  'function* g() { (yield).n = 1; } const it = g(); it.next(); it.next(p);',
  'function* g(x) { yield* x.list; } for (const x of g(p)) x.n = 5;',
  'const down = (x, y, n) => (n > 0 ? down(y, x, n - 1) : x.n++); down({}, p, 3);',
  'try { throw p; } catch (e) { e.n = 1; }',
  '((strings, x) => x.n++)`${p}`;',
  'eval("p.n = 1");',
  'new Proxy(p, {}).n = 1;',
  'Array.of(p).at(-1).n = 1;',
];

/** The default pipeline may be deceived by these. */
const DEVIOUS = [
  'class A { constructor(x) { return x; } } class B extends A { n = 1; } new B(p);',
  'q[String(1)] = p; r[1].n = 1;',
  'const change = (x) => x.slot.n++; q.slot = p; change(r);',
  'const o = { get x() { return p.n++; } }; JSON.stringify(o);',
  'const o = { toString() { p.n++; } }; `${o}`;',
  'const o = { then(resolve) { resolve(p.n++); } }; await o;',
  'const o = {}; o.change = () => p.n++; dependency.call(() => o, (x) => x.change());',
  'await Promise.reject(p).catch((x) => x.n++);',
  '"a".replace(p.moved, "");',
  'p.buffer.slice(0)[0] = 1;',
  'Object.prototype.__defineGetter__.call(p, "x", () => 0);',
  'p.list[["pop"][0]]();',
];

/** Whose state no snapshot shows: an iterator. */
const CONSUMERS = ['for (const x of p);', '[...p];', 'const [x] = p;', 'Array.from(p);', 'new Set(p);', 'p.next();'];

const dependency = {
  touch: (value: { n: number }) => value.n++,
  call: (get: () => unknown, use: (value: unknown) => void) => use(get()),
};

function answersFor(body: string, argument: string, sound: boolean): (string | undefined)[] {
  const cwd = writeTree({ 'package.json': '{ "exports": "./index.mjs" }' });
  const text = `import dependency from 'dependency';\n${MAKE}\nasync function f(p, q, r) { ${body} }\n`;
  return ['export { f };', `const one = {}; f(${argument}, one, one);`].map(
    (ending) =>
      classify(cwd, 'index.mjs', text + ending, sound).find((one) => one.function === 'f' && one.name === 'p')
        ?.mutability,
  );
}

const load = (body: string) =>
  new Function('dependency', `'use strict';${MAKE} return [make(), async function (p, q, r) { ${body} }];`)(dependency);

const NOT_IMMUTABLE = [expect.stringMatching(/^(?:mutable|unknown)$/), expect.stringMatching(/^(?:mutable|unknown)$/)];

describe('a changed parameter is not immutable', () => {
  test.each([...PLAIN, ...DEVIOUS])('%s', async (body) => {
    const [[subject, f], other] = [load(body), {}];
    const hasChanged = remember(subject);
    await f(subject, other, other);
    expect(hasChanged()).toBe(true);
    expect(answersFor(body, 'make()', true)).toEqual(NOT_IMMUTABLE);
    if (PLAIN.includes(body)) expect(answersFor(body, 'make()', false)).toEqual(NOT_IMMUTABLE);
  });

  test.each(CONSUMERS)('%s', async (body) => {
    const iterator = [1].values();
    await load(body)[1](iterator);
    expect(iterator.next().done).toBe(true);
    for (const made of [
      '[1].values()',
      '(function* () { yield 1; })()',
      '{ n: 0, next() { return { done: this.n++ }; }, [Symbol.iterator]() { return this; } }',
    ])
      expect(answersFor(body, made, true), made).toEqual(NOT_IMMUTABLE);
  });

  test('through the `arguments` of sloppy code', () => {
    const text = 'exports.f = function f(p, q) { arguments[1] = p; q.n = 1; };';
    const [exported, subject] = [{} as { f(p: object, q: object): void }, { n: 0 }];
    new Function('exports', text)(exported);
    exported.f(subject, {});
    expect(subject.n).toBe(1);
    expect(classify(writeTree({}), 'index.cjs', text, true)[0]).toMatchObject({ name: 'p', mutability: 'unknown' });
  });
});
