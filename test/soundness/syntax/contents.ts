/** Ways to know what a collection holds, each with something between the knowing and the use that may make it untrue. */
import { BURN, type Code, code, lines, maybe, pick, weighted } from './grammar.ts';

const sometimes = (step: Code): Code => weighted([3, ''], [2, step], [1, code`if (Math.random() < 0.5) ${step}`]);

/** Two public functions, and a private one that disturbs. */
function theme(state: Code | string, locals: Code | string, disturbance: Code, use: Code): Code {
  const user = (name: string): Code => code`function ${name}(a, b) {\n${BURN}\n${locals}\n${use}\n}`;
  return code`${state}\nfunction disturb(a, b) {\n${BURN}\n${locals}\n${disturbance}\n}\n${user('one')}\n${user('two')}`;
}

const calls = pick('disturb(a);', 'disturb(a);', 'b?.();');

function tableTheme(): Code {
  const map = weighted([8, 'map'], [1, 'other'], [1, 'state.map']);
  const key = weighted([8, 'key'], [1, "'k'"], [1, 'a'], [1, 'state.key']);
  const change = pick(
    code`${map}.${pick(code`delete(${key})`, 'clear()', code`set(${key}, ${pick('{}', 'null', 'undefined')})`)};`,
    pick(
      "key = 'j';",
      "state.key = 'j';",
      'map = new Map();',
      'state.map = new Map();',
      'other.forEach(() => map.clear());',
    ),
  );
  const between = sometimes(weighted([3, change], [1, calls]));
  const get = code`${between}\n${map}.get(${key}).f;`;
  const use = pick(
    code`if (${map}.has(${key})) {\n${get}\n}`,
    code`if (!${map}.has(${key})) ${pick('return;', code`${map}.set(${key}, {});`)}\n${get}`,
    code`${map}.set(${key}, {});\n${get}`,
    code`if (${map}.get(${key})) {\n${get}\n}`,
    code`for (key of\n${map}.keys()) {\n${BURN}\n${get}\n}`,
  );
  return theme(
    code`let map = new ${pick('Map()', "Map([['k', {}]])")};\nconst other = ${pick('map', 'new Map()')};\nconst state = { map, key: 'k' };`,
    code`let key = ${pick("'k'", 'a', "Math.random() < 0.5 ? 'k' : 'j'", 'NaN', '{}')};`,
    change,
    use,
  );
}

function keyTheme(): Code {
  const table = weighted([5, 'table'], [4, 'state.table'], [1, 'other']);
  const change = pick(
    code`\ndelete ${table}.${pick('k', 'j')};`,
    code`${pick('table', 'state.table')} = { k: {} };`,
    code`${table}.${pick('k', 'i')} = ${pick('{}', 'null')};`,
  );
  const between = sometimes(weighted([3, change], [1, calls]));
  const over = (object: string): Code => {
    const list = code`Object.keys(${weighted([6, object], [1, table])})${weighted([4, ''], [1, pick('.sort()', '.filter(Boolean)', '.map((x) => x + 1)', ".concat('i')")])}`;
    const turn = code`{\n${BURN}\n${between}\n${object}[key].f;\n${between}\n}`;
    return pick(
      code`for (const key in ${object}) ${turn}`,
      code`let key = ${pick("'K'", "'I'")}.toLowerCase();\nif (${maybe('!')}${pick(code`(key in ${table})`, code`Object.hasOwn(${table}, key)`)}) {\n${maybe("key += 'i';")}\n${turn}\n}`,
      code`for (const key of\n${list}) ${turn}`,
      code`${list}.${pick('forEach', 'map', 'filter', 'some', 'sort')}((key) => ${turn});`,
      code`${list}.reduce((${pick('x, key', 'key')}) => ${turn}${maybe(", 'i'")});`,
      code`const all = ${list};\n${sometimes(pick("all.push('i');", 'all.pop();', change))}\nfor (let i = ${pick('0', '0', '-1')}; i ${pick('<', '<', '<=')} all.length; i++) {\nconst key = all[i];\n${turn}\n}`,
    );
  };
  return theme(
    code`let table = { k: {}, j: {} };\nconst other = ${pick('table', '{ i: {} }')};\nconst state = { table };`,
    '',
    change,
    pick(over('table'), over('state.table'), over('other')),
  );
}

