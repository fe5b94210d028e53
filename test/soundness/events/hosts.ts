/** Gives a plot its form: a class, a constructor with a prototype, a closure or a module. */
import fc from 'fast-check';
import { type Files, print } from '../print.ts';
import { BURN } from '../syntax/grammar.ts';
import { keywordFor } from './parts.ts';
import { type Plot, plots } from './plots.ts';

type Member = readonly [name: string, body: string];

interface Cast {
  readonly setup: string;
  readonly members: readonly Member[];
  /** The state of each instance. */
  readonly state: readonly string[];
}

interface Host {
  readonly self: string;
  readonly own: (name: string) => string;
  /** The same state of `peer`. */
  readonly of: (peer: string, name: string) => string;
  readonly call: (name: string) => string;
  readonly outline: (cast: Cast) => string;
  readonly exports?: string;
}

const PUBLIC = ['open', 'close', 'use'];
const STATE = ['s', 'k', 'h', 'p', 'g', 'n'];
const PARAMETERS = '(a, b, c)';

/** What every plot may call. */
const COMMON: Plot = {
  open: '',
  close: '',
  use: '',
  idle: '§n = 2;',
  fail: 'if (a) throw 0;',
  tell: 'b();',
  rest: 'await 0;',
};

const isPublic = (name: string): boolean => PUBLIC.includes(name);
const each = <T>(items: readonly T[], show: (item: T) => string): string => items.map(show).join('\n');
const tail = (body: string): string => `${PARAMETERS} {\n${body}\n}`;
const declared = ([name, body]: Member): string => `${keywordFor(body)}function ${name}${tail(body)}`;
const variables = (names: readonly string[]): string => each(names, (name) => `let ${name};`);

function classHost(mark: '' | '#', hidesHelpers: boolean, parent = ''): Host {
  const named = (name: string): string => (hidesHelpers && !isPublic(name) ? `#${name}` : name);
  const method = ([name, body]: Member): string => `${keywordFor(body)}${named(name)}${tail(body)}`;
  return {
    self: 'this',
    own: (name) => `this.${mark}${name}`,
    of: (peer, name) => `${peer}.${mark}${name}`,
    call: (name) => `this.${named(name)}${PARAMETERS}`,
    outline: ({ setup, members, state }) =>
      [
        parent ? `class B {\nconstructor${tail(parent)}\n}\nclass A extends B {` : 'class A {',
        mark && each(state, (name) => `#${name};`),
        `constructor${tail(parent ? `super${PARAMETERS};\n${setup}` : setup)}`,
        each(members, method),
        '}',
      ].join('\n'),
  };
}

const prototypeHost: Host = {
  ...classHost('', false),
  call: (name) => (isPublic(name) ? `this.${name}${PARAMETERS}` : `${name}.call(this, a, b, c)`),
  outline: ({ setup, members }) =>
    `function A${tail(setup)}\n${each(members, ([name, body]) =>
      isPublic(name) ? `A.prototype.${name} = ${declared(['', body])};` : declared([name, body]),
    )}`,
};

const closureHost: Host = {
  self: 'self',
  own: (name) => name,
  of: (peer, name) => `${peer}.${name}`,
  call: (name) => `${name}${PARAMETERS}`,
  outline: ({ setup, members, state }) => {
    const self = `const self = { ${members
      .map(([name]) => name)
      .filter(isPublic)
      .join(', ')} };`;
    return `function A${tail([variables(state), self, setup, 'return self;', each(members, declared)].join('\n'))}`;
  },
};

/** A module has no caller while it loads, so its setup gets arguments that do nothing. */
const moduleHost: Host = {
  ...closureHost,
  outline: ({ setup, members, state }) =>
    [
      variables(state),
      'const self = { open, close, use };',
      each(members, declared),
      setup.includes('return')
        ? `(function ${tail(setup)})(false, () => {}, {});`
        : `{\nconst a = false, b = () => {}, c = {};\n${setup}\n}`,
    ]
      .join('\n')
      .replaceAll('.bind(this)', ''),
  exports: 'open, close, use',
};

const hosts = fc.oneof(
  { weight: 8, arbitrary: fc.constant(classHost('', true)) },
  { weight: 8, arbitrary: fc.constant(classHost('#', true)) },
  { weight: 6, arbitrary: fc.constant(closureHost) },
  { weight: 4, arbitrary: fc.constant(moduleHost) },
  { weight: 3, arbitrary: fc.constant(prototypeHost) },
  { weight: 2, arbitrary: fc.constant(classHost('', false)) },
  {
    weight: 2,
    arbitrary: fc.constantFrom(
      ...['b();', 'b(this);', 'this.use(a, b, c);'].map((parent) => classHost('', true, parent)),
    ),
  },
);

interface Form {
  readonly host: Host;
  /** State that all instances share by mistake. */
  readonly shared: string | undefined;
  /** Whether the other instance is an argument, or the one that was made last. */
  readonly peer: 'c' | '(last ?? c)';
  readonly isModule: boolean;
}

const forms: fc.Arbitrary<Form> = fc.record({
  host: hosts,
  shared: fc.oneof(
    { weight: 9, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: fc.constantFrom('s', 'k', 'h') },
  ),
  peer: fc.constantFrom('c', '(last ?? c)'),
  isModule: fc.boolean(),
});

/** The members that are public or called, since the rest would only lengthen a counterexample. */
function membersOf(plot: Plot): Member[] {
  const { setup = '', ...bodies } = { ...COMMON, ...plot };
  const all = Object.entries(bodies);
  const names = new Set(all.map(([name]) => name).filter(isPublic));
  const addCallees = (body: string): void => {
    for (const [, name = ''] of body.matchAll(/§(\w+)\(\)/g)) names.add(name);
  };
  addCallees(setup);
  for (const name of names) addCallees(Reflect.get(bodies, name) ?? '');
  return all
    .filter(([name]) => names.has(name))
    .map(([name, body]) => [name, isPublic(name) ? `${BURN}\n${body}` : body]);
}

function castOf(plot: Plot, { shared, peer }: Form): Cast {
  const members = membersOf(plot);
  const text = [plot.setup, ...members.map(([, body]) => body)].join('\n');
  const setup = [
    text.includes('§g') ? '§g = b;' : '',
    plot.setup,
    peer !== 'c' && text.includes('¤') ? 'last = §self;' : '',
  ];
  const state = STATE.filter((name) => name !== shared && new RegExp(`[§¤]${name}\\b`).test(text));
  return { setup: setup.join('\n'), members, state };
}

function written(plot: Plot, form: Form): Files {
  const { host, shared, peer, isModule } = form;
  const text = host
    .outline(castOf(plot, form))
    .replaceAll('§self', host.self)
    .replace(/§(\w+)\(\)/g, (_, name: string) => host.call(name))
    .replace(/([§¤])(\w)/g, (_, sign: string, name: string) => {
      if (name === shared) return name;
      return sign === '§' ? host.own(name) : host.of(peer, name);
    });
  const top = variables([...(shared ? [shared] : []), ...(text.includes('last') ? ['last'] : [])]);
  const names = `{ ${host.exports ?? 'A'} };`;
  return isModule
    ? { 'main.mjs': print(`${top}\n${text}\nexport ${names}`) }
    : { 'main.cjs': print(`'use strict';\n${top}\n${text}\nmodule.exports = ${names}`) };
}

export const eventPrograms: fc.Arbitrary<Files> = fc.tuple(plots, forms).map(([plot, form]) => written(plot, form));
