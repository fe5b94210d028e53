/** The first steps of a constructor, or of a function with closures, in any order: who sees what before it is ready? */
import { BURN, type Code, code, lines, maybe, nothing, pick, weighted } from './grammar.ts';

const either = 'Math.random() < 0.5';
const given = pick('a', '{}', nothing, code`${either} ? {} : ${nothing}`);

const handOut = (what: Code | string): Code =>
  pick(
    code`kept.push(${what});`,
    code`b?.(${what});`,
    code`[0].forEach(${what});`,
    code`this.g = ${what};`,
    code`(${what})();`,
    code`y = ${what};`,
  );
const seesThis = pick(
  '() => this',
  '() => this.f.f',
  '() => this.m()',
  '() => kept.push(this.g)',
  '() => use(this)',
  '() => {}',
  'this.m.bind(this)',
);
const building = weighted(
  [5, code`this.f = ${pick('a', 'a', '{}')};`],
  [3, pick('a.g;', 'if (!a) throw 0;', 'if (a === null) throw 0;', 'try {\na.g;\n} catch {}', 'if (!a) return;')],
  [4, handOut(seesThis)],
  [2, pick('this.g = this;', 'kept.push(this);', 'this.m();', 'this.n();', 'y?.();', 'this.h = 1;', 'this.f.g;')],
);
const method = pick('this.f.f;', 'kept.push(this);', 'use(this);', 'use(this.g);', '');

export const births: Code = code`const kept = [];
function use(a) {
${BURN}
if (a && typeof a === 'object') a.f.g;
}
class Base {
constructor(a, b) {
${BURN}
let y;
${lines(building, 2, 4)}
}
m() {
${BURN}
${method}
}
async n() {
${BURN}
${maybe('await 0;')}
try {
${method}
} catch {}
}
${weighted([3, ''], [1, 'set h(a) {\nkept.push(this);\n}'])}
}
class Heir extends Base {
${pick('', 'f;', 'f = {};')}
}
function one(a, b) {
${BURN}
try {
use(new ${pick('Base', 'Base', 'Heir')}(${given}, b));
} catch {}
for (const x of
kept.slice()) use(typeof x === 'function' ? x() : x);
}
function two(a, b) {
${BURN}
one(${given});
}`;

const reader = pick('() => x.f', 'show', '() => show()', 'hoisted');
const step = weighted(
  [4, code`x = ${given};`],
  [
    3,
    pick(
      'x ??= {};',
      'if (!x) return;',
      'if (x === null) return;',
      'if (!holds(x)) return;',
      'x.g;',
      'x = same(x) || {};',
    ),
  ],
  [4, pick(code`kept.push(${reader});`, code`y = ${reader};`, code`(${reader})();`)],
  [2, pick('y?.();', 'kept.forEach((v) => v());', 'clear();', 'kept.push(clear);')],
);
const compound = weighted(
  [6, step],
  [2, code`if (${either}) {\n${step}\n} else {\n${step}\n}`],
  [1, code`try {\nif (${either}) throw 0;\n${step}\n} catch {}`],
  [1, code`while (${either}) {\n${BURN}\n${step}\n${step}\n}`],
);

export const captures: Code = code`const kept = [];
const same = (a) => ${pick('a', code`${either} ? a : null`)};
const holds = (a) => ${pick('!!a', "typeof a === 'object'", 'a != null', '!a')};
function one(a, b) {
${BURN}
${pick('let', 'var')} x${maybe(code` = ${given}`)}, y;
const show = () => x.g;
function hoisted() {
${BURN}
return x.f.g;
}
function clear() {
${pick('x = null;', 'x = {};', '')}
}
${lines(compound, 2, 4)}
}
function two() {
${BURN}
kept.forEach((v) => v());
}`;
