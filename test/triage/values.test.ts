/** Errors about values that are not dereferenced. The real compiler says where they stand, and Node what the values are. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { triage } from '../../src/pipeline/triage/triage.ts';
import { writeTree } from '../support/tree.ts';
import { compile, STRICT } from './compiler.ts';

/** `some` and `none` differ only in what they give, so each form is tried with a value and with its near miss. */
const PRELUDE = `declare function seen(value: unknown): void;
const some = (): number | undefined => 1;
const none = (): number | undefined => undefined;
const someCall = (): ((...parts: any[]) => number) | undefined => () => 1;
const noneCall = (): ((...parts: any[]) => number) | undefined => undefined;
const someClass = (): (new () => object) | undefined => class {};
const noneClass = (): (new () => object) | undefined => undefined;
const take = (value: number): void => seen(value);
const flag = Date.now() > 0;
`;

const sourceOf = (body: string): string => `${PRELUDE}async function main() {\n  ${body}\n}\nmain();\n`;
const projectOf = (body: string): string => writeTree({ 'tsconfig.json': STRICT, 'a.ts': sourceOf(body) });
const EMIT = ['--noEmit', 'false', '--outDir', 'out', '--module', 'commonjs', '--moduleDetection', 'force'];

/** The outcome of each error, or why it has no verdict, with its file. The underlines of `--pretty` must not change it. */
function outcomesByFile(cwd: string): [string, string][] {
  const [plain, pretty] = [compile(cwd, ...EMIT), compile(cwd, '--pretty', '--moduleDetection', 'force')].map(
    (output) =>
      triage(output, { cwd }).errors.map(({ file, outcome, reason, finding }) => [file, finding ? outcome : reason]),
  );
  expect(pretty).toEqual(plain);
  return plain;
}

const outcomesIn = (cwd: string): string[] => outcomesByFile(cwd).map(([, outcome]) => outcome);
const compiledIn = (cwd: string, name = 'a'): string => readFileSync(join(cwd, `out/${name}.js`), 'utf8');

/** The compiler takes longer to start than to work, so the bodies are the modules of one project, made on first use. */
function together(bodies: readonly string[]): (body: string) => { outcomes: string[]; code: string } {
  let results;
  const compileAll = () => {
    const files = bodies.map((body, index) => [`a${index}.ts`, sourceOf(body)]);
    const cwd = writeTree({ 'tsconfig.json': STRICT, ...Object.fromEntries(files) });
    const all = outcomesByFile(cwd);
    return files.map(([name], index) => ({
      outcomes: all.filter(([file]) => file === name).map(([, outcome]) => outcome),
      code: compiledIn(cwd, `a${index}`),
    }));
  };
  return (body) => (results ??= compileAll())[bodies.indexOf(body)];
}

/** Arithmetic makes NaN of undefined, and a call a TypeError. */
async function meetsNull(code: string): Promise<boolean> {
  const values: unknown[] = [];
  const running: Promise<void> = runInNewContext(code, {
    exports: {},
    seen: (value: unknown) => values.push(value),
  });
  await running.catch((error: Error) => {
    if (error.name !== 'TypeError') throw error;
    values.push(undefined);
  });
  expect(values).not.toEqual([]);
  return values.some((value) => value === undefined || value === null || Number.isNaN(value));
}

