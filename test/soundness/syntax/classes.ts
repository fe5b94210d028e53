import {
  args,
  atom,
  BURN,
  body,
  type Code,
  code,
  enter,
  type Feature,
  field,
  fresh,
  lines,
  maybe,
  nothing,
  operand,
  pick,
  type Scope,
  sometimes,
  variable,
  weighted,
  when,
} from './grammar.ts';

const method = pick('m', 'n');
const initial = weighted([4, fresh], [2, nothing], [1, 's']);
const instance = (scope: Scope): Code => code`new ${pick('A', 'B')}(${args(scope)})`;

/** The ways in which an object is seen before it is complete stand among the stores that complete it. */
const construction = lines(
  weighted(
    [6, code`this.${field} = ${weighted([4, fresh], [1, atom])};`],
    [2, code`this.${method}(${maybe('a')});`],
    [1, pick('s = this;', 'p(this);', 'b?.(this);')],
    [1, code`if (${pick('a', 'ok')}) return${pick('', ' x')};`],
  ),
  0,
  4,
);

const shallow = (scope: Scope): Scope => ({ ...scope, depth: 0, helpers: [] });

/** Whatever `A` and `B` are made of, they are used alike. */
const instances: Feature = {
  exports: ['A', 'B'],
  values: (scope) => [[10, instance(scope)]],
  calls: (scope) => [
    [4, code`${variable}.${method}${pick('', '?.', '?.')}(${args(scope)})`],
    [3, sometimes(code`${instance(scope)}.${method}(${args(scope)})`)],
    [1, code`A.prototype.${method}.call(${variable})`],
    ...when(scope.self !== 'none', () => [[1, sometimes(code`this.${method}(${args(scope)})`)]]),
    ...when(scope.self !== 'none' && scope.helpers.length > 0, () => [[10, code`this.n(${args(scope)})`]]),
  ],
  conditions: () => [[1, code`${variable} instanceof ${pick('A', 'B')}`]],
  actions: (scope) => [
    [6, code`${variable} = ${instance(scope)};`],
    [
      1,
      code`${pick(variable, 'A.prototype', 'B.prototype')}.${pick(method, field)} = ${pick('p', 'q', operand(scope))};`,
    ],
  ],
};

function classBody(scope: Scope, isDerived: boolean): Code {
  const inner = enter(scope, { self: 'private', depth: 1 });
  const opening = isDerived ? maybe(code`super.${method}(a);`) : '';
  const computed = code`(Math.random(), ${pick('this.f', 'this.f.f', 'this.m()', 'p(this)', 'this.#p')})`;
  const extra = weighted(
    [6, code`${field}${maybe(code` = ${weighted([3, initial], [1, computed])}`)};`],
    [1, code`get ${field}() ${body(shallow(inner), 'var a, b;')}`],
    [1, code`set ${field}(a) ${body(shallow(inner), 'var b;')}`],
    [1, code`get g() {\nreturn this.#p;\n}\nset g(a) {\nthis.#p = a;\n}`],
    [1, code`${method} = (a, b) => ${body(enter(shallow(inner), { kind: 'module' }))};`],
    [2, code`static ${field} = ${initial};`],
    [1, code`static m(a, b) ${body({ ...inner, self: 'this' })}`],
  );
  const start = isDerived ? code`super(${pick('', 'a', 'a, b', 'x')});\n${construction}` : construction;
  const constructor = code`constructor(a, b) {\n${BURN}\nlet x = ${fresh}, ok = !!b;\n${start}\n}`;
  const methods = code`m(a, b) ${body(inner, opening)}\nn(a, b) ${body(shallow(inner))}`;
  const own = isDerived ? maybe(code`${method}(a, b) ${body(inner, opening)}`) : methods;
  return code`{\n#p${maybe(code` = ${initial}`)};\n${lines(extra, 0, 3)}\n${weighted([1, ''], [4, constructor])}\n${own}\n}`;
}

export const classes: Feature = {
  ...instances,
  paths: (scope) => [
    [1, code`${pick('A', 'B')}.${field}`],
    ...when(scope.self === 'private', () => [[1, code`${variable}.#p`]]),
  ],
  declarations: (scope) => code`class A ${classBody(scope, false)}\nclass B extends A ${classBody(scope, true)}`,
};

function constructorFunction(name: string, start: Code): Code {
  return code`function ${name}(a, b) {\n${BURN}\nvar x = ${fresh}, ok = !!b;\n${start}\n${construction}\n}`;
}

function prototypeDeclarations(scope: Scope): Code {
  const inner = enter(scope, { self: 'this', depth: 1 });
  const [long, short] = [code`function (a, b) ${body(inner)}`, code`function (a, b) ${body(shallow(inner))}`];
  const base = constructorFunction('A', maybe('if (!(this instanceof A)) return new A(a, b);'));
  const derived = constructorFunction('B', pick('A.call(this, a, b);', 'A.apply(this, arguments);', ''));
  const members = pick(
    code`A.prototype.m = ${long};\nA.prototype.n = ${short};`,
    code`A.prototype = {\nm: ${long},\nn: ${short},\n};`,
    code`Object.assign(A.prototype, {\nm: ${long},\nn: ${short},\n});`,
  );
  const link = pick('B.prototype = Object.create(A.prototype);', 'Object.setPrototypeOf(B.prototype, A.prototype);');
  const defaults = maybe(code`A.prototype.${field} = ${initial};`);
  return code`${base}\n${members}\n${defaults}\n${derived}\n${link}\n${maybe(code`B.prototype.${method} = ${long};`)}`;
}

export const prototypes: Feature = { ...instances, declarations: prototypeDeclarations };
