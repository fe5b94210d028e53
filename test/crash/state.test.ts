import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Crash } from '../../src/runtime/state/crash.ts';
import { failureOf } from '../../src/runtime/state/failure.ts';
import { Used } from '../../src/testgen/crash/used.ts';
import { idOf, nodeAt, type Slot } from '../../src/runtime/state/graph.ts';
import { writeTree } from '../support/tree.ts';
import { capture, CRASHES, edit, filesIn, fixture, RECORD, reproduce, runWritten, verdictsOf } from './values.ts';

const FORMATS = {
  cjs: {
    imports: (names: string, from: string) => `const { ${names} } = require(${from});\n`,
    exports: (names: string) => `module.exports = { ${names} };\n`,
  },
  mjs: {
    imports: (names: string, from: string) => `import { ${names} } from ${from};\n`,
    exports: (names: string) => `export { ${names} };\n`,
  },
};
type Format = keyof typeof FORMATS;

const RECORDING = `const { record } = process.getBuiltinModule('node:module').createRequire(${RECORD})(${RECORD});\n`;
const recorded = (...calls: string[]): string =>
  calls.map((call) => `try { ${call}; } catch (error) { record(error); }\n`).join('');

/** The text stands in the entry itself, or in a module that the entry loads. */
function program(format: Format, place: string, text: string, names: string, main: string): Record<string, string> {
  const { imports, exports } = FORMATS[format];
  if (place === 'the entry') return { [`app.${format}`]: RECORDING + text + main };
  return {
    [`lib.${format}`]: text + exports(names),
    [`app.${format}`]: RECORDING + imports(names, `'./lib.${format}'`) + main,
  };
}

const PLACES = [
  ['cjs', 'the entry'],
  ['cjs', 'a module'],
  ['mjs', 'the entry'],
  ['mjs', 'a module'],
] as const;

describe.each(PLACES)('in %s, in %s', (format, place) => {
  const { imports, exports } = FORMATS[format];

  test('closures, classes and the state of modules are as they were', () => {
    const other = `let level = 1; const store = { items: [] }; function raise() { level++; }\n`;
    const text = imports('level, raise, store', `'./other.${format}'`) + fixture('state/kinds.js');
    const root = writeTree({
      ...program(format, place, text, 'live, report', recorded('report(live())')),
      [`other.${format}`]: other + exports('level, raise, store'),
    });
    capture(root, `app.${format}`);
    expect(verdictsOf(reproduce(root))).toEqual({ report: true });
    rmSync(join(root, '.nullius'), { recursive: true });
    expect(JSON.parse(runWritten(root).report ?? '')).toEqual({
      shared: 1,
      twins: [3, 2],
      loop: [1, 0],
      block: 2,
      arrows: [4, 'square of 4', 7],
      super: ['square 4', 'hello!'],
      static: 1,
      unexported: 'running keyed',
      settings: { retries: 1, nested: { level: 2 } },
      frozen: true,
      collections: [
        [
          ['home', 2],
          ['about', 3],
        ],
        ['first', 'second'],
        ['b'],
        [0, 300, 0],
        'longer',
        5,
      ],
      weak: 'noted',
      singleton: 'x+y',
      wrapped: [40, 'running second'],
      platform: ['a/b', 'text', '50%', true, 'AbortError', true],
      imported: [format === 'mjs' ? 2 : 1, ['stored']],
    });
  });
});

