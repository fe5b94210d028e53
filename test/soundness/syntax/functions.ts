import fc from 'fast-check';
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
  maybe,
  operand,
  path,
  pick,
  type Scope,
  variable,
  weighted,
  when,
} from './grammar.ts';

/** Needs a scope with depth left. */
export function arrow(scope: Scope, parameters: Code | string = pick('', '', 'a', 'y')): Code {
  return code`(${parameters}) => ${closureBody(enter(deeper(scope)))}`;
}

function closure(scope: Scope): Code {
  const ordinary = code`function ${maybe('v')}(${maybe('a')}) ${closureBody(enter(deeper(scope), { self: 'this' }))}`;
  return weighted([3, arrow(scope)], [1, ordinary]);
}

export const closures: Feature = {
  values: (scope) => when(scope.depth > 0, () => [[8, closure(scope)]]),
  calls: (scope) => [
    [6, code`${pick('v', 'v', 'v', 't', path(scope))}${pick('', '?.', '?.')}(${args(scope)})`],
    ...when(scope.depth > 0, () => [
      [1, code`(${closure(scope)})(${args(scope)})`],
      [2, code`${pick('p', 'q', 'b')}(${pick('x, ', '')}${closure(scope)})`],
    ]),
  ],
  actions: (scope) =>
    when(scope.depth > 0, () => [[12, code`${pick('v', 'v', 't', path(scope))} = ${closure(scope)};`]]),
  compounds: (scope) => {
    const inner = closureBody(enter(scope, { self: 'none' }));
    return [
      [2, code`{\n${maybe('v();')}\nfunction v(${maybe('a')}) ${inner}\n}`],
      [
        2,
        code`for (let y = x, i = 0; i < 2; i++, y = ${pick('null', 'y.f', 'a')}) {\n${maybe('v?.();')}\nv = () => ${closureBody(enter(scope))};\n}`,
      ],
    ];
  },
};

const calleeIn = ({ helpers }: Scope): Code => pick(...helpers, ...helpers, ...helpers, 'b', 'v');

export const invocations: Feature = {
  values: (scope) => [
    [2, pick('p', 'q')],
    [2, code`${calleeIn(scope)}.bind(${atom}${maybe(code`, ${operand(scope)}`)})`],
    ...when(scope.kind !== 'module', () => [[2, pick('arguments[0]', 'arguments[1]', 'arguments')]]),
  ],
  calls: (scope) =>
    when(scope.helpers.length > 0, () => [
      [3, code`${calleeIn(scope)}.call(${atom}, ${args(scope)})`],
      [2, code`${calleeIn(scope)}.apply(${atom}, ${pick(code`[${args(scope)}]`, variable)})`],
      [1, code`${calleeIn(scope)}.bind(${atom}, ${args(scope)})(${args(scope)})`],
      [1, code`Reflect.apply(${calleeIn(scope)}, ${atom}, [${args(scope)}])`],
      [2, code`${variable}.${field}(${args(scope)})`],
      [1, fc.tuple(calleeIn(scope), atom).map(([tag, part]) => `${tag}\`\${${part}}\``)],
    ]),
  actions: (scope) => [
    [2, code`${calleeIn(scope)}(...${variable}${maybe(code`, ${atom}`)});`],
    [1, code`${calleeIn(scope)}(...[${pick('', atom)}], ${atom});`],
    [1, code`${pick('p', 'q')} = ${pick('p', 'q', 'one', variable)};`],
    ...when(scope.kind !== 'module', () => [
      [2, code`arguments[${pick('0', '1')}] = ${atom};`],
      [1, code`${calleeIn(scope)}.apply(${atom}, arguments);`],
      [1, code`if (arguments.length > ${pick('0', '1')}) ${pick('a', 'b')}.f;`],
    ]),
  ],
};