function filterTheme(): Code {
  const about = (it: string): Code =>
    pick(
      it,
      `!${it}`,
      `${it} != null`,
      `${it} !== null`,
      `typeof ${it} === 'object'`,
      `${it} instanceof Object`,
      `holds(${it})`,
      `Boolean(${it})`,
    );
  const simple = pick(about('x'), about('x?.f'), 'a', 'true');
  const test = weighted(
    [3, simple],
    [2, code`(${simple}) ${pick('&&', '||', '??')} (${simple})`],
    [1, code`${simple} ? ${simple} : ${simple}`],
  );
  const change = pick('rows[0].f = null;', 'rows.push(null);', 'rows[1] = null;');
  const between = sometimes(weighted([3, change], [1, calls]));
  const predicate = weighted(
    [1, pick('Boolean', 'holds')],
    [4, code`(x) => ${test}`],
    [
      2,
      code`(x) => {\n${BURN}\nif (${test}) return ${pick('true', 'false', simple)};\n${between}\nreturn ${simple};\n}`,
    ],
  );
  const turn = code`{\n${BURN}\n${between}\n${pick('x.f', 'x.f.g')};\n${between}\n}`;
  return theme(
    code`const row = { f: {} }, rows = [row, row, ${pick('null', 'undefined', '{ f: null }', '{}')}];\nconst holds = (x) => ${about('x').filter((text) => !text.includes('holds'))};`,
    '',
    change,
    pick(
      code`rows.filter(${predicate}).forEach((x) => ${turn});`,
      code`for (const x of\nrows.filter(${predicate})) ${turn}`,
      code`const x = rows.find(${predicate});\nif (x) ${turn}`,
    ),
  );
}

function fillingTheme(): Code {
  const list = weighted([6, 'list'], [2, 'state.list'], [1, 'other']);
  const index = pick('i', 'i', 'i + 1', 'i - 1', 'state.i', code`${list}.length${pick('', '', ' - 1', ' + 1')}`);
  const change = pick(
    code`${list}.${pick('pop()', 'length = 0', 'push({})')};`,
    code`\n${list}.length${pick('--', '++')};`,
    pick('list = [];', 'state.list = [];', 'state.i = -1;', 'state.i = 0.5;', 'state.i = state.i + 1;', 'i--;'),
  );
  const between = sometimes(weighted([3, change], [1, calls]));
  const store = code`${between}\n${list}[${index}] = {};`;
  const read = code`${between}\n${list}${weighted([3, code`[${index}]`], [2, pick('.at(-1)', '.at(0)', '.at(-2)', '.pop()')])}.f;`;
  const step = pick(
    store,
    code`for (i = ${pick('0', '0', '1')}; i < ${pick('3', 'list.length && i < 4')}; ${pick('i++', 'i++', 'i += 2')}) {\n${BURN}\n${maybe('if (Math.random() < 0.3) continue;')}\n${store}\n}`,
    code`${list} = new Array(2)${pick('', '.fill({})', '.fill({}, 1)')};`.filter((text) => !text.startsWith('other')),
    code`${list}.push(${pick('{}', '{}', '', '...[]')});\n${read}`,
    code`i = ${list}.${pick('indexOf(item)', 'findIndex(() => Math.random() < 0.5)')};\nif (${pick('i !== -1', 'i >= 0', 'i > -2', 'i')}) {\n${read}\n}`,
    code`if (${index} < ${list}.length) {\n${pick(read, store)}\n}`,
    code`if (${list}.length > ${pick('0', '1')}) {\n${read}\n}`,
  );
  return theme(
    code`const item = {};\nlet list = ${pick('[]', '[item].slice()')};\nconst other = ${pick('list', '[]')};\nconst state = { list, i: 0 };`,
    'let i = 0;',
    change,
    code`${lines(step, 1, 2)}\nfor (const x of\nlist) x.g;`,
  );
}

export const tables: Code = tableTheme();
export const keys: Code = keyTheme();
export const filters: Code = filterTheme();
export const fillings: Code = fillingTheme();
