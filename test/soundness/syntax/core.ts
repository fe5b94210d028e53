/** What every program has: variables, fields, tests, branches and calls. */
import {
  action,
  args,
  atom,
  block,
  call,
  code,
  condition,
  FAVOURITE,
  type Feature,
  field,
  fresh,
  nothing,
  operand,
  path,
  pick,
  type Row,
  sometimes,
  value,
  variable,
  weighted,
  when,
} from './grammar.ts';

const constant = pick('0', '1', "''", "'f'", "'g'", 'true', 'false');
const equality = pick('===', '!==', '==', '!=');
const type = pick("'object'", "'undefined'", "'function'", "'string'", "'number'");

export const core: Feature = {
  paths: ({ self }) => [
    [6, variable],
    [14, FAVOURITE],
    [7, code`${variable}.${field}`],
    [1, code`${variable}.${field}.${field}`],
    ...when(self !== 'none', () => [[14, code`this.${field}`]]),
    ...when(self === 'private', () => [[5, 'this.#p']]),
  ],
  values: (scope) => [
    [6, nothing],
    [5, fresh],
    [8, path(scope)],
    [1, constant],
    [3, call(scope)],
    [3, code`{ f: ${operand(scope)}, g: ${atom} }`],
    [3, code`(${path(scope)} ${pick('&&', '||', '??')} ${operand(scope)})`],
    [2, code`(${condition(scope)} ? ${operand(scope)} : ${operand(scope)})`],
    [1, code`${path(scope)}?.${field}${pick('', '.f', '?.f')}`],
    [1, code`(${path(scope)} = ${operand(scope)})`],
    ...when(scope.self !== 'none', () => [[2, 'this']]),
  ],
  calls: (scope) => [
    ...scope.helpers.map((name): Row => [4, code`${name}(${args(scope)})`]),
    [1, sometimes(code`${pick('p', 'q', 'one', 'two')}(${args(scope)})`)],
    [1, pick(code`b(${args(scope)})`, code`(typeof b === 'function' ? b(${args(scope)}) : ${atom})`)],
  ],
  conditions: (scope) => {
    const simple = weighted(
      [3, pick('ok', '!ok')],
      [3, 'Math.random() < 0.5'],
      [5, code`${pick('', '!')}${path(scope)}`],
      [4, code`${path(scope)} ${equality} ${nothing}`],
      [2, code`typeof ${path(scope)} ${equality} ${type}`],
      [2, code`${path(scope)} ${equality} ${path(scope)}`],
      [2, code`${path(scope)} ${pick(equality, '<', '>=')} ${constant}`],
      [1, code`${variable}?.${field} ${equality} ${pick(nothing, constant, variable)}`],
      [1, code`'${field}' in ${variable}`],
      [1, code`${path(scope)} instanceof Object`],
      [1, call(scope)],
    );
    return [
      [4, simple],
      [1, code`${pick('', '!')}(${simple} ${pick('&&', '||')} ${simple})`],
    ];
  },
  actions: (scope) => [
    [6, code`${path(scope)} = ${nothing};`],
    [5, code`${FAVOURITE} = ${pick(nothing, fresh)};`],
    [10, code`${path(scope)} = ${value(scope)};`],
    [3, code`${variable} = ${variable};`],
    [3 + 3 * scope.helpers.length, code`${call(scope)};`],
    [3, code`${path(scope)}.${field};`],
    [2, code`ok = ${pick('true', 'false', '!ok', condition(scope))};`],
    [2, code`${variable}${pick('', '.f', '.g')} ${pick('??=', '||=', '&&=')} ${value(scope)};`],
    [1, code`var v${pick('', code` = ${value(scope)}`)};`],
    ...when(scope.kind !== 'module', () => [[2, code`if (${condition(scope)}) return ${operand(scope)};`]]),
  ],
  compounds: (scope) => [
    [3, code`if (${condition(scope)}) ${block(scope)}`],
    [3, code`if (${condition(scope)}) ${block(scope)} else ${block(scope)}`],
    [1, code`{\nlet y = ${pick(fresh, 'x', 'null')};\n${block(scope)}\n}`],
    [1, code`try {\n${action(scope)}\n} catch {}`],
  ],
};
