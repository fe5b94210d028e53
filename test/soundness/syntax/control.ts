import {
  atom,
  BURN,
  block,
  type Code,
  code,
  condition,
  type Feature,
  loopBody,
  maybe,
  operand,
  path,
  pick,
  type Scope,
  statements,
  value,
  variable,
  when,
} from './grammar.ts';

const running = (scope: Scope): Code => pick('Math.random() < 0.6', code`${condition(scope)} && Math.random() < 0.8`);

function loop(scope: Scope): Code {
  const turn = loopBody(scope);
  return pick(
    code`while (${running(scope)}) ${turn}`,
    code`do ${turn} while (${running(scope)});`,
    code`for (let i = 0; i < ${pick('0', '1', '2', '3')}; i++) ${turn}`,
    code`for (${maybe('let ')}y = ${pick('x', 'a', 's')}; ${pick('y', running(scope))}; y = y.f) ${turn}`,
    code`for (${maybe('let ')}y of [${pick('', 'x', 'a, s', 'x, null')}]) ${turn}`,
    code`for (${pick('v', 'const key')} in ${variable}) ${turn}`,
    code`for (;;) {\n${BURN}\nif (Math.random() < 0.3) break;\n${statements({ ...scope, inLoop: true })}\n}`,
  );
}

function switchOn(scope: Scope): Code {
  const label = pick('null', 'undefined', '1', "'f'", "'object'", "'undefined'", 'true', condition(scope));
  const arm = code`\n${statements(scope)}\n${maybe('break;')}\n`;
  const subject = pick(path(scope), code`typeof ${path(scope)}`, 'ok', 'true');
  return code`switch (${subject}) {\ncase ${label}:${arm}${maybe(code`default:${arm}`)}case ${label}:${arm}}`;
}

export const loops: Feature = {
  actions: (scope) => [
    ...when(scope.inLoop, () => [[10, code`if (${condition(scope)}) ${pick('break', 'continue')};`]]),
    ...when(scope.inLabel, () => [[6, code`if (${condition(scope)}) ${pick('break', 'continue')} outer;`]]),
  ],
  compounds: (scope) => [
    [10, loop(scope)],
    [3, switchOn(scope)],
    ...when(!scope.inLabel, () => [[3, code`outer: ${loop({ ...scope, inLabel: true })}`]]),
  ],
};

function handler(scope: Scope): Code {
  return pick(
    code`catch ${block(scope)}`,
    'catch {}',
    code`catch (${pick('error', 'b')}) ${block(scope)}`,
    code`catch (error) {\n${path(scope)} = error;\n${maybe('throw error;')}\n}`,
  );
}

export const exceptions: Feature = {
  actions: (scope) => [
    [5, code`if (${condition(scope)}) throw ${pick(operand(scope), 'new Error()')};`],
    [1, code`throw ${atom};`],
    ...when(scope.kind !== 'module', () => [[2, code`return ${value(scope)};`]]),
  ],
  compounds: (scope) => [
    [8, code`try ${block(scope)} ${handler(scope)}`],
    [5, code`try ${block(scope)} ${maybe(handler(scope))} finally ${block(scope)}`],
    [4, code`try {\n${statements(scope)}\n${path(scope)} = {};\n} ${handler(scope)}\n${path(scope)}.f;`],
  ],
};
