/** A regular expression, a search with it and a use of what was found, with something in between that may spoil it. */
import { BURN, type Code, code, maybe, pick, weighted } from './grammar.ts';

const source = pick(
  ...'(a) (a)?b (a)|b (a*) ^(a*)(b)? (?<f>a) (?<f>a)? (?:(a)|b)+ (?!(a)) a*$ ^a*$ (a)(b) , ,*'.split(' '),
);
const flags = weighted([5, ''], [2, 'g'], [1, 'y']);
const regexp = weighted([6, code`/${source}/${flags}`], [1, code`new RegExp('${source}', '${flags}')`]);
const text = "['', 'a', 'b', 'ab', 'a,b'][Math.floor(Math.random() * 5)] + ''";
const subject = weighted([6, 'text'], [1, 'other']);
const pattern = weighted([6, 're'], [2, 'shared'], [1, regexp]);

const disturbance = pick(
  code`${pick('re', 'shared')}.${pick('lastIndex = 3', "compile('(b)?c')", "test('ba')", 'exec = () => null')};`,
  pick("text = 'c';", code`re = ${regexp};`, 'b?.();'),
);
const between = weighted([3, ''], [2, disturbance]);
const search = pick(code`${pattern}.exec(${subject})`, code`${subject}.match(${pattern})`);
const part = pick('[0]', '[1]', '[1]', '[2]', '.index', '.input', '.groups', '.groups?.f');
const separator = pick(pattern, "','", "''", 'other');

const use = weighted(
  [5, code`const m = ${search};\n${weighted([5, ''], [1, 'm?.pop();'])}\nif (m) m${part}.g;`],
  [3, code`${search}.g;`],
  [4, code`if (${pattern}.test(${subject})) {\n${between}\n${search}.g;\n}`],
  [1, code`for (const m of\n${subject}.matchAll(/${source}/g)) m${part}.g;`],
  [2, code`${subject}.replace(${separator}, (m, x, y, v) => ${pick('m', 'x', 'y', 'v')}.g);`],
  [3, code`${subject}.split(${separator}${maybe(pick(', 0', ', 1'))})[${pick('0', '0', '1')}].g;`],
  [1, code`${subject}.split(${separator}).forEach((x) => x.g);`],
);

const searcher = (name: string): Code => code`function ${name}(a, b) {
${BURN}
let text = ${text}, re = ${regexp};
const other = ${text};
${between}
${use}
}`;

export const patterns: Code = code`const shared = ${regexp};\n${searcher('one')}\n${searcher('two')}`;
