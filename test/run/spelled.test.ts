/** Some code is read by tools as text, and must stay as it is written. */
import { expect, test } from 'vitest';
import { parse } from '../../src/frontend/parse.ts';
import { Plan } from '../../src/observe/evidence/plan.ts';
import { Bench, everywhere } from './bench.ts';

test.each([
  ['a.mjs', 'export const url = import.meta.env.VITE_URL.trim();', 'import.meta.env.VITE_URL'],
  ['a.mjs', "export const pages = import.meta.glob('./*.js');", 'import.meta.glob('],
  ['a.cjs', 'exports.mode = process.env.NODE_ENV.length;', 'process.env.NODE_ENV'],
  ['a.cjs', 'const a = {}; module.exports.b = a.b;', 'module.exports.b ='],
  ['a.cjs', 'const a = {}; module.exports = { b: a.b, c: a };', '{ b: a.b, c: a }'],
  ['a.cjs', "const a = {}; Object.defineProperty(exports, 'b', { get() { return a.b; } });", 'return a.b;'],
  ['a.ts', "import { Kind } from 'kinds'; export const k = Kind.First;", 'Kind.First'],
  ['a.ts', "import * as ts from 'kinds'; export const k = ts.Kind.First;", 'ts.Kind.First'],
  ['a.ts', 'const enum Kind { First = 1, Second = Kind.First } export const k = Kind.Second;', '= Kind.First }'],
  ['a.ts', 'const tools = { log() {} }; export class A { @tools.log() run() {} }', '@tools.log() run'],
  ['a.jsx', 'const ui = {}; export const page = <ui.Page title="a">{ui.text}</ui.Page>;', '<ui.Page title="a">'],
  ['a.js', "const a = {}; a.b; jest.mock('m', () => ({ b: a.b }));", ";jest.mock('m', () => ({ b: a.b }));"],
  ['a.mjs', 'const { b } = await vi.hoisted(async () => a.b); b.c;', '= await vi.hoisted(async () => a.b);'],
  ['a.svelte.js', 'const a = $state.raw({}); export const { b } = $derived(a.b);', '= $state.raw('],
  [
    'a.vue',
    '<script setup>const { a } = defineProps({ a: () => b.c }); a.d;</script>',
    '= defineProps({ a: () => b.c });',
  ],
  ['a.svelte', '<script>let { a } = $props(); a.b;</script>', '= $props();'],
  ['a.svelte', '<script>export let a; const set = () => { a.b.c = a.d; };</script>', 'a.b.c = '],
  ['a.svelte', '<script>export let a; const swap = () => { [a.b.c] = a.d; };</script>', '[a.b.c] = '],
  ['a.svelte', '<script>export let a; $: b = a.b;</script>', '$: b = '],
])('%s: %s', (name, text, kept) => {
  const files = { [name]: text };
  const rewritten = new Bench(everywhere(files)).rewrite(files)[name];
  expect(rewritten).toContain(kept);
  expect(rewritten).toContain('.value');
});

test('rules that forbid a blanket `eslint-disable` are turned off after it', () => {
  const files = { 'a.js': 'a.b;' };
  const rewritten = new Bench(everywhere(files)).rewrite(files)['a.js'];
  expect(rewritten).toMatch(/^\/\* eslint-disable \*\/\/\* eslint [^*]*unicorn\/no-abusive-eslint-disable: 0/);
});

test.each(['f(a < b, c > d.e);', 'a < b > c.d;', 'a < b | c > d.e;', 'a < b < c >> d.e;'])(
  '%s does not become a call with type arguments',
  (text) => {
    const at = { file: 'a.ts', is: 'node', start: text.indexOf('.') - 1, end: text.indexOf('.') } as const;
    const plan = new Plan([{ places: [{ sees: 'null', at }], clues: [], ifConfirmed: {} }]);
    const rewritten = new Bench(plan).rewrite({ 'a.ts': text })['a.ts'];
    expect(rewritten).toContain('.value');
    expect(JSON.stringify(parse({ path: 'a.ts', text: rewritten, format: 'unknown' }))).not.toContain(
      'TSTypeParameterInstantiation',
    );
  },
);
