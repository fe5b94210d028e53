/** Some code is read by tools as text, and must stay as it is written. */
import { expect, test } from 'vitest';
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
])('%s: %s', (name, text, kept) => {
  const files = { [name]: text };
  const rewritten = new Bench(everywhere(files)).rewrite(files)[name];
  expect(rewritten).toContain(kept);
  expect(rewritten).toContain('.value');
});