describe.each([PLACES[1], PLACES[2]])('in %s, in %s', (format, place) => {
  const { imports, exports } = FORMATS[format];

  test('the tests fail until the bugs are fixed, and then pass', () => {
    const calls = recorded(`price('usd')`, `makeTill('> ')({})`, `new Basket().add({ free: true }).total()`);
    const names = 'configure, price, makeTill, Basket';
    const root = writeTree({
      ...program(format, place, fixture('state/shop.js'), names, `configure();\n${calls}`),
      [`names.${format}`]: `const nameOf = (item) => item.name ?? '';\n${exports('nameOf')}`,
    });
    capture(root, `app.${format}`);
    reproduce(root);
    rmSync(join(root, '.nullius'), { recursive: true });
    expect(runWritten(root)).toEqual({
      price: expect.stringContaining("reading 'toFixed'"),
      'the callback of push': expect.stringContaining("reading 'trim'"),
      'Basket.total': expect.stringContaining("reading 'amount'"),
    });
    edit(root, `${place === 'the entry' ? 'app' : 'lib'}.${format}`, {
      'const rates = { eur: 1': `// All lines move.\n\n${imports('nameOf', `'./names.${format}'`)}const rates = { usd: 3, eur: 1`,
      'new Map([': `new Map([['usd', String], `,
      "['north']": "['north', 'west']",
      '  handlers.push((item) => prefix + item.name.trim());': `  const MARKS = { none: '?' };
        function shown(name) { return name || MARKS.none; }
        handlers.push(() => { throw new Error('the sibling'); });
        handlers.push((item) => prefix + shown(nameOf(item)).trim());`,
      'class Basket {': 'function amountOf(item) { return item.price?.amount ?? 0; }\nclass Basket {\n  #added = 0;',
      'sum += item.price.amount': 'sum += amountOf(item)',
    });
    expect(runWritten(root)).toEqual({ price: 'passes', 'the callback of push': 'passes', 'Basket.total': 'passes' });
  });
});

test('a function deep in a UMD bundle has the state of its bundle, and small values stand in its test', () => {
  const root = writeTree({
    'bundle.cjs': `(function (root, factory) {
      if (typeof module === 'object') module.exports = factory(); else root.lib = factory();
    })(this, function () {
      var loaded = {};
      var sources = [
        function (exports, load) { exports.use = load(1).use; exports.hand = function () { return load(1).inner; }; },
        function (exports) {
          var plugins = [];
          exports.use = function (name) { plugins.push(name); };
          exports.inner = function inner(options) { throw new Error(plugins + ' ' + Object.keys(options)); };
        },
      ];
      function load(id) { if (!loaded[id]) sources[id]((loaded[id] = {}), load); return loaded[id]; }
      return load(0);
    });`,
    'app.cjs': `${RECORDING} const lib = require('./bundle.cjs'); lib.use('one');
      ${recorded(`lib.hand()({ ['__proto__']: -0, list: [1n, new Set([NaN])] })`)}`,
  });
  capture(root, 'app.cjs');
  const [crash] = reproduce(root);
  expect(runWritten(root)).toEqual({ inner: 'one __proto__,list' });
  expect(readFileSync(join(root, crash?.test ?? ''), 'utf8')).toContain(
    `{ ['__proto__']: -0, list: [1n, new Set([NaN])] }`,
  );
});

test('a function that is generated on first use is generated again', () => {
  const root = writeTree({
    'app.cjs': `${RECORDING} const make = (factor) => new Function('n', 'return n * ' + factor);
      function scaler() {
        let two, three, five, seven;
        return (n) => {
          if (!two) two = make(2);
          if (three === undefined) three = make(3);
          five || (five = make(5));
          return two(three(five((seven ??= make(7))(n))));
        };
      }
      const scale = scaler();
      scale(0);
      function crash(n) { throw new Error(scale(n)); }
      ${recorded('crash(1)')}`,
  });
  capture(root, 'app.cjs');
  expect(reproduce(root)).toMatchObject([{ standIns: [], frames: [{ function: 'crash', reproduced: true }] }]);
});

test('a frame that reads the environment says that this is not saved', () => {
  const text = `function start(box) { if (process.env.SHOP_MODE) box.a.b = 1; }\n`;
  const root = writeTree({ 'app.cjs': RECORDING + text + recorded('start({})') });
  capture(root, 'app.cjs', [], { SHOP_MODE: 'on' });
  expect(verdictsOf(reproduce(root))).toEqual({ start: expect.stringContaining('may depend on the environment') });
});

test('an abort has its name and its message', () => {
  const { name, message } = failureOf(new DOMException('too late', 'TimeoutError'), '', () => undefined);
  expect([name, message]).toEqual(['TimeoutError', 'too late']);
});

