/**
 * Programs whose computed call looks provable, and throws "is not a function" on the line that ends with `// crashes`.
 * Each is a package of its own, because one's imprecision would hide the next one's.
 */
import { compileFunction } from 'node:vm';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';

const FILE = 'trap.cjs';
const OBJECTS = 'class A { a() {} } class B { b() {} } const a = new A(), b = new B();';

/** A holder of a pair, with more members, that starts out right. `script` then goes wrong, and `h.run()` shows it. */
const held = (members: string, script: string): string => `
  class H { t = a; n = 'a'; set(t, n) { this.t = t; this.n = n; } ${members}
    run() { this.t[this.n](); } // crashes
  }
  exports.run = async (outside) => { const h = new H(); h.set(b, 'b'); h.set(a, 'a'); ${script}; h.run(); };`;

/** Pairs that are passed as arguments, and stay right unless `script` changes an object. */
const sent = (script: string): string => `
  function send(t, n) { t[n](); } // crashes
  exports.run = async (outside) => { send(b, 'b'); ${script}; send(a, 'a'); };`;

const body = (lines: string): string => `exports.run = async (outside) => {\n${lines}\n};`;

type Outside = (...args: never[]) => unknown;

const TRAPS: Record<string, string | [program: string, outside: Outside | object]> = {
  'a deleted method': sent('delete A.prototype.a'),
  'a method deleted by a computed name': sent(`delete A.prototype['A'.toLowerCase()]`),
  'an overwritten method': sent('a.a = 1'),
  'a method overwritten by a computed name': sent(`a['A'.toLowerCase()] = 1`),
  'a method overwritten by a copy': sent('Object.assign(a, { a: 1 })'),
  'a method overwritten by a descriptor': sent(`Object.defineProperty(a, 'a', { value: 1 })`),
  'a method overwritten by reflection': sent(`Reflect.set(a, 'a', 1)`),
  'another prototype under a computed name': sent(`a['__PROTO__'.toLowerCase()] = () => {}`),
  'a method overwritten after a round trip': [sent('outside(a).a = 1'), (object: object) => object],
  'another prototype': sent('Object.setPrototypeOf(a, B.prototype)'),
  'another prototype by assignment': sent('a.__proto__ = null'),
  'another prototype after a round trip': [sent('Object.setPrototypeOf(outside(a), null)'), (object: object) => object],
  'a field that hides the method': sent(`send(new (class extends A { a; })(), 'a')`),
  'a subclass with data in its place': sent(`send(new (class extends A { get a() { return 1; } })(), 'a')`),
  'a method that comes late': sent(`const late = {}; send(late, 'c'); late.c = () => {}`),
  'a method that the constructor has yet to store': sent(
    `new (class { constructor() { send(this, 'c'); this.c = () => {}; } })()`,
  ),
  'a proxy': sent(`send(new Proxy(a, { get: () => 1 }), 'a')`),
  'a spread that loses the prototype': sent(`send({ ...a }, 'a')`),
  'a caller through apply': sent(`send.apply(null, [a, 'b'])`),
  'a caller through bind': sent(`send.bind(null, a)('b')`),
  'a caller through a spread': sent(`send(...[a, 'b'])`),
  'a caller that is a built-in': sent('[a].forEach(send)'),
  'a caller from outside': [sent('outside(send)'), (send: (...args: unknown[]) => void) => send({}, 'a')],
  'an omitted name': sent('send(a)'),
  'a name that is an object': sent(`send(a, { toString: () => 'b' })`),
  'numbers that add up before they are joined': sent(`const one = 1, two = 2; send({ '12a'() {} }, one + two + 'a')`),

  'a callback between the updates': [
    held('slow(t, n, f) { this.t = t; f(); this.n = n; }', `h.slow(b, 'b', () => outside(() => h.run()))`),
    (run: () => void) => run(),
  ],
  'a read between the updates': held('', `h.t = b; h.run(); h.n = 'b'`),
  'a throw between the updates': held('', `try { h.t = b; JSON.parse('{'); h.n = 'b'; } catch {}`),
  'a null between the updates': held('', `const o = outside ? { n: 'b' } : null; try { h.t = b; h.n = o.n; } catch {}`),
  'an empty pattern between the updates': held('', `try { h.t = b; const {} = null; h.n = 'b'; } catch {}`),
  'an empty pattern in a callee between the updates': held(
    'take({}) {}',
    `try { h.t = b; h.take(); h.n = 'b'; } catch {}`,
  ),
  'a method overwritten by a stack trace': body(`const t = { stack() {} }, n = 'stack'; Error.captureStackTrace(t);
    t[n](); // crashes`),
  'a throwing callee between the updates': held(
    'fail(x) { if (!x) throw x; }',
    `try { h.t = b; h.fail(outside); h.n = 'b'; } catch {}`,
  ),
  'a variable that is read too early between the updates': held(
    '',
    `try { h.t = b; (() => late)(); h.n = 'b'; } catch {} const late = 1`,
  ),
  'a conversion between the updates': held('', `const o = { toString() { h.run(); } }; h.t = b; '' + o; h.n = 'b'`),
  'a getter between the updates': held('get g() { this.run(); }', `h.t = b; h.g; h.n = 'b'`),
  'a getter without a setter between the updates': held(
    'get g() {} s() { this.t = b; this.g = 1; this.n = `b`; }',
    'try { h.s(); } catch {}',
  ),
  'a getter of the platform between the updates': held(
    '',
    `const fake = Object.create(Map.prototype); try { h.t = b; fake.size; h.n = 'b'; } catch {}`,
  ),
  'the caller of a strict function between the updates': held(
    '',
    `const f = () => {}; try { h.t = b; f.caller; h.n = 'b'; } catch {}`,
  ),
  'a cycle of prototypes between the updates': held(
    '',
    `const o = {}; try { h.t = b; o.__proto__ = o; h.n = 'b'; } catch {}`,
  ),
  'a store into a private method between the updates': held(
    `#m() {} s() { this.t = b; this.#m = 1; this.n = 'b'; }`,
    'try { h.s(); } catch {}',
  ),
  'a constructor without super between the updates': held(
    '',
    `class C extends A { constructor() {} } try { h.t = b; new C(); h.n = 'b'; } catch {}`,
  ),
  'a second update through a variable that may be null': `const h = { t: a, n: 'a' };
    function run() { h.t[h.n](); } // crashes
    exports.run = (outside) => { const g = outside ? h : null; try { h.t = b; g.n = 'b'; } catch {} run(); };`,
  'a second update by a setter that may be given null': `const h = { t: a, n: 'a' }; function setN(g) { g.n = 'b'; }
    function run() { h.t[h.n](); } // crashes
    exports.run = (outside) => { const g = outside ? h : null; try { h.t = b; setN(g); } catch {} run(); };`,
  'an await between the updates': held(`async slow() { this.t = b; await 0; this.n = 'b'; }`, 'h.slow()'),
  'a yield between the updates': held(`*slow() { this.t = b; yield; this.n = 'b'; }`, 'h.slow().next()'),
  'a return between the updates': held(`half(x) { this.t = b; if (!x) return; this.n = 'b'; }`, 'h.half(outside)'),
  'updates of two holders': held('', `const g = new H(); h.t = b; g.n = 'b'; g.t = b`),
  'an alias between the updates': held(
    '',
    `const g = outside ? new H() : h; h.t = b; g.t = a; h.n = 'b'; g.n = g === h ? 'b' : 'a'`,
  ),
  'an alias that clears the source': held(`copy(o) { this.n = 'c'; this.t = o.t; this.n = o.n; }`, 'h.copy(h)'),
  'a holder that is exchanged between the updates': held(
    '',
    `const box = { h }, g = new H(); box.h.t = b; box.h = g; box.h.n = 'b'`,
  ),
  'a holder for each turn of a loop': held(
    '',
    `let x = h; for (let i = 0; i < 2; i++) { if (i) x.n = 'b'; else x.t = b; x = new H(); }`,
  ),
  'a value from the last turn of a loop': held(
    '',
    `let i = 0; for (const [t, n] of [[b, 'b'], [a, 'a']]) { if (i++) h.n = n; else h.t = t; }`,
  ),
  'a read-only second field': held('', `Object.defineProperty(h, 'n', { writable: false }); h.t = b; h.n = 'b'`),
  'a holder that is frozen between the updates': held('', `h.t = b; Object.freeze(h); h.n = 'b'`),
  'a setter that is overridden': held(
    'setT(t) { this.t = t; } setN(n) { this.n = n; }',
    `h.setN = () => {}; h.setT(b); h.setN('b')`,
  ),
  'a setter that is also a callback': held(
    'setT(t) { this.t = t; } setN(n) { this.n = n; }',
    `h.setT(b); h.setN('b'); [a].forEach(h.setT, h)`,
  ),
  'a setter that does not always set': held('setN(n, x) { if (x) this.n = n; }', `h.t = b; h.setN('b', outside)`),
  'an accessor that Object.assign runs': held(
    'set u(t) { this.t = t; }',
    `h.u = a; h.n = 'a'; Object.assign(h, { u: b })`,
  ),
  'a copy into the holder': held('', 'Object.assign(h, { t: b })'),
  'a computed store into the holder': held('', `h[outside ? 'x' : 't'] = b`),
  'a deleted name': held('', 'delete h.n'),
  'a store after a round trip': [held('', 'outside(h).t = b'), (object: object) => object],
  'an heir of the holder': held(
    '',
    `const heir = Object.create(h); heir.t = b; heir.n = 'b'; heir.set(a, 'a'); const other = Object.create(h); other.t = b; other.run()`,
  ),
  'a subclass that resets one field': held('', `new (class extends H { t = b; })().run()`),

  'an update between the two reads': body(`const h = { t: a, n: 'a' }; const t = h.t; h.t = b; h.n = 'b';
    t[h.n](); // crashes`),
  'reads of two holders': body(`const all = [{ t: a, n: 'a' }, { t: b, n: 'b' }]; const [x, y] = all.slice();
    x.t[y.n](); // crashes`),
  'a literal with a key twice': body(`for (const h of [{ t: a, n: 'a' }, { t: b, n: 'b', t: a }])
    h.t[h.n](); // crashes`),
  'a tuple that is reversed': body(`const pairs = [[a, 'a'], [b, 'b']]; pairs[0].reverse(); for (const [t, n] of pairs)
    t[n](); // crashes`),
  'a tuple with an iterator of its own': body(`const pair = [a, 'a']; pair[Symbol.iterator] = () => [a, 'b'].values();
    const [t, n] = pair; t[n](); // crashes`),
  'a list with an iterator of its own': body(`const names = ['a']; names[Symbol.iterator] = function* () { yield 'b'; };
    for (const n of names) a[n](); // crashes`),
  'a known name after a store under an unknown one': body(`a['__PROTO__'.toLowerCase()] = () => {}; const n = 'a';
    a[n](); // crashes`),
  'variables from two turns': body(`let t = a, n = 'a', last = 'a'; for (let i = 0; i < 2; i++) { last = n;
    t[i ? 'a' : last](); // crashes
    t = b; n = 'b'; }`),
  'a flag that changes between turns':
    body(`let t = a; for (const flag of [true, false]) { const n = flag ? 'a' : 'b'; if (flag) t = a;
    t[n](); // crashes
    }`),
  'variables of two calls of a factory': body(`const make = (t, n) => ({ setT(x) { t = x; }, setN(x) { n = x; },
    run() { t[n](); } }); // crashes
    const x = make(a, 'a'), y = make(a, 'a'); x.setT(b); y.setN('b'); x.run();`),
  'a closure that another call runs': body(`let kept; function f(t, n) { const g = (m) =>
    t[m](); // crashes
    (kept ??= g)(n); } f(a, 'a'); f(b, 'b');`),
  'a parameter that arguments changes': `function f(t, n) { arguments[1] = 'b';
    t[n](); } // crashes
    exports.run = () => f(a, 'a');`,
  'a receiver that sloppy code replaces': `function f(n) {
    this[n](); } // crashes
    exports.run = () => { f.call(a, 'a'); f.call(null, 'a'); };`,
  'a parent that returns another object': `class P { constructor() { return b; } } class C extends P { c() {} constructor(n) { super();
    this[n](); } } // crashes
    exports.run = () => new C('c');`,
  'a method of the class but not its parent': body(`class C extends A { c() {} f(n) {
    super[n](); } } new C().f('c'); // crashes`),

  'a store after the test': body(`const n = 'A'.toLowerCase(); if (typeof a[n] === 'function') { a.a = 1;
    a[n](); } // crashes`),
  'a delete after in': body(`const t = { f() {} }, n = outside ? 'g' : 'f'; if (n in t) { delete t.f;
    t[n](); } // crashes`),
  'another prototype after in': body(`const n = outside ? 'g' : 'a'; if (n in a) { Object.setPrototypeOf(a, null);
    a[n](); } // crashes`),
  'in, of a field without a value': body(`const t = new (class { f; })(), n = outside ? 'g' : 'f'; if (n in t)
    t[n](); // crashes`),
  'in, of a field that has yet to get its value': body(`new (class { f; constructor(n) { if (n in this)
    this[n](); // crashes
    this.f = () => {}; } })(outside ? 'g' : 'f');`),
  'a case that another falls into': body(`const n = 'B'.toLowerCase(); switch (n) { default: case 'a':
    a[n](); } // crashes`),
  'a comparison from the last turn':
    body(`let isFirst = true; for (const n of 'a b'.split(' ')) { if (!isFirst || n === 'a')
    a[n](); // crashes
    isFirst = false; }`),
  'a store after a test in a chain': body(`const n = 'A'.toLowerCase(); if (typeof a?.[n] === 'function') { a.a = 1;
    a[n](); } // crashes`),
  'a chain of setters that changes its object': held(
    'setT(t, x) { this.t = t; return x ? this : new H(); } setN(n) { this.n = n; }',
    `h.setT(b, outside).setN('b')`,
  ),
  'a getter that changes its mind':
    body(`let i = 0; const t = { get f() { return i++ ? 1 : () => {}; } }, n = 'F'.toLowerCase();
    if (typeof t[n] === 'function') t[n](); // crashes`),
  'a name that changes its mind': body(`let i = 0; const n = { toString: () => (i++ ? 'b' : 'a') };
    if (typeof a[n] === 'function') a[n](); // crashes`),
  'a proxy that changes its mind':
    body(`let i = 0; const t = new Proxy({}, { get: () => (i++ ? 1 : () => {}) }), n = outside ? 'g' : 'f';
    if (typeof t[n] === 'function') t[n](); // crashes`),
  'a name that is assigned after the test':
    body(`let n = 'a'; const set = () => (n = 'b'); if (typeof a[n] === 'function') { set();
    a[n](); } // crashes`),
  'a truthy member of a built-in': body(`const n = 'pi'.toUpperCase(); if (Math[n])
    Math[n](); // crashes`),
  'a truthy length': body(`const list = [() => {}], n = 'LENGTH'.toLowerCase(); if (list[n])
    list[n](); // crashes`),
  'an own key of a list': body(`const list = [() => {}], n = 'LENGTH'.toLowerCase(); if (Object.hasOwn(list, n))
    list[n](); // crashes`),
  'an own key that is __proto__': body(`const t = { ['__proto__']: 1, f() {} }; for (const n of Object.keys(t))
    t[n](); // crashes`),
  'a copied key that is __proto__': body(`const t = { ...{ ['__proto__']: 1 }, f() {} }, n = '__proto__'.trim();
    if (Object.hasOwn(t, n)) t[n](); // crashes`),
  'Reflect.has under another name': body(`const { has: knows } = Reflect, t = { f() {} }, n = '__proto__'.trim();
    if (knows(t, n)) t[n](); // crashes`),
  'a key of a parent': body(`const t = Object.create({ x: 1 }); t.f = () => {}; for (const n in t)
    t[n](); // crashes`),
  'a callback after the test': [
    body(`const n = 'f'; if (typeof outside[n + ''] === 'function') { outside.spoil();
      outside[n + ''](); } // crashes`),
    {
      f() {},
      spoil(this: { f: unknown }) {
        this.f = 1;
      },
    },
  ],
  'an await after the test': [
    body(`const n = outside.n; if (typeof outside[n] === 'function') { await outside;
      outside[n](); } // crashes`),
    {
      n: 'f',
      f() {},
      // oxlint-disable-next-line unicorn/no-thenable -- It is what runs during the `await`.
      then(this: { f: unknown }, resume: () => void) {
        this.f = 1;
        resume();
      },
    },
  ],
  'a closure that runs long after the test': [
    body(`const n = outside.n; if (typeof outside[n] !== 'function') return; const later = () =>
      outside[n](); // crashes
      outside.f = 1; later();`),
    { n: 'f', f() {} },
  ],
  'a method that outside code adds and takes away': [
    body(`const t = {}, n = outside(t) ? 'f' : 'g'; if (typeof t[n] === 'function') { outside(t);
      t[n](); } // crashes`),
    (object: { f?: unknown }) => (object.f ? delete object.f : (object.f = () => {})),
  ],
};

