/** A guard or a store, then something that may undo it, then a use: where a proof is most easily wrong. */
import fc from 'fast-check';
import {
  action,
  call,
  type Code,
  code,
  condition,
  FAVOURITE,
  type Feature,
  field,
  fresh,
  lines,
  nothing,
  path,
  pick,
  type Row,
  type Scope,
  shared,
  statement,
  variable,
  weighted,
} from './grammar.ts';

/** Stands for the one path that a near miss is about. Inner near misses have replaced theirs already. */
export const IT = '§';

export const present = weighted(
  [6, IT],
  [3, `${IT} != null`],
  [1, `${IT} !== null`],
  [1, `${IT} !== undefined`],
  [1, `${IT} !== null && ${IT} !== undefined`],
  [1, `typeof ${IT} === 'object'`],
  [1, `typeof ${IT} !== 'undefined'`],
  [1, `${IT} instanceof Object`],
  [1, code`${IT}?.f${pick('', ' !== undefined', ' !== null', ' === ok', ' != 1')}`],
  [1, code`${IT} ${pick('=== 1', '>= 0', '> 0', '!= 0', '=== y', '== y')}`],
);

function use(scope: Scope): Code {
  return weighted(
    [10, code`${IT}.${field};`],
    [2, code`${IT}.${field} = ${pick(fresh, nothing, call(scope))};`],
    [1, code`y = ${IT};\ny.${field};`],
    [1, code`${IT}.f.${field};`],
    ...scope.helpers.map((name): Row => [1, `${name}(${IT});`]),
  );
}

const shapes = shared((scope) => {
  const disturbance = weighted(
    [4, action(scope)],
    [4, code`${call(scope)};`],
    [4, statement(scope)],
    [1, code`if (${condition(scope)}) ${IT} = ${nothing};`],
    [1, code`${variable}.${field} = ${nothing};`],
  );
  const rest = code`${lines(disturbance, 0, 2)}\n${use(scope)}`;
  const leave = scope.kind === 'module' ? 'throw 0' : pick('return', 'return null', 'throw x');
  return weighted(
    [6, code`${IT} = ${fresh};\n${rest}`],
    [6, code`if (${present}) {\n${rest}\n}`],
    [2, code`if (!(${present})) ${leave};\n${rest}`],
    [2, code`if (!(${present})) ${IT} = ${fresh};\n${rest}`],
    [2, code`ok = ${present};\n${lines(disturbance, 0, 1)}\nif (ok) {\n${rest}\n}`],
    [1, code`${IT} = ${nothing};\nif (ok) ${IT} = ${fresh};\n${lines(disturbance, 0, 1)}\nif (ok) {\n${rest}\n}`],
    [1, code`${IT} = ${nothing};\n${call(scope)};\n${rest}`],
    [1, code`${IT} = ${call(scope)};\n${rest}`],
    [1, code`${IT}.f;\n${rest}`],
    [1, code`${present} && (${call(scope)}, ${IT}.${field});`],
  );
});

function nearMiss(scope: Scope): Code {
  const subject = weighted([3, FAVOURITE], [4, path(scope)], [1, code`${pick('x', 's')}.${field}`]);
  // A place that never holds null is proved without any search.
  const spoiled = weighted(
    [2, shapes(scope)],
    [1, code`if (Math.random() < 0.3) ${IT} = ${nothing};\n${shapes(scope)}`],
  );
  const survived = weighted([2, spoiled], [1, code`try {\n${spoiled}\n} catch {}`]);
  return fc.tuple(subject, survived).map(([it, text]) => text.replaceAll(IT, it));
}

export const nearMisses: Feature = { compounds: (scope) => [[22, nearMiss(scope)]] };
