/**
 * Programs in which references travel far before one is written through. Each is spelt out from a tape of choices, so that a
 * shorter tape gives a smaller program. In a template, `§E` is an expression, `§S` a statement, `§V` a variable, `§K` a key,
 * `§F` a function and `§W` a write.
 */
import fc from 'fast-check';

export const FUNCTIONS = ['f0', 'f1', 'f2'];
export const PARAMETERS = ['this', 'p', 'q', 'r'];

const lines = (text: string): string[] =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim());

const EXPRESSIONS = lines(String.raw`
  §E.§K
  §E.§K
  §E[key]
  §E.list[0]
  §E.map.get('k')
  ({ a: §E, b: §E })
  ({ a: §E }).a
  ({ ...§E })
  [§E, §E][1]
  [...§E.list][0]
  (flag ? §E : §E)
  (§E ?? §E)
  §F(§E, §E, §E)
  §F.call(§E, §E, §E, §E)
  §F.apply(§E, [§E, §E, §E])
  §F.bind(§E, §E)(§E, §E)
  Reflect.apply(§F, §E, [§E, §E, §E])
  §F(...[§E, §E, §E])
  (() => §E)()
  ((...all) => all[1])(§E, §E)
  (function () { return arguments[0]; })(§E)
  (({ a }) => a)(§E)
  (([x = §E]) => x)([])
  run(() => §E)
  pass(§E, (x) => x.§K)
  new Box(§E).value
  new Box(§E).held
  new Crate(§E).open()
  ({ get a() { return §E; } })
  ({ ...{ get a() { return §E; } } })
  Object.assign({}, { get a() { return §E; } })
  Object.values(§E)[0]
  Object.entries(§E)[0][1]
  Object.fromEntries([['a', §E]])
  Object.assign({}, §E)
  Object.create(§E)
  ({ __proto__: §E })
  Object.getPrototypeOf(Object.create(§E))
  Object.getOwnPropertyDescriptor(§E, 'a').value
  Object.defineProperty({}, 'a', { value: §E })
  Object.defineProperty({}, 'a', { get: () => §E })
  Object(§E)
  Reflect.get(§E, 'a')
  §E.valueOf()
  §E.list.map((x) => §E)[0]
  §E.list.find((x) => x)
  §E.list.slice().pop()
  [§E].concat([§E])[1]
  [[§E]].flat()[0]
  [1, 2].reduce((x) => x.a, §E)
  Array.from(§E.set)[0]
  Array.from([0], () => §E)[0]
  [...§E.map][0][1]
  new Map([[§E, §E]]).keys().next().value
  [...new Map().set(1, §E).values()][0]
  [...new Set([§E])][0]
  new WeakRef(§E).deref()
  new Error('', { cause: §E }).cause
  [...each(§E)][0]
  each(§E).next().value
  [...{ *[Symbol.iterator]() { yield §E; } }][0]
  (() => { try { raise(§E); } catch (e) { return e; } })()
  stash(§E)()
  dependency.same(§E)
  shared.§K
  kept`);

const STATEMENTS = lines(String.raw`
  §V = §E;
  §V = §E;
  §V = §E;
  box.§K = §E;
  box.list.push(§E);
  shared.§K = §E;
  kept = §E;
  §W;
  §W;
  §W;
  §F(§E, §E, §E);
  put(§E, §E);
  put(box, §E);
  new Box(box).held = §E;
  ({ a: §V } = §E);
  [§V] = §E.list;
  if (flag) { §S } else { §S }
  for (let i = 0; i < 2; i++) { §S §S }
  for (const x of §E.list) { §V = x; }
  for (const [, x] of §E.map) { §V = x; }
  §E.list.forEach((x) => { §V = x; §S });
  pass(§E, (x) => { §V = x; });
  run(() => { §S });
  later = () => { §S };
  later();
  hook = () => { §S };
  fire();
  try { throw §E; } catch (e) { §V = e; }
  ({ set a(x) { §V = x; } }).a = §E;
  '' + { toString: () => { §S } };
  JSON.stringify(§E, (k, x) => { if (k === 'a') §V = x; return k === '' ? x : 0; });
  return §E;`);

