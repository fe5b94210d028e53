/** Whole packages. Each draws on one theme, since a program with everything in it leaves little that can be proved. */
import fc from 'fast-check';
import { type Files, print } from '../print.ts';
import { births, captures } from './beginnings.ts';
import { classes, prototypes } from './classes.ts';
import { exceptions, loops } from './control.ts';
import { core } from './core.ts';
import { duels } from './duels.ts';
import { closures, invocations } from './functions.ts';
import {
  args,
  body,
  type Code,
  code,
  enter,
  FAVOURITE,
  type Feature,
  field,
  fresh,
  locals,
  maybe,
  pick,
  type Scope,
  steps,
  sometimes,
  weighted,
} from './grammar.ts';
import { fillings, filters, keys, tables } from './contents.ts';
import { indexes } from './indexes.ts';
import { nearMisses } from './near-misses.ts';
import { collections, objects } from './objects.ts';
import { patterns } from './patterns.ts';
import { generators, promises } from './suspensions.ts';

const THEMES: readonly (readonly Feature[])[] = [
  [],
  [loops],
  [exceptions],
  [loops, exceptions],
  [closures],
  [closures, loops, exceptions],
  [invocations],
  [closures, invocations],
  [objects],
  [collections],
  [classes],
  [classes, exceptions],
  [classes, objects],
  [prototypes],
  [prototypes, invocations],
  [generators, exceptions],
  [promises, exceptions],
  [loops, exceptions, closures, invocations, objects, collections, classes, generators, promises],
];

const neighbour: Feature = {
  paths: () => [[3, code`${pick('other', 'exports')}.${field}`]],
  calls: (scope) => [[6, sometimes(code`other.${pick('one', 'two')}(${args(scope)})`)]],
};

function moduleScope(theme: readonly Feature[]): Scope {
  return {
    features: [core, nearMisses, ...theme],
    depth: 2,
    kind: 'module',
    self: 'none',
    helpers: ['p', 'q'],
    inLoop: false,
    inLabel: false,
  };
}

const parameters = weighted(
  [12, 'a, b'],
  [2, code`a = ${fresh}, b`],
  [1, 'a, b = a'],
  [1, 'a, ...b'],
  [1, code`{ f: a${maybe(' = {}')} }${maybe(' = {}')}, b`],
);

function functions(scope: Scope): Code {
  const declare = (name: string, changes: Partial<Scope>): Code =>
    code`function ${name}(${parameters}) ${body(enter(scope, changes))}`;
  const p = declare('p', { depth: 0, helpers: [] });
  const q = declare('q', { depth: 1, helpers: ['p'], self: scope.features.includes(invocations) ? 'this' : 'none' });
  return code`${p}\n${q}\n${declare('one', {})}\n${declare('two', { depth: 1 })}`;
}

/** Everything but the imports and exports. */
function contents(scope: Scope): Code {
  const state = code`${pick('let', 'var')} s = ${weighted([4, fresh], [1, 'null'])}, t${pick('', ' = s', code` = ${fresh}`)};`;
  const declared = fc.tuple(...scope.features.flatMap((feature) => feature.declarations?.(scope) ?? []));
  const start = code`try {\nvar a, b, v;\n${locals}\n${steps({ ...scope, depth: 1 })}\n} catch {}`;
  const favourite = weighted([8, 's.f'], [2, 's'], [2, 't'], [3, 'x.f'], [2, 'x'], [2, 'a.f'], [1, 's.f.f']);
  const text = code`${state}\n${declared.map((all) => all.join('\n'))}\n${functions(scope)}\n${weighted([3, ''], [1, start])}`;
  return fc.tuple(text, favourite).map(([all, path]) => all.replaceAll(FAVOURITE, path));
}

function exported({ features }: Scope): fc.Arbitrary<string[]> {
  return fc.subarray(features.flatMap((feature) => feature.exports ?? [])).map((names) => ['one', 'two', ...names]);
}

function commonExports(scope: Scope): Code {
  return pick(
    exported(scope).map((names) => `module.exports = { ${names.join(', ')} };`),
    exported(scope).map((names) => names.map((name) => `exports.${name} = ${name};`).join('\n')),
  );
}

const strictness = maybe("'use strict';");

function single(scope: Scope, inside = contents(scope)): fc.Arbitrary<Files> {
  const names = exported(scope).map((all) => all.join(', '));
  return fc.oneof(
    {
      weight: 3,
      arbitrary: code`${strictness}\n${inside}\n${commonExports(scope)}`.map((text) => ({ 'main.cjs': print(text) })),
    },
    { weight: 1, arbitrary: code`${inside}\nexport { ${names} };`.map((text) => ({ 'main.mjs': print(text) })) },
  );
}

function cycle(scope: Scope): fc.Arbitrary<Files> {
  const requiring = (name: string): Code => {
    const [link, early] = [`var other = require('./${name}');`, maybe('exports.one = one;\nexports.f = { f: {} };')];
    const text = pick(code`${early}\n${link}\n${contents(scope)}`, code`${contents(scope)}\n${early}\n${link}`);
    return code`${strictness}\n${text}\n${commonExports(scope)}`.map(print);
  };
  return fc.record({ 'main.cjs': requiring('other.cjs'), 'other.cjs': requiring('main.cjs') });
}

export const freePrograms = fc.oneof(
  ...THEMES.map((theme) => single(moduleScope(theme))),
  cycle(moduleScope([neighbour])),
);

export const programs: fc.Arbitrary<Files> = fc.oneof(
  { weight: 5, arbitrary: freePrograms },
  { weight: 24, arbitrary: single(moduleScope([]), duels) },
  ...[indexes, patterns, tables, keys, filters, fillings, births, captures].map((theme) => ({
    weight: 1,
    arbitrary: single(moduleScope([]), theme),
  })),
);
