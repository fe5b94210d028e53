/**
 * Ways to run some code indirectly, later, or not at all. To add one, add a row: what prepares it, and what sets it off.
 * `CODE` is where the code goes, and `NAME` is a name of the row's own. Detours nest, and nothing in them recurs.
 */
import fc from 'fast-check';
import { code, type Code, pick } from './grammar.ts';

export interface Detour {
  readonly prepare: string;
  readonly trigger: string;
}

const row = (prepare: Code | string, ...triggers: (Code | string)[]): fc.Arbitrary<Detour> =>
  fc.record({ prepare: pick(prepare), trigger: pick(...triggers) });

const BODY = '{\nCODE\n}';
const chance = pick('Math.random() < 0.5', 'ok', '!ok', 'a', 'x === s', 'x !== y');
const leave = pick(
  'throw 0;',
  'JSON.parse("");',
  'a.f.f;',
  'b();',
  'undeclared;',
  'new Array(-1);',
  '1n + a;',
  "'f' in a;",
);

const control = [
  row(
    '',
    code`if (${chance}) ${BODY}`,
    code`switch (${chance}) {\ncase false:\n${pick('', 'break;')}\ndefault: ${BODY}\n}`,
  ),
  row(
    '',
    code`for (const NAME ${pick('of []', 'of [1]', 'in a', 'in s')}) ${BODY}`,
    `while (Math.random() < 0.5) ${BODY}`,
  ),
  row('', code`NAME: ${pick('{', 'for (let i = 0; i < 2; i++) {')}\nif (${chance}) break NAME;\nCODE\n}`),
  row(
    '',
    code`try {\n${leave}\nCODE\n} catch {}`,
    code`try {\nCODE\n${leave}\n} catch {}`,
    code`try {\n${leave}\n} catch ${BODY}`,
  ),
  row(
    '',
    code`NAME: try {\nif (${chance}) break NAME;\n} finally ${BODY}`,
    code`try {\ntry {\n${leave}\n} finally ${BODY}\n} catch {}`,
  ),
];

const callable = pick(`function NAME() ${BODY}`, `const NAME = () => ${BODY};`, `var NAME = function () ${BODY};`);

const calls = [
  row(
    callable,
    'NAME();',
    'NAME?.();',
    code`${chance} ${pick('&&', '||', '??')} NAME();`,
    code`(${chance} ? NAME : Boolean)();`,
  ),
  row(
    callable,
    'NAME.call(null);',
    'NAME.apply(s, []);',
    'NAME.bind(null)();',
    'Reflect.apply(NAME, s, []);',
    'NAME``;',
    'NAME.call.call(NAME);',
  ),
  row(
    callable,
    '((f) => f())(NAME);',
    '((...all) => all[0]())(NAME);',
    '(function () {\narguments[0]();\n})(NAME);',
    code`((f = NAME()) => f)(${pick('', 'a', 'null')});`,
  ),
  row(
    callable,
    'b(NAME);',
    'b({ f: NAME });',
    'a?.f?.[NAME()];',
    '({ f: NAME }).f();',
    '({ g: v = NAME() } = s);',
    'new Promise(NAME);',
  ),
  row(
    callable,
    code`${pick('[]', '[1]', '[1, 2]', '[,]')}.${pick('forEach', 'map', 'some', 'find', 'reduce', 'sort', 'flatMap')}(NAME);`,
  ),
  row(
    callable,
    'new Map([[1, 2]]).forEach(NAME);',
    'new Set().forEach(NAME);',
    'Array.from([1], NAME);',
    "'f'.replace(/f/, NAME);",
    'JSON.stringify(1, NAME);',
    "JSON.parse('1', NAME);",
  ),
  row(callable, 'Promise.resolve().then(NAME);', code`(async () => {\n${pick('', 'await 0;')}\nNAME();\n})();`),
  row(
    code`const NAME = [${pick('', 'Boolean')}];\nNAME.push(() => ${BODY});`,
    'NAME[0]();',
    'NAME.pop()?.();',
    'NAME.forEach((f) => f());',
    'for (const f of NAME) f();',
  ),
  row(`const NAME = new Map();\nNAME.set('f', () => ${BODY});`, "NAME.get('f')();", 'for (const [, f] of NAME) f();'),
  row(code`let NAME = () => {};\nif (${chance}) NAME = () => ${BODY};`, 'NAME();'),
  row('function NAME(n) {\nif (n > 0) return NAME(n - 1);\nCODE\n}', 'NAME(2);'),
  row('function NAME(n) {\nif (n === 0) return;\nNAME(n - 1);\nCODE\n}', code`NAME(${pick('0', '1', '2')});`),
];

function holding(member: Code | string): Code {
  return pick(
    code`const NAME = {\n${member},\n};`,
    code`const NAME = new (class {\n${member}\n})();`,
    code`class NAME {\nstatic ${member}\n}`,
    code`const NAME = Object.create({\n${member},\n});`,
  );
}

