/**
 * Programs about one place: something makes sure of it, something may spoil it, and something uses it, each perhaps by a
 * detour. Free programs mostly crash or are proved for dull reasons; here nearly every run decides a close call.
 */
import fc from 'fast-check';
import { type Detour, detoured } from './detours.ts';
import { code, type Code, fresh, maybe, nothing, pick, weighted } from './grammar.ts';
import { IT, present } from './near-misses.ts';

const alias = pick('s', 's', 'x', 'x', 'y', 't.g');
const subject = weighted(
  [5, 's.f'],
  [4, 'x.f'],
  [1, 't.g.f'],
  [1, 'a.f'],
  [1, 's.f.g'],
  [1, 's[key]'],
  [1, 's[0]'],
  [2, 'u'],
  [2, 'w'],
  [1, 'a'],
);

const holder = weighted(
  [6, '{ f: { f: {}, g: {} }, 0: {} }'],
  [
    1,
    pick(
      '{}',
      '{ f: null }',
      '[{}]',
      '{ __proto__: { f: {} } }',
      'Object.freeze({ f: null })',
      'Object.preventExtensions({})',
    ),
  ],
  [1, 'new (class {\nf = { f: {} };\n})()'],
  [
    1,
    code`{\nget f() {\nreturn ${pick('this.g', 'Math.random() < 0.6 ? {} : null')};\n},\n${maybe('set f(value) {\nthis.g = value;\n},')}\n}`,
  ],
);

const emptying = pick(
  code`${alias}.f = ${nothing};`,
  code`${alias}[${pick('key', "'f'", '0', "'0'", "'' + key")}] = null;`,
  code`delete ${alias}${pick('.f', '[key]', '[0]')};`,
  code`${pick('s', 'x', 't.g')} = ${pick('{}', '{ f: null }', 'y', 'a ?? s', '{ ...s, f: null }')};`,
  code`Object.assign(${alias}, { f: null });`,
  pick(
    code`Object.defineProperty(${alias}, 'f', { value: null });`,
    code`Reflect.${pick('set', 'deleteProperty')}(${alias}, key);`,
    code`Object.setPrototypeOf(${alias}, ${pick('null', '{ f: null }')});`,
  ),
  pick(
    code`${alias}.length = 0;`,
    code`${alias}.${pick('pop', 'shift', 'fill')}?.();`,
    "key = 'g';",
    'ok = !ok;',
    'ok = true;',
  ),
  code`(function (o) {\n${pick('o', 'this', 'arguments[0]')}.f = null;\n}).call(${alias}, ${alias});`,
);

const spoiling = weighted(
  [6, code`${IT} = ${nothing};`],
  [6, emptying],
  [1, pick(`[${IT}] = [];`, `({ absent: ${IT} } = {});`, `for (${IT} of [null]);`, `${IT} &&= null;`)],
  [2, code`${IT} = null;\n${pick('', 'b();', 'if (ok) throw 0;', 'if (ok)')}\n${IT} = {};`],
  [1, pick('s.g = null;', '({}).f = null;', 'two();', 'b();', 'b();', 'for (v of b);')],
);

const securing = weighted(
  [5, code`${IT} = ${fresh};`],
  [1, code`${IT} ${pick('??=', '||=')} {};`],
  [1, code`${alias}.f = {};`],
  [2, code`if (!(${present})) ${pick('throw 0;', `${IT} = {};`)}`],
);

const using = weighted([6, `${IT}.f;`], [1, `${IT}.g = 1;`], [1, `v = ${IT};\nv.f;`], [1, `if (ok) ${IT}.f;`]);

const PAUSES = {
  function: ['b();', 'b();', 'arguments[0] = null;'],
  'async function': ['await 0;', 'await b;'],
  'function*': ['yield;', 'yield* b;'],
};

/** Where the three acts go, and what prepares them outside and inside the function. */
const [SECURE, SPOIL, USE, OUTSIDE, INSIDE] = ['@0', '@1', '@2', '@3', '@4'] as const;

function halfBuilt(): Code {
  const early = pick('', USE, SPOIL, 'b();', 'if (ok) throw 0;', 'if (ok) return;');
  const constructor = code`constructor() {\n${pick('s', 'x', 't.g')} = this;\n${early}\n${maybe('this.f = { f: {} };')}\n}`;
  const made = pick(
    code`class {\n${pick('', 'f;', 'f = {};')}\n${constructor}\n}`,
    code`class extends class {\n${constructor}\n} {\n${pick('f;', 'f = {};')}\n}`,
  );
  return code`try {\nnew (${made})();\n} catch {}\n${USE}`;
}

function plot(spoil: Code): Code {
  return weighted(
    [6, code`${SECURE}\n${spoil}\n${USE}`],
    [5, code`if (${present}) {\n${spoil}\n${USE}\n}`],
    [5, code`${spoil}\n${SECURE}\n${USE}`],
    [4, code`${IT} = null;\n${SECURE}\n${USE}`],
    [2, halfBuilt()],
    [1, code`ok = ${present};\n${spoil}\nif (ok) {\n${USE}\n}`],
    [1, code`${SECURE}\nfor (let i = 0; i < 2; i++) {\n${USE}\n${spoil}\n}`],
    [1, code`${SECURE}\ntry {\n${spoil}\n} ${pick('catch', 'finally')} {\n${USE}\n}`],
    [1, code`${SECURE}\n${USE}\n${spoil}`],
  );
}

/** Each name that a detour may mention exists at both levels, so that it can be prepared at either. */
const state = code`let s = ${holder}, t = { g: s }, u = {}, key = 'f';\nvar x = s, y = s, w = {}, a = s, b = Boolean, ok = true, v;`;
const locals = code`let x = ${pick('s', 's', 's', 'a ?? s', holder, holder)}, y = ${pick('x', 's', '{}', 'a ?? x')}, w = {}, ok = !!a, v;`;

const acts = fc.tuple(
  ...[detoured('secure', securing, 7), detoured('spoil', spoiling, 1), detoured('use', using, 7)].map((act) =>
    fc.tuple(act, fc.boolean()),
  ),
);

type Act = readonly [detour: Detour, isOutside: boolean];

function assemble(outline: string, chosen: readonly Act[]): string {
  const prepared = (outside: boolean): string =>
    chosen.flatMap(([{ prepare }, isOutside]) => (isOutside === outside ? [prepare] : [])).join('\n');
  const parts = [...chosen.map(([{ trigger }]) => trigger), prepared(true), prepared(false)];
  return outline.replace(/@(\d)/g, (_, index: string) => parts[Number(index)] ?? '');
}

function duel(keyword: keyof typeof PAUSES): Code {
  const spoil = weighted(
    [keyword === 'function' ? 8 : 2, SPOIL],
    [1, pick(...PAUSES[keyword])],
    [1, code`${SPOIL}\n${pick(...PAUSES[keyword])}`],
  );
  const one = code`${keyword} one(a, b) {\nMath.random();\n${locals}\n${INSIDE}\n${plot(spoil)}\n}`;
  const two = code`function two(a) {\n${pick(`${IT} = null;`, `${IT} = null;`, `${IT} = {};`, emptying)}\n}`;
  return fc
    .tuple(code`${state}\n${OUTSIDE}\n${one}\n${two}`, acts, subject)
    .map(([outline, chosen, it]) => assemble(outline, chosen).replaceAll(IT, it));
}

/** The contents of a module with functions `one` and `two`. */
export const duels: Code = weighted([4, duel('function')], [1, duel('async function')], [1, duel('function*')]);
