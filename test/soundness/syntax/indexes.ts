/** An index, a test of it and a use, each of which may be off by one, with something in between that moves either end. */
import { BURN, type Code, code, maybe, pick, weighted } from './grammar.ts';

const filled = weighted(
  [8, 'Math.random() < 0.3 ? [] : Math.random() < 0.5 ? [{}] : [{}, {}, {}].slice()'],
  [2, '[{}, {}]'],
  [1, pick('[{}, , {}]', 'new Array(2)', 'shared')],
);
const count = weighted([6, 'list.length'], [2, 'size'], [1, 'other.length']);
const shifted = (number: Code | string): Code =>
  code`${number}${weighted([6, ''], [2, ' - 1'], [1, ' + 1'], [1, ' - 2'])}`;
const low = weighted([6, '0'], [2, '1'], [1, pick('-1', '0.5', 'a', "'0'", 'NaN')]);

const belowEnd = weighted(
  [6, code`${shifted('i')} < ${shifted(count)}`],
  [1, code`${shifted(count)} > i`],
  [1, code`i ${pick('<=', '!==', '!=')} ${shifted(count)}`],
  [1, code`!(i ${pick('>=', '>')} ${shifted(count)})`],
);
const aboveStart = pick('i >= 0', 'i >= 0', 'i > 0', 'i > -1', 'i >= -1', 'i', '!(i < 0)', 'i !== -1');
const nonEmpty = pick(count, code`${count} ${pick('>', '>=', '!==', '===', '<')} ${pick('0', '1', '2')}`);

const disturbance = pick(
  code`${pick('list', 'other', 'shared')}.${pick('pop()', 'shift()', 'splice(0, 1)', 'push({})', 'length = 0', 'length = 4')};`,
  pick('i++;', 'i--;', 'i += 0.5;', 'i = a;', 'size++;', 'list = other;', 'delete list[0];', 'list[5] = {};'),
  pick('shrink(list);', 'shrink(other);', 'b?.();'),
);
const between = weighted([3, ''], [2, disturbance], [1, code`if (Math.random() < 0.5) ${disturbance}`]);
const turn = code`{\n${BURN}\n${between}\nlist[${shifted('i')}].f;\n${between}\n}`;
const end = pick(
  'list.pop()',
  'list.shift()',
  'list[0]',
  'list[1]',
  code`list[${shifted(count)}]`,
  'list[list.length - 1]',
);

const walk = weighted(
  [5, code`for (i = ${low}; ${belowEnd}; ${pick('i++', 'i++', '++i', 'i += 2', 'i--')}) ${turn}`],
  [4, code`for (i = ${shifted(count)}; ${aboveStart}; ${pick('i--', 'i--', 'i -= 2', 'i++')}) ${turn}`],
  [1, code`i = ${shifted(count)};\nwhile (${pick('i--', '--i', 'i-- > 0', '--i >= 0')}) ${turn}`],
  [1, code`i = ${low};\ndo ${turn} while (++i < ${shifted(count)});`],
  [2, code`i = ${pick(low, 'a', 'a | 0', shifted(count))};\nif (${aboveStart} && ${belowEnd}) ${turn}`],
  [4, code`${pick('if', 'while')} (${nonEmpty}) {\n${BURN}\n${between}\n${end}.f;\n${maybe(code`${end}.g;`)}\n}`],
);

const walker = (name: string): Code => code`function ${name}(a, b) {
${BURN}
let list = ${filled};
const other = ${pick('list', '[{}]', 'shared')};
let i = 0, size = list.length;
${walk}
}`;

export const indexes: Code = code`const shared = [{}, {}];
function shrink(a) {
a.pop();
}
${walker('one')}
${walker('two')}`;