const implicit = [
  row(holding(`m() ${BODY}`), 'NAME.m();', "NAME[ok ? 'm' : 'n']?.();", 'b(NAME);'),
  row(
    pick(
      holding(`get f() ${BODY}`),
      `const NAME = Object.defineProperty({}, 'f', {\nenumerable: true,\nget() ${BODY},\n});`,
    ),
    'NAME.f;',
    "NAME[ok ? 'f' : 'g'];",
    '({ f: v } = NAME);',
    '({ ...NAME });',
    '({ ...v } = NAME);',
    code`${pick('Object.values', 'Object.entries', 'JSON.stringify')}(NAME);`,
    'Object.assign({}, NAME);',
    "Reflect.get(NAME, 'f');",
  ),
  row(
    holding(`set f(value) ${BODY}`),
    'NAME.f = 1;',
    'NAME.f ??= 1;',
    'NAME.f++;',
    '[NAME.f] = [1];',
    'Object.assign(NAME, { f: 1 });',
    "Reflect.set(NAME, 'f', 1);",
  ),
  row(
    holding(code`${pick('toString', 'valueOf', '[Symbol.toPrimitive]')}() ${BODY}`),
    "'' + NAME;",
    '`${NAME}`;',
    '+NAME;',
    'NAME < 1;',
    'NAME == 1;',
    's[NAME];',
    'NAME in s;',
    '({ [NAME]: 1 });',
    '[NAME].join();',
    code`${pick('String', 'Number', 'Math.abs', 'new Error', "'f'.includes")}(NAME);`,
  ),
  row(holding(`toJSON() ${BODY}`), 'JSON.stringify(NAME);', 'JSON.stringify({ f: [NAME] });'),
  row(holding(`[Symbol.hasInstance]() ${BODY}`), 's instanceof NAME;'),
  row(holding(`then() ${BODY}`), 'Promise.resolve(NAME);', '(async () => NAME)();'),
  row(
    pick(
      holding(`*[Symbol.iterator]() ${BODY}`),
      holding(`*[Symbol.iterator]() {\ntry {\nyield 1;\n} finally ${BODY}\n}`),
    ),
    '[...NAME];',
    '[v] = NAME;',
    'for (v of NAME) break;',
    'for (v of NAME);',
    code`${pick('new Set', 'Array.from', 'Promise.all')}(NAME);`,
    'Boolean(...NAME);',
  ),
];

const construction = [
  row(
    pick(
      `function NAME() ${BODY}`,
      `class NAME {\nconstructor() ${BODY}\n}`,
      `class NAME {\nf = (() => ${BODY})();\n}`,
    ),
    'new NAME();',
    'new (class extends NAME {})();',
    'Reflect.construct(NAME, []);',
    'new (NAME.bind(null))();',
  ),
  row('class NAME {\nconstructor() {\nthis.m();\n}\nm() {}\n}', `new (class extends NAME {\nm() ${BODY}\n})();`),
  row(`class NAME {\nm() ${BODY}\n}`, code`new (class extends NAME {\nm() {\n${pick('', 'super.m();')}\n}\n})().m();`),
  row(
    `function NAME() {}\nNAME.prototype.m = function () ${BODY};`,
    'new NAME().m();',
    'NAME.prototype.m.call(new NAME());',
  ),
  row('', `(class {\nstatic ${BODY}\n});`),
  row(
    code`const NAME = (function* () {\n${pick('', 'yield;')}\nCODE\n})();`,
    'NAME.next();',
    'NAME.next();\nNAME.next();',
    '[...NAME];',
    'b(NAME);',
  ),
  row(
    `const NAME = (function* () {\ntry {\nyield;\n} finally ${BODY}\n})();\nNAME.next();`,
    'NAME.return();',
    'NAME.next();',
  ),
  row(code`${pick('function*', 'async function', 'async function*')} NAME() ${BODY}`, 'NAME();', 'NAME().next?.();'),
];

const anyDetour = fc.oneof(fc.oneof(...control), fc.oneof(...calls), fc.oneof(...implicit), fc.oneof(...construction));

function through(inner: Detour, outer: Detour, name: string, isHoisted: boolean): Detour {
  const inside = isHoisted ? inner.trigger : `${inner.prepare}\n${inner.trigger}`;
  const fill = (text: string): string => text.replaceAll('NAME', name).replace('CODE', () => inside);
  return { prepare: `${isHoisted ? inner.prepare : ''}\n${fill(outer.prepare)}`, trigger: fill(outer.trigger) };
}

/** The code behind up to two detours, whose names begin with `name`. `directness` weighs having none, against 4. */
export function detoured(name: string, text: Code, directness: number): fc.Arbitrary<Detour> {
  const layer = fc.tuple(anyDetour, fc.boolean());
  const layers = fc.oneof(
    { withCrossShrink: true },
    { weight: directness, arbitrary: fc.constant([]) },
    { weight: 3, arbitrary: fc.tuple(layer) },
    { weight: 1, arbitrary: fc.array(layer, { minLength: 1, maxLength: 2 }) },
  );
  return fc.tuple(text, layers).map(([trigger, chosen]) => {
    let detour = { prepare: '', trigger };
    for (const [i, [outer, isHoisted]] of chosen.entries()) detour = through(detour, outer, name + i, isHoisted);
    return detour;
  });
}