describe('what a function changes before it crashes', () => {
  const captured = (flags: string): string => {
    const root = writeTree({
      'lib.cjs': fixture('state/changes.cjs'),
      'app.cjs': `${RECORDING} const { Order } = require('./lib.cjs'); const step = 'before';
        const cart = { step, bytes: new Uint8Array(1), customer: { step, address: { step, town: { step } } } };
        ${recorded('new Order().close(cart)')}`,
    });
    capture(root, 'app.cjs', flags.split(' '));
    return root;
  };

  /** How many of the argument and the objects below it have their earlier contents. */
  function depthKept(root: string): number {
    const crash = JSON.parse(Object.values(filesIn(root, CRASHES))[0] ?? '') as Crash;
    const [frame] = crash.frames;
    const used = new Used(crash, frame);
    const read = (slot: Slot, key: string): Slot =>
      used.nodeAt(idOf(slot) ?? -1).props?.find(([name]) => name === key)?.[1] ?? null;
    const chain = [frame.args[0]];
    for (const key of ['customer', 'address', 'town']) chain.push(read(chain.at(-1) ?? null, key));
    expect(chain.map((slot) => nodeAt(crash.nodes, slot)?.is)).toEqual(Array(4).fill('object'));
    return chain.filter((slot) => read(slot, 'step') === 'before').length;
  }

  test.each([
    ['--copy reference', 0],
    ['--copy shallow --no-used-fields', 1],
    ['--copy shallow', 2],
    ['--copy 3 --no-used-fields', 3],
  ])('with %s is kept to a depth of %i', (flags, depth) => {
    expect(depthKept(captured(flags))).toBe(depth);
  });

  test('with --copy deep is all turned back: bytes, private fields and variables too', () => {
    const root = captured('--copy deep');
    expect(verdictsOf(reproduce(root))).toEqual({ 'Order.close': true });
    expect(runWritten(root)).toEqual({ 'Order.close': 'before before before before 0 open 0' });
  });
});

test('a real request and its response work on a stand-in for their socket', () => {
  const root = writeTree({
    'app.cjs': `${RECORDING} const http = require('node:http');
      function handle(request, response) {
        const seen = [request.method, request.url, request.headers['x-shop'], request.socket.remoteAddress];
        if (!request.user.name) throw new Error([...seen, response.getHeader('x-early')].join(' '));
        response.writeHead(200, { 'content-type': 'text/plain' }).end('welcome');
      }
      const server = http.createServer((request, response) => {
        request.user = {};
        response.setHeader('x-early', 'set');
        ${recorded('handle(request, response)')}
        response.end();
        server.close();
      });
      server.listen(0, '127.0.0.1', () => {
        const headers = { 'x-shop': 'north' };
        http.get({ host: '127.0.0.1', port: server.address().port, path: '/a?b=1', headers, agent: false }, (r) => r.resume());
      });`,
  });
  capture(root, 'app.cjs');
  expect(reproduce(root)[0]?.standIns).toContain('Socket');
  const message = 'GET /a?b=1 north 127.0.0.1 set';
  expect(runWritten(root)).toEqual({ handle: message, 'the callback of createServer': message });
  edit(root, 'app.cjs', { 'if (!request.user.name)': 'if (!request.user)' });
  expect(runWritten(root)).toEqual({ handle: 'passes', 'the callback of createServer': 'passes' });
});

test('saving a crash reads no getter of an error, a global or a socket, and no trap of a prototype', () => {
  const root = writeTree({
    'app.cjs': `${RECORDING} const ran = []; const note = (name) => () => String(ran.push(name));
      class Named extends Error { get name() { return note('name')(); } }
      class Wire extends require('node:net').Socket { get destroyed() { return !note('destroyed')(); } }
      const stacked = Object.defineProperty(new Error(), 'stack', { get: note('stack') });
      const traps = new Proxy({}, { get: (_, trap) => note(trap) });
      const values = [new Named(), stacked, new Wire(), Object.create(new Proxy({}, traps)), { toString: note('text') }];
      Object.defineProperty(globalThis, 'lazy', { get: note('global') });
      function crash(list) { list.missing(); }
      ran.length = 0;
      ${recorded('crash(values)')}
      console.log(JSON.stringify(ran));`,
  });
  expect(JSON.parse(capture(root, 'app.cjs'))).toEqual([]);
  expect(Object.values(filesIn(root, CRASHES)).join()).toContain('"label":"Wire"');
});
