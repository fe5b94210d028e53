import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lowerFile } from '../../src/frontend/lower.ts';
import { componentsOf } from '../../src/ir/components.ts';
import { type Point, precedes } from '../../src/ir/dominators.ts';
import { usesValue } from '../../src/ir/instructions.ts';
import { numberProgram } from '../../src/ir/numbering.ts';
import { printModule } from '../../src/ir/print.ts';
import { defOf, type Fn, type Module } from '../../src/ir/program.ts';
import { ROOT } from '../support/command.ts';

function lower(path: string, text: string): Module {
  const module = lowerFile({ path, text, reported: true, format: 'unknown' });
  if (!('functions' in module)) throw new Error(`${path}: ${module.message}`);
  return module;
}

function usesBeforeDefinition(fn: Fn): string[] {
  const uses = fn.blocks.flatMap((block): [number, Point][] => {
    const endOf = (last: typeof block) => ({ block: last, index: last.instrs.length });
    return [
      ...block.phis.flatMap((phi) =>
        block.preds.map((pred, edge): [number, Point] => [phi.args[edge] ?? -1, endOf(pred)]),
      ),
      ...block.instrs.flatMap((instr) => instr.args.map((arg): [number, Point] => [arg, instr])),
      ...(usesValue(block.end) ? [[block.end.value, endOf(block)] as [number, Point]] : []),
    ];
  });
  const isDefined = ([variable, use]: [number, Point]) => {
    const def = defOf(fn, variable);
    return def ? precedes(def, use) : (fn.narrowed[variable - fn.defs.length]?.base ?? variable) <= fn.params.length;
  };
  return uses.filter((use) => !isDefined(use)).map(([variable]) => `${fn.module.path} ${fn.name} v${variable}`);
}

test('every definition dominates its uses, in the fixtures and in our own source', () => {
  const files = ['src', 'test/analysis/fixtures'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => /\.[cm]?[jt]s$/.test(file))
      .map((file) => join(ROOT, folder, file)),
  );
  const functions = files.flatMap((path) => lower(path, readFileSync(path, 'utf8')).functions);
  expect(functions.length).toBeGreaterThan(1000);
  expect(functions.flatMap(usesBeforeDefinition)).toEqual([]);
});

test('the printer shows phis, narrowing and dereferences', () => {
  const printed = printModule(lower('/a.js', 'function f(a) { let b = null; if (a) b = a.x; return b; }'));
  expect(printed).toMatch(/if v1 is truthy b1 else b2/);
  expect(printed).toMatch(/v(\d+) = load \.x v1\(truthy\) !\n[^]*phi v\1, v\d+/);
});

test('every kind of dereference is a site, and an optional link is none', () => {
  const text = `a.member; a[index]; a?.optional.after; a.written = 1; delete a.deleted;
    const { taken, [computed]: other } = a; const [first] = a; f(...a); for (const item of a);
    <a.Tag />; class A extends B { #own; m() { this.#own; super.inherited; import.meta.url; } }`;
  const sites = lower('/a.jsx', text).sites.toSorted((a, b) => a.pos - b.pos);
  expect(sites.map(({ access, property }) => `${access} ${property ?? '-'}`).join(', ')).toBe(
    'member member, member -, member after, member written, member deleted, destructure taken, destructure -, ' +
      'iterate -, call -, iterate -, iterate -, member Tag, member #own, member inherited, member url',
  );
});

test('components come after those that they reach', () => {
  const edges = [[1], [2], [1, 3], []];
  expect(componentsOf(4, (node) => edges[node] ?? [])).toEqual([[3], [1, 2], [0]]);
});

test('what a loop runs over may name the variable of the loop', () => {
  expect(printModule(lower('/a.js', 'function f() { for (const x of x) x.a; }'))).toMatch(/read x/);
});

test('a chain of conditionals has one phi for each, and makes no others on the way', () => {
  const [, fn] = lower('/a.js', `function f(a) { return ${'a.b ? 1 : '.repeat(200)}0; }`).functions;
  expect(fn?.blocks.flatMap(({ phis }) => phis)).toHaveLength(200);
  expect(fn?.defs.length).toBeLessThan(200 * 10);
});

test('numbering leaves no gaps, across modules', () => {
  const modules = ['/a.js', '/b.js'].map((path) => lower(path, 'let n = 0; const f = (a) => (a ? n++ : n).x;'));
  const counts = numberProgram(modules);
  const blocks = modules.flatMap(({ functions }) => functions).flatMap((fn) => fn.blocks);
  const ids = blocks.flatMap(({ phis, instrs }) => [...phis, ...instrs]).map(({ id }) => id);
  const upTo = (length: number) => Array.from({ length }, (_, index) => index);
  expect(ids.sort((a, b) => a - b)).toEqual(upTo(counts.instrs));
  expect(blocks.map(({ serial }) => serial)).toEqual(upTo(counts.blocks));
  expect(modules.flatMap(({ cells }) => cells.map(({ id }) => id))).toEqual([0, 1]);
});