const WRITES = lines(String.raw`
  §E.n = 1
  §E.n++
  §E.a.n = 1
  §E.§K = §E
  delete §E.n
  §E.list.push(0)
  §E.list.reverse()
  §E.list.length = 0
  Array.prototype.pop.call(§E.list)
  §E.list[method]()
  §E.map.clear()
  §E.set.add(0)
  §E.date.setTime(1)
  §E.bytes.subarray(1).fill(1)
  new DataView(§E.bytes.buffer).setUint8(0, 1)
  §E.pattern.test('a')
  Object.assign(§E, { n: 1 })
  Object.freeze(§E)
  Object.defineProperty(§E, 'n', { value: 1 })
  Reflect.set(§E, 'n', 1)
  Reflect.deleteProperty(§E, 'n')
  dependency.touch(§E)
  new Box(§E).touch()`);

const PRELUDE = `
const node = (depth) => ({
  a: depth > 0 ? node(depth - 1) : { n: 0 }, b: depth > 0 ? node(depth - 1) : { n: 0 }, n: 0,
  list: [depth > 0 ? node(depth - 1) : { n: 0 }, { n: 0 }], map: new Map([['k', { n: 0 }]]), set: new Set([{ n: 0 }]),
  date: new Date(0), bytes: new Uint8Array(2), pattern: /a/g,
});
const shared = node(0), flag = Date.now() > 0, key = flag ? 'a' : 'b', method = flag ? 'shift' : 'at';
let kept = node(0), hook = () => {}, fuel = 12;
const run = (f) => f(), pass = (x, f) => f(x), fire = () => { if (fuel-- > 0) hook(); }, stash = (x) => () => x;
function put(into, x) { into.a = x; }
function raise(x) { throw x; }
function* each(x) { yield x; }
class Box {
  #x;
  constructor(x) { this.value = x; this.#x = x; }
  get held() { return this.#x; }
  set held(x) { this.#x.b = x; }
  touch() { this.#x.n = 1; }
}
class Crate extends Box { open() { return super.held; } }
`;

class Speller {
  private next = 0;

  constructor(private readonly tape: readonly number[]) {}

  pick<T>(options: readonly T[]): T {
    return options[(this.tape[this.next++] ?? 0) % options.length] as T;
  }

  expand(template: string, depth: number): string {
    return template.replace(/§(\w)/g, (_, hole: string) => this.fill(hole, depth - 1));
  }

  private fill(hole: string, depth: number): string {
    if (hole === 'V') return this.pick(['u', 'v', 'u', 'v', 'q']);
    if (hole === 'K') return this.pick(['a', 'b']);
    if (hole === 'F') return this.pick(FUNCTIONS);
    if (hole === 'W') return this.expand(this.pick(WRITES), 2);
    if (hole === 'S') return depth > 0 ? this.expand(this.pick(STATEMENTS), depth) : this.expand('§W;', 0);
    if (depth > 0 && this.pick([false, true, true])) return this.expand(this.pick(EXPRESSIONS), depth);
    return this.pick(['u', 'p', 'v', 'q', 'r', 'self', 'box', 'u', 'v']);
  }
}

function functionOf(name: string, tape: readonly number[]): string {
  const speller = new Speller(tape);
  const count = speller.pick([1, 2, 3, 4]);
  const body = [...Array.from({ length: count }, () => '§S'), speller.pick(['return §E;', '§W;'])];
  return `function ${name}(p, q, r) {
  if (fuel-- < 0) return node(0);
  const self = this, box = node(0);
  let u = box, v = box, later = () => {};
${body.map((statement) => `  try { ${speller.expand(statement, 3)} } catch {}`).join('\n')}
  return u;
}`;
}

const tape = fc.array(fc.noBias(fc.nat(9999)), { maxLength: 70, size: 'max' });

/** Their declarations alone. `dependency` is left free. */
export const programs: fc.Arbitrary<string> = fc
  .tuple(tape, tape, tape)
  .map((tapes) => PRELUDE + FUNCTIONS.map((name, index) => functionOf(name, tapes[index] ?? [])).join('\n'));
