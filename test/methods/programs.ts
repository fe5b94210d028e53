/**
 * Programs that pass, store and test pairs of an object and a name. Nearly all of their code keeps each pair right, so that
 * much is proved, and a rare slip makes a call fail. `⟨…⟩` encloses a call that is judged; each stands on a line of its own.
 */
import fc from 'fast-check';

type Code = fc.Arbitrary<string>;

const oneOf = (...texts: string[]): Code => fc.constantFrom(...texts);
const often = (weight: number, arbitrary: Code) => ({ weight, arbitrary });

const code = (texts: TemplateStringsArray, ...parts: Code[]): Code =>
  fc.tuple(...parts).map((filled) => String.raw({ raw: texts }, ...filled));

const flag = oneOf('x', 'y', '!x', 'x === 1', 'x === 2');
const holder = oneOf('h', 'h', 'g', 'box.h', '(y ? h : g)');
const object = oneOf('a', 'b', 'ab', 'null');
const name = oneOf("'onA'", "'onB'", "'on' + (x ? 'A' : 'B')");

const rightPair = fc.constantFrom(
  ['a', "'onA'"],
  ['b', "'onB'"],
  ['b', "`on${'B'}`"],
  ['ab', "'on' + (y ? 'A' : 'B')"],
  ['x ? a : b', "x ? 'onA' : 'onB'"],
  ['a', "'onA'"],
  ['b', "'onB'"],
  ['t', 'n'],
  ['g.t', 'g.n'],
  ['held.t', 'held.n'],
);
const pair = fc.oneof({ weight: 40, arbitrary: rightPair }, { weight: 1, arbitrary: fc.tuple(object, name) });

const withPair = (write: (object: string, name: string, holder: string) => string): Code =>
  fc.tuple(pair, holder).map(([[t, n], h]) => write(t, n, h));

/** What may stand between two updates: mostly nothing. */
const interlude = fc.oneof(
  often(12, oneOf('', '', 'count++;', 'quiet();')),
  often(1, oneOf('back();', 'risky(x);', 'if (y) return;', 'h.run();', 'box.h = g;', 'await 0;', 'h = g;')),
  often(
    1,
    withPair((t, n, h) => `${h}.set(${t}, ${n});`),
  ),
);

const HALVES: ((t: string, n: string, h: string) => [string, string])[] = [
  (t, n, h) => [`${h}.t = ${t};`, `${h}.n = ${n};`],
  (t, n, h) => [`${h}.setT(${t});`, `${h}.setN(${n});`],
  (t, n, h) => [`${h}.target = ${t};`, `${h}.setN(${n});`],
  (t, n) => [`t = ${t};`, `n = ${n};`],
  (t, n) => [`sharedT = ${t};`, `share(${n});`],
  (t, n) => [`held.t = ${t};`, `held.n = ${n};`],
];

const update = fc
  .tuple(fc.constantFrom(...HALVES), pair, holder, fc.boolean(), interlude)
  .map(([halves, [t, n], h, isReversed, between]) => {
    const both = halves(t, n, h);
    return (isReversed ? both.reverse() : both).join(` ${between} `);
  });

const handover = fc.oneof(
  withPair((t, n, h) => `${h}.set(${t}, ${n});`),
  withPair((t, n) => `send(${t}, ${n});`),
  withPair((t, n) => `list.push({ t: ${t}, n: ${n} });`),
  withPair((t, n) => `later.push(defer(${t}, ${n}));`),
  withPair((t, n) => `g = new Holder(${t}, ${n});`),
  fc.tuple(rightPair, rightPair).map((pairs) => pairs.map(([t, n]) => `send(${t}, ${n});`).join(' ')),
  code`${holder}.copy(${holder});`,
);

const call = fc.oneof(
  oneOf('⟨t?.[n]()⟩', 'h.run();', 'g.run();', '⟨held.t?.[held.n]()⟩', '⟨sharedT?.[sharedN]()⟩', 'runAll();'),
  code`{ const o = ${object}, m = ${name}; if (o && ${oneOf("typeof o[m] === 'function'", 'm in o', 'o[m]')}) { ${interlude} ⟨o[m]()⟩ } }`,
);

const sabotage = oneOf(
  'delete A.prototype.onA;',
  'ab.onB = 0;',
  'delete ab.onA;',
  'Object.setPrototypeOf(b, A.prototype);',
  'Object.assign(h, { t: b });',
  'Object.freeze(g);',
  "h[y ? 'n' : 'other'] = 'onB';",
  'back(h).t = a;',
);

const { statement } = fc.letrec<{ statement: string }>((tie) => ({
  statement: fc.oneof(
    { maxDepth: 2 },
    often(14, update),
    often(10, handover),
    often(14, call),
    often(1, sabotage),
    often(3, code`if (${flag}) { ${tie('statement')} } else { ${tie('statement')} }`),
    often(2, code`for (let i = 0; i < 2; i++) { ${tie('statement')} ${tie('statement')} }`),
    often(2, code`try { ${tie('statement')} } ${oneOf('catch', 'finally')} { ${tie('statement')} }`),
  ),
}));

const PRELUDE = `
class A { onA() {} }
class B { onB() {} }
const a = new A(), b = new B(), ab = { onA() {}, onB() {} };
class Holder {
  constructor(t, n) { this.t = t; this.n = n; }
  set(t, n) { this.t = t; this.n = n; }
  copy(other) { this.t = other.t; this.n = other.n; }
  run() { ⟨this.t?.[this.n]()⟩ }
  «setT(t) { this.t = t; }»
  «setN(n) { this.n = n; }»
  «set target(t) { this.t = t; }»
}
const first = new Holder(a, 'onA'), second = new Holder(b, 'onB');
const box = { h: first }, held = { t: a, n: 'onA' }, list = [], later = [];
let count = 0, sharedT = a, sharedN = 'onA';
«const share = (n) => { sharedN = n; };»
«const send = (t, n) => { ⟨t?.[n]()⟩ };»
«const defer = (t, n) => () => { ⟨t?.[n]()⟩ };»
const quiet = () => count;
const risky = (x) => { if (x) throw new Error('risky'); };
const runAll = () => { for (const { t, n } of list) { ⟨t?.[n]()⟩ } for (const run of later) run(); };
exports.look = () => { first.run(); second.run(); first.copy(first); second.set(b, 'onB'); runAll(); };
`;

/** A function that nothing calls counts as public, so a helper in `«…»` is left out unless it is used. */
function withHelpers(body: string): string {
  const isUsed = (helper: string) => body.includes(/(?:const |set )?(\w+)/.exec(helper)?.[1] ?? '');
  return PRELUDE.replace(/«(.*)»/g, (_, helper: string) => (isUsed(helper) ? helper : '')) + body;
}

const entry = fc.array(statement, { minLength: 1, maxLength: 4 }).map((statements) => statements.join('\n'));

export const programs: Code = fc
  .array(entry, { minLength: 1, maxLength: 3 })
  .map((bodies) =>
    bodies.map(
      (body, index) =>
        `exports.f${index} = async (x, y, back) => {\nlet h = first, g = second, t = a, n = 'onA';\n${body}\n};`,
    ),
  )
  .map((entries) => `${withHelpers(entries.join('\n'))}\n`.replaceAll('⟨', '\n⟨').replaceAll('⟩', '⟩\n'));
