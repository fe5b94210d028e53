/**
 * The grammar of generated programs: each rule is an arbitrary of source text, put together from features.
 *
 * To add a construct, add a weighted row to a feature in this folder, or a new feature to the themes in `programs.ts`.
 * If it can run code, add a row to `detours.ts` as well; if it can empty a place, one to `duels.ts`.
 * Programs about the order of events have a grammar of their own: see `../events/plots.ts`.
 * - Use the few names that there are, so that things collide: parameters `a b`, locals `x y v ok`, module state `s t`,
 *   fields `f g`, methods `m n`, private functions `p q`, public ones `one two`.
 * - Take the bodies of functions from `body` and of loops from `loopBody`: they burn the fuel that ends every run.
 * - V8 gives no exact column for iteration, destructuring, `delete` and compound assignment. Give each of them a line
 *   of its own, with no property named twice on the path that it works on. `oracle.test.ts` lists the forms.
 */
import fc from 'fast-check';

export type Code = fc.Arbitrary<string>;
export type Row = readonly [weight: number, code: Code | string];

export interface Scope {
  readonly features: readonly Feature[];
  /** How much further statements and expressions may nest. */
  readonly depth: number;
  readonly kind: 'module' | 'plain' | 'async' | 'generator';
  /** `private` is a `this` that has `#p`. */
  readonly self: 'none' | 'this' | 'private';
  /** The private functions that cannot lead back here by name. */
  readonly helpers: readonly string[];
  readonly inLoop: boolean;
  readonly inLabel: boolean;
}

type Rule = (scope: Scope) => readonly Row[];

export interface Feature {
  /** What can be assigned, tested and dereferenced. */
  readonly paths?: Rule;
  /** These four have no statements inside, except in functions where `depth` allows. */
  readonly values?: Rule;
  readonly calls?: Rule;
  readonly conditions?: Rule;
  readonly actions?: Rule;
  /** Statements with statements inside; the scope is that of the inner ones. */
  readonly compounds?: Rule;
  /** What a module declares once, and the names among that which it may export. */
  readonly declarations?: (scope: Scope) => Code;
  readonly exports?: readonly string[];
}

const lift = (part: Code | string): Code => (typeof part === 'string' ? fc.constant(part) : part);

export function code(texts: TemplateStringsArray, ...parts: (Code | string)[]): Code {
  return fc.tuple(...parts.map(lift)).map((filled) => texts.map((text, i) => text + (filled[i] ?? '')).join(''));
}

/** Shrinks towards the first row. */
export function weighted(...rows: Row[]): Code {
  return fc.oneof({ withCrossShrink: true }, ...rows.map(([weight, part]) => ({ weight, arbitrary: lift(part) })));
}

export const pick = (...parts: (Code | string)[]): Code => weighted(...parts.map((part): Row => [1, part]));
export const maybe = (part: Code | string): Code => pick('', part);
export const when = (holds: boolean, rows: () => Row[]): Row[] => (holds ? rows() : []);

export function lines(line: Code, minLength: number, maxLength: number): Code {
  return fc.array(line, { minLength, maxLength, size: 'max' }).map((all) => all.join('\n'));
}

/** Without sharing, the grammar would grow exponentially with its depth. */
export function shared(build: (scope: Scope) => Code): (scope: Scope) => Code {
  const themes = new Map<Scope['features'], Map<string, Code>>();
  return (scope) => {
    const built = themes.get(scope.features) ?? new Map<string, Code>();
    const key = [scope.depth, scope.kind, scope.self, scope.helpers.length, scope.inLoop, scope.inLabel].join();
    const result = built.get(key) ?? build(scope);
    themes.set(scope.features, built.set(key, result));
    return result;
  };
}

function rule(name: Exclude<keyof Feature, 'declarations' | 'exports'>): (scope: Scope) => Code {
  return shared((scope) => weighted(...scope.features.flatMap((feature) => feature[name]?.(scope) ?? [])));
}

export const path = rule('paths');
export const value = rule('values');
export const call = rule('calls');
export const condition = rule('conditions');
export const action = rule('actions');
const compound = rule('compounds');

export const deeper = (scope: Scope): Scope => ({ ...scope, depth: scope.depth - 1 });

export const statement = shared((scope) =>
  scope.depth > 0 ? weighted([2, action(scope)], [3, compound(deeper(scope))]) : action(scope),
);
export const statements = shared((scope) => lines(statement(scope), 1, 2));
export const block = (scope: Scope): Code => code`{\n${statements(scope)}\n}`;

export const variable = weighted([10, 'x'], [5, 'y'], [5, 'a'], [1, 'b'], [8, 's'], [2, 't'], [1, 'v']);
/** Stands for one path that a whole module keeps coming back to, so that its functions get in each other's way. */
export const FAVOURITE = '¶';
export const field = weighted([3, 'f'], [1, 'g']);
export const nothing = pick('null', 'undefined');
export const fresh = pick(
  '{}',
  '{ f: {} }',
  '{ f: { f: {} }, g: {} }',
  '{ f: null, g: {} }',
  '{ f: { f: null }, g: null }',
);
/** A value that runs no code. */
export const atom = weighted([2, nothing], [3, fresh], [5, variable]);
export const operand = shared((scope) => weighted([4, atom], [1, path(scope)]));
export const args = shared((scope) => pick('', operand(scope), operand(scope), code`${operand(scope)}, ${atom}`));

/** A call that may recur must not do so always, or the run ends before anything returns. */
export const sometimes = (called: Code): Code => code`(Math.random() < 0.4 ? ${called} : ${atom})`;

/** To the analysis this is a harmless built-in. In a run it throws when the fuel is gone, and the run is then over. */
export const BURN = 'Math.random();';

export function loopBody(scope: Scope): Code {
  return code`{\n${BURN}\n${statements({ ...scope, inLoop: true })}\n}`;
}

export function enter(scope: Scope, changes: Partial<Scope> = {}): Scope {
  return { ...scope, kind: 'plain', inLoop: false, inLabel: false, ...changes };
}

const initial = weighted([8, fresh], [1, 'null'], [2, 'a'], [2, 'a ?? s'], [4, 's']);

export const locals = code`${pick('let', 'var')} x = ${initial}, y = ${pick('x', initial)}, ok = ${pick('false', 'true', '!!b')};`;

export const steps = shared((scope) => weighted([1, ''], [12, lines(statement(scope), 1, scope.depth + 2)]));
const ending = (scope: Scope): Code => weighted([1, ''], [3, code`return ${value(scope)};`]);

/** The body of a function with parameters `a` and `b`, and locals of its own. */
export function body(scope: Scope, opening: Code | string = ''): Code {
  return code`{\n${BURN}\n${locals}\n${opening}\n${steps(scope)}\n${ending(scope)}\nvar v;\n}`;
}

/** The body of a function that works on the variables around it. */
export const closureBody = shared((scope) => code`{\n${BURN}\n${steps(scope)}\n${ending(scope)}\n}`);