async function errorOf(text: string, outside: unknown): Promise<unknown> {
  const exports: { run?: (outside: unknown) => unknown } = {};
  compileFunction(text, ['exports'], { filename: FILE })(exports);
  try {
    await exports.run?.(outside);
  } catch (error) {
    return error;
  }
  return undefined;
}

test.each(Object.entries(TRAPS))('%s', async (_, trap) => {
  const [program, outside] = typeof trap === 'string' ? [trap] : trap;
  const text = `${OBJECTS}\n${program}`;
  const line = text.split('\n').findIndex((source) => source.endsWith('// crashes')) + 1;
  const error = await errorOf(text, outside);
  expect(error).toMatchObject({ name: 'TypeError', message: expect.stringContaining('is not a function') });
  expect((error as Error).stack?.split('\n')[1]).toContain(`${FILE}:${line}:`);

  const { findings } = await check({ cwd: writeTree({ [FILE]: text }), all: true });
  const here = findings.filter((found) => found.rule === 'missing-method' && found.line === line);
  expect(here.map(({ verdict }) => verdict)).toEqual([expect.not.stringMatching('safe')]);
});

test('the programs that the traps are made from are proved', async () => {
  const cwd = writeTree({ 'held.cjs': `${OBJECTS}\n${held('', '')}`, 'sent.cjs': `${OBJECTS}\n${sent('')}` });
  const { findings } = await check({ cwd, all: true });
  expect(findings.filter(({ rule }) => rule === 'missing-method').map(({ verdict }) => verdict)).toEqual([
    'safe',
    'safe',
  ]);
});