const FORMS = [
  'seen($() + 1);',
  'seen(-($()));',
  'if ($() > 0) seen(1); else seen(null);',
  'let n = $(); n += 1; seen(n);',
  'const o = { n: $() }; o.n++; seen(o.n);',
  'const o = flag ? { n: $() } : { n: some() }; seen(o?.n * 2);',
  'seen([0, 1][$()]);',
  'seen([0, 1]?.[($())]);',
  'take($());',
  'take((($())));',
  'take($() satisfies unknown);',
  'new (class { constructor(n: number) { seen(n); } })($());',
  '((_: unknown, n: number) => seen(n))`${$()}`;',
  'const n: number = $(); seen(n);',
  'let n = 0; n = $(); seen(n);',
  'let n = 0; n ||= $(); seen(n);',
  'const o = { n: 0 }; (o).n = $(); seen(o.n);',
  'let m, n = 0; n = m = $(); seen(n);',
  'const o: { n: number } = { n: $() }; seen(o.n);',
  "const o: { p: { n: number } } = { ...{}, p: { 'n': $() } }; seen(o.p.n);",
  'const n = $(); const o: { n: number } = { n }; seen(o.n);',
  'const list: number[] = [1, ($())]; seen(list[1]);',
  'class C { n: number = $(); } seen(new C().n);',
  '((n: number = $()) => seen(n))();',
  'function f(): number { return $(); } seen(f());',
  'function f(): number { return flag ? ($()) : 1; } seen(f());',
  'function f(): number { return (!flag ? 1 : flag ? $() : 2); } seen(f());',
  'const f = (): number => ($()); seen(f());',
  'const f = (): number => (flag ? $() : 1); seen(f());',
  'const f: () => number = () => (!flag ? 1 : $()); seen(f());',
  'function* f(): Generator<number> { yield $(); } seen(f().next().value);',
  'let n = some(); try { n = $(); if (flag) return; n = 1; } finally { take(n); }',
  'seen($Call()());',
  'seen($Call()`text`);',
  'seen(new ($Class())());',
];
const withAndWithout = (form: string): string[] => ['some', 'none'].map((name) => form.replace(/\$(?!\{)/, name));
const ofForm = together(FORMS.flatMap(withAndWithout));

test.for(FORMS)('%s is false only with a value', async (form) => {
  const [given, missing] = withAndWithout(form).map(ofForm);
  expect(new Set(given.outcomes)).toEqual(new Set(['false']));
  expect(await meetsNull(given.code)).toBe(false);
  expect(missing.outcomes.join(' ')).toMatch(/^(?: ?(?:real|undecided))+$/);
  expect(await meetsNull(missing.code)).toBe(true);
});

const ASIDE = [
  ['const list = [none()]; const all: number[] = list; seen(all[0]);', 'mismatch'],
  ['const list = [undefined]; const all: number[] = list; seen(all[0]);', 'mismatch'],
  ['const o = { n: none() }; ((p: { n: number }) => seen(p.n))(o);', 'mismatch'],
  ['const f: () => number = none; seen(f());', 'mismatch'],
  ['const f: (n?: number) => void = take; f();', 'mismatch'],
  [
    'const f = (): (number | undefined)[] | undefined => [none()]; const all: number[] = f(); seen(all[0]);',
    'more-than-null',
  ],
  ['async function f(): Promise<number> { return Promise.resolve(none()); } seen(await f());', 'indirect'],
  ['const f = async (): Promise<number> => (flag ? Promise.resolve(none()) : 1); seen(await f());', 'indirect'],
  [
    'async function* f(): AsyncGenerator<number> { yield Promise.resolve(none()); } seen((await f().next()).value);',
    'indirect',
  ],
  ['let list; function* f(): Generator<number> { yield* list = [none()]; } seen(f().next().value);', 'indirect'],
  ['const rest: { n?: null } = { n: null }; const o: { n: number } = { n: 1, ...rest }; seen(o.n);', 'indirect'],
  ['const rest = [none()]; const all: number[] = [...rest, 1]; seen(all[0]);', 'indirect'],
  ['const rest: [number | undefined] = [none()]; take(...rest);', 'not-judged'],
  ['let n = 0; [n] = [none()]; seen(n);', 'mismatch'],
  ['let n = 0; ({ n } = { n: none() }); seen(n);', 'mismatch'],
  ['let n = 0; for (n of [none()]) seen(n);', 'mismatch'],
  ['let n = 0; [n = 1] = [null]; seen(n);', 'mismatch'],
  ['function f(): number { return; } seen(f());', 'mismatch'],
];
const ofAside = together(ASIDE.map(([body]) => body));

test.for(ASIDE)('%s meets a null that is not that of the value at the error', async ([body, reason]) => {
  const { outcomes, code } = ofAside(body);
  expect(new Set(outcomes)).toEqual(new Set([reason]));
  expect(await meetsNull(code)).toBe(true);
});

test.for([
  ['let n: number; if (flag) n = 1; if (flag) seen(n + 1); else seen(0);', false],
  ['let n: number; if (!flag) n = 1; if (flag) seen(n + 1);', true],
  ['let n: number; if (!flag) n = 1; n++; seen(0 + n);', true],
  ['let n: number; if (!flag) n = 1; if (!n) seen({ n }.n);', true],
  ['async function f(): Promise<number> { return await Promise.resolve(none()); } seen(await f());', true],
  ['const o = { n: none() }; const f = (): typeof o | undefined => o; seen(f()!.n * 2);', true],
] as const)('%s meets a null: %s', async ([body, isMet]) => {
  const cwd = projectOf(body);
  const { errors } = triage(compile(cwd, ...EMIT), { cwd });
  expect(errors[0]?.finding?.verdict === 'safe').toBe(!isMet);
  expect(errors[0]?.finding?.access).toBe('other');
  expect(await meetsNull(compiledIn(cwd))).toBe(isMet);
});

test('of overloads, the last one counts, and only where null is all that it objects to', () => {
  const overloads = (last: string): string =>
    `${['boolean', 'symbol', 'bigint', last].map((type) => `function f(x: ${type}): void;`).join(' ')} function f(x: unknown) {}`;
  expect(outcomesIn(projectOf(`${overloads('number')} f(some());`))).toEqual(['false']);
  expect(outcomesIn(projectOf(`${overloads('Date')} f(some());`))).toEqual(['more-than-null']);
});

test('a list of overloads may stand at the callee, which says nothing of the argument', () => {
  const cwd = writeTree({ 'a.ts': 'String(Boolean(undefined));' });
  const output = `a.ts(1,8): error TS2769: No overload matches this call.
  Overload 1 of 2, '(x: number): void', gave the following error.
    Argument of type 'undefined' is not assignable to parameter of type 'number'.`;
  expect(triage(output, { cwd }).errors).toMatchObject([{ outcome: 'undecided', reason: 'mismatch' }]);
});

test('a tag that is there may still not be callable', () => {
  const cwd = projectOf("const f = (): (() => void) | string | undefined => 'text'; f()``;");
  expect(outcomesIn(cwd)).toEqual(['more-than-null']);
});

test('an attribute is judged like a property', () => {
  const source = `declare global { namespace JSX { interface IntrinsicElements { p: { n: number } } } }
const some = (): number | undefined => 1;
const none = (): number | undefined => undefined;
const rest: { n?: null } = { n: null };
export const all = [<p n={some()} />, <p n={none()} />, <p n={1} {...rest} />];`;
  const cwd = writeTree({ 'tsconfig.json': STRICT, 'a.tsx': source });
  const { errors } = triage(compile(cwd, '--jsx', 'preserve'), { cwd });
  expect(errors).toMatchObject([{ outcome: 'false' }, { outcome: 'real' }, { reason: 'indirect' }]);
});

test('a real error about a value that is passed on claims no TypeError', () => {
  const cwd = projectOf('take(none());');
  expect(triage(compile(cwd), { cwd }).errors).toMatchObject([
    {
      outcome: 'real',
      dereference: false,
      explanation: '`none()` can be undefined here, where a value is expected.',
      finding: { access: 'other' },
    },
  ]);
});

test('passing a value on proves nothing of its later uses', () => {
  const cwd = projectOf('const n = none(); take(n); seen(n + 1); n.toFixed();');
  expect(outcomesIn(cwd)).toEqual(['real', 'real', 'real']);
});
