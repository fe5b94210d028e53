import { arrow } from './functions.ts';
import {
  args,
  atom,
  closureBody,
  type Code,
  code,
  deeper,
  enter,
  type Feature,
  field,
  fresh,
  loopBody,
  maybe,
  operand,
  path,
  pick,
  type Scope,
  value,
  variable,
  when,
} from './grammar.ts';

const key = pick("'f'", "'g'", 'b', 'v', "ok ? 'f' : 'g'");
const fallback = maybe(code` = ${atom}`);

function literalWithCode(scope: Scope): Code {
  const inner = closureBody(enter(deeper(scope), { self: 'this' }));
  const member = pick(
    code`m(a) ${inner}`,
    code`get ${field}() ${inner}`,
    code`set ${field}(a) ${inner}`,
    code`${pick('toString', 'valueOf')}() ${inner}`,
  );
  return code`{\n${field}: ${atom},\n${member},\n}`;
}

const pattern = pick(
  code`{ ${field}: ${variable}${fallback} }`,
  code`{ f: ${variable}${fallback}, g: ${variable}${fallback} }`,
  code`{ f: { g: ${variable} }${fallback} }`,
  code`{ ${field}: ${variable}, ...${variable} }`,
);

export const objects: Feature = {
  paths: () => [[3, code`${variable}[${key}]`]],
  values: (scope) => [
    [3, code`{ ${maybe('f: {}, ')}...${operand(scope)}${maybe(code`, ${field}: ${atom}`)} }`],
    [2, code`{ f: {}, [${key}]: ${atom} }`],
    [1, code`{ __proto__: ${atom} }`],
    [1, code`Object.create(${atom})`],
    [1, code`Object.${pick('freeze', 'seal', 'preventExtensions')}(${pick(fresh, variable)})`],
    ...when(scope.depth > 0, () => [[5, literalWithCode(scope)]]),
  ],
  calls: (scope) => [
    [2, code`Object.assign(${variable}, ${atom})`],
    [1, code`${variable}.m(${args(scope)})`],
    [1, code`Reflect.${pick('set', 'deleteProperty')}(${variable}, ${key}, ${atom})`],
    [1, code`Object.defineProperty(${variable}, ${key}, { value: ${atom} })`],
  ],
  conditions: () => [[1, code`Object.hasOwn(${variable}, ${key})`]],
  actions: (scope) => [
    [5, code`delete ${path(scope)}${pick('.f', '.g', code`[${key}]`)};`],
    [5, code`(${pattern} = ${variable});`],
    [2, code`var { ${field}: v${fallback} } = ${variable};`],
    [1, code`${variable}.${field}${pick('++', ' += 1')};`],
    [1, code`${pick("'' + ", '+', 'void ')}${variable};`],
    [1, code`Object.setPrototypeOf(${variable}, ${atom});`],
  ],
};

const list = pick('list', 'list', 'list', variable);
const map = pick('map', 'map', 'map', variable);
const index = pick('0', '0', '1', 'b');

export const collections: Feature = {
  declarations: () =>
    code`let list = [${pick('', '{}', '{ f: {} }, {}', 's')}];\nconst map = new Map(${maybe("[['f', { f: {} }]]")});`,
  paths: () => [[8, code`${list}[${index}]`]],
  values: (scope) => [
    [4, code`[${args(scope)}]`],
    [2, pick('list', 'map', 'new Map()', 'new Array(1)', '[, {}]')],
    [2, code`${list}.${pick('slice()', 'concat(x)', 'at(-1)', 'flat()', 'filter(Boolean)')}`],
    [1, code`${pick('Array.from', 'Object.values')}(${pick(list, 'map.values()')})`],
  ],
  calls: (scope) => [
    [3, code`${list}.${pick('push', 'unshift', 'fill')}(${operand(scope)})`],
    [3, code`${list}.${pick('pop()', 'shift()', 'reverse()', 'splice(0, 1)')}`],
    [3, code`${map}.set(${key}, ${operand(scope)})`],
    [3, code`${map}.${pick('get', 'get', 'delete', 'clear')}(${key})`],
    [1, code`${list}.${pick('forEach', 'map')}(${pick('p', 'q', 'b')})`],
    ...when(scope.depth > 0, () => [
      [
        4,
        code`${list}.${pick('forEach', 'map', 'filter', 'find', 'some', 'reduce', 'sort', 'flatMap')}(${arrow(scope, pick('y', 'y, a'))})`,
      ],
      [1, code`${map}.forEach(${arrow(scope, 'y')})`],
    ]),
  ],
  conditions: () => [[2, pick(code`${list}.length`, code`${map}.has(${key})`, code`Array.isArray(${variable})`)]],
  actions: (scope) => [
    [2, code`[${variable}${fallback}, ${maybe('...')}${variable}] = ${list};`],
    [1, code`[${variable}, ${variable}] = [${atom}, ${atom}];`],
    [1, code`${variable} = [...${list}];`],
    [1, code`list = ${value(scope)};`],
    [1, code`${list}.length = ${pick('0', '1', '2')};`],
  ],
  compounds: (scope) => {
    const turn = loopBody(scope);
    const between = closureBody(enter(scope)).map((text) => `(() => ${text})();`);
    return [
      [3, code`for (${maybe('let ')}y of ${pick('list', 'x', 'a', 's')}) {\ny.f;\n${turn}\n}`],
      [1, code`for (y of map.values()) {\ny.f;\n${turn}\n}`],
      [2, code`for (let i = 0; i < list.length; i++) {\n${turn}\nlist[i].f;\n}`],
      [2, code`if (map.has('f')) {\n${maybe(turn.map((text) => `do ${text} while (false);`))}\nmap.get('f').f;\n}`],
      [2, code`if (list.length > 0) {\n${maybe(between)}\n${pick('list.pop()', 'list[0]')}.f;\n}`],
    ];
  },
};
