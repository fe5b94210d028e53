/** The real compiler says where its errors stand. Each case has values that are proved beside one that is not. */
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { triage } from '../../src/pipeline/triage/triage.ts';
import { writeTree } from '../support/tree.ts';
import { compile, STRICT } from './compiler.ts';

const PRELUDE = `interface Box { next?: Box; size?: number; run?: () => number; items?: number[] }
const own = (): Box | undefined => ({ items: [1] });
export const unrelated: string = 1;
`;

const sourceOf = (body: string): string => `${PRELUDE}export function f(given?: Box) {\n  ${body}\n}\n`;

const projectOf = (body: string): string => writeTree({ 'tsconfig.json': STRICT, 'a.ts': sourceOf(body) });

function outcomesOf(output: string, cwd: string): string {
  const { errors } = triage(output, { cwd });
  return errors.map(({ outcome, reason, finding }) => (finding ? outcome : reason)).join(' ');
}

test.for([
  ['return own().size;', 'false', 'false'],
  ['return given.size;', 'real', 'real'],
  ['const box = own(); return box.next.size;', 'false open', 'false open'],
  ['return own().next.size;', 'open open', 'false open'],
  ['return own()!.next.size;', 'open', 'open'],
  ['return ( /* ( */ (own() as Box | undefined)).size;', 'false', 'false'],
  ['return (own()!.next).size;', 'open', 'open'],
  ['return (own().next)!.size;', 'false', 'false'],
  ['return own()\n    .items\n    .length;', 'false false', 'false false'],
  ['return own()!.size * 2;', 'ambiguous', 'operand'],
  ['return 2 * (own()!.size);', 'operand', 'operand'],
  ["return 'size' in own()!.next;", 'ambiguous', 'operand'],
  ['own()!.size++;', 'ambiguous', 'operand'],
  ['const result = own()!.run(); return result;', 'open open', 'open open'],
  ['const { size, next } = own(); return [size, next];', 'false false', 'false false'],
  ['const { size, next } = given; return [size, next];', 'real real', 'real real'],
  ['const [first] = own()!.items; return first;', 'false', 'false'],
  ['for (const item of own()!.items) return item;', 'false', 'false'],
  ['return [...given?.items];', 'real', 'real'],
  ['let box: Box; return box.size;', 'real', 'real'],
  ['let box: Box; return box;', 'unassigned', 'unassigned'],
  ['const box: Box = own(); return box;', 'assignment', 'assignment'],
  ["/*\u2028*/ '😀'; return own().size;", 'false', 'false'],
] as const)('%j gives %s, and with --pretty %s', ([body, plain, pretty]) => {
  const cwd = projectOf(body);
  // How far the search gets with a value that really is undefined is no concern of the matching.
  const patternOf = (words: string) => new RegExp(`^${words.replaceAll('open', '(?:real|undecided|not-judged)')}$`);
  expect(outcomesOf(compile(cwd), cwd)).toMatch(patternOf(plain));
  expect(outcomesOf(compile(cwd, '--pretty'), cwd)).toMatch(patternOf(pretty));
});

test('what is only assumed is undecided', () => {
  const cwd = projectOf('return (JSON.parse(String(given)) as Box[])[0].size;');
  const { errors } = triage(compile(cwd), { cwd });
  expect(errors).toMatchObject([{ outcome: 'undecided', dereference: true, finding: { verdict: 'assumed' } }]);
});

test('an error without a name may be about a name, unless the compiler is seen to quote them', () => {
  const cwd = projectOf('const list = given ? [{}] : null;\n  return list[0].toString;');
  const [named = '', unnamed = ''] = compile(cwd).match(/^.*is possibly.*$/gm) ?? [];
  const meant = (output: string) => triage(output, { cwd }).errors.at(-1)?.finding?.expression;
  expect(meant(`${named}\n${unnamed}`)).toBe('list[0]');
  expect(meant(unnamed)).toBe('list');
});

test('an error about a callee is not false when its companion has been filtered out', () => {
  const cwd = projectOf('const result = own()!.run(); return result;');
  const { errors } = triage(/^.*TS2532.*$/m.exec(compile(cwd))?.[0] ?? '', { cwd });
  expect(errors.map(({ outcome }) => outcome === 'false')).toEqual([false]);
});

test.for([
  ['lines have moved', 'return own().size;', '\n  return own().size;', []],
  ['the name is another', 'const a = own(); return a.size;', 'const b = own(); return b.size;', []],
  ['the frame is another', 'return own().size;', 'return own().next;', ['--pretty']],
  ['another error fits no more', 'own().size;\n  own().size;', 'own().size;', []],
] as const)('output is stale if %s', ([, before, after, flags]) => {
  const cwd = projectOf(before);
  const output = compile(cwd, ...flags);
  writeFileSync(join(cwd, 'a.ts'), sourceOf(after));
  expect(outcomesOf(output, cwd)).toMatch(/^stale( stale)?$/);
});

test('a file that is gone, or that no longer parses, leaves the others decided', () => {
  const source = sourceOf('return own().size;');
  const cwd = writeTree({ 'tsconfig.json': STRICT, 'a.ts': source, 'b.ts': source, 'c.ts': source });
  const output = compile(cwd);
  rmSync(join(cwd, 'a.ts'));
  appendFileSync(join(cwd, 'b.ts'), 'const = ;');
  expect(outcomesOf(output, cwd)).toBe('missing-file not-read false');
});
