import { arrow } from './functions.ts';
import {
  args,
  body,
  call,
  code,
  enter,
  type Feature,
  loopBody,
  maybe,
  operand,
  path,
  pick,
  variable,
  when,
} from './grammar.ts';

export const generators: Feature = {
  exports: ['walk'],
  declarations: (scope) => code`function* walk(a, b) ${body(enter(scope, { kind: 'generator' }), maybe('yield x;'))}`,
  calls: (scope) => [
    [2, code`walk(${args(scope)}).next()`],
    [5, code`${pick('t', 't', 'v')}?.${pick('next', 'next', 'next', 'return', 'throw')}(${args(scope)})`],
    ...when(scope.kind === 'generator', () => [[14, code`(yield ${operand(scope)})`]]),
  ],
  values: () => [[2, 't.next().value']],
  actions: (scope) => [
    [6, code`${pick('t', 't', 'v')} = walk(${args(scope)});`],
    [2, code`[${variable}] = ${pick('t', 'v', 'b')};`],
    ...when(scope.kind === 'generator', () => [[2, code`yield* ${variable};`]]),
  ],
  compounds: (scope) => [
    [3, code`for (y of walk(${pick('', 'x', 'a', 's')})) ${loopBody(scope)}`],
    [2, code`for (y of ${pick('t', 'b')}) ${loopBody(scope)}`],
  ],
};

export const promises: Feature = {
  exports: ['later'],
  declarations: (scope) => code`async function later(a, b) ${body(enter(scope, { kind: 'async' }), maybe('await 0;'))}`,
  calls: (scope) => [
    [4, code`later(${args(scope)})`],
    ...when(scope.kind === 'async', () => [
      [14, code`(await ${pick('0', path(scope), code`later(${args(scope)})`, 'p(x)')})`],
    ]),
    ...when(scope.depth > 0, () => [
      [
        3,
        code`${pick(code`Promise.resolve(${operand(scope)})`, code`later(${args(scope)})`)}.${pick('then', 'then', 'catch', 'finally')}(${arrow(scope, 'y')})`,
      ],
      [1, code`new Promise(${arrow(scope, 'v')})`],
    ]),
  ],
  actions: (scope) => when(scope.kind === 'async', () => [[4, code`${path(scope)} = await ${call(scope)};`]]),
  compounds: (scope) =>
    when(scope.kind === 'async', () => [
      [2, code`for await (y of [${pick('x', 'a, s', 'later(x)')}]) ${loopBody(scope)}`],
    ]),
};
