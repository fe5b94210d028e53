import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lowerFile, type ProbeChoice } from '../../src/frontend/lower.ts';
import { printModule } from '../../src/ir/print.ts';
import type { Module } from '../../src/ir/program.ts';
import { findUses } from '../../src/pipeline/triage/uses.ts';
import { ROOT } from '../support/command.ts';

function lower(text: string, chooseProbes?: ProbeChoice): Module {
  const module = lowerFile({ path: 'a.ts', text, reported: true, format: 'unknown' }, chooseProbes);
  if (!('functions' in module)) throw new Error(module.message);
  return module;
}

const probesOf = ({ sites }: Module) => sites.filter(({ access }) => access === 'other');

/** Probes take up numbers, so the variables are renamed in the order in which they appear. */
function shapeOf(module: Module): string[] {
  return module.functions.map((fn) => {
    const text = printModule({ ...module, functions: [fn] });
    const names = [...new Set(text.match(/\bv\d+\b/g))];
    return text.replace(/\bv\d+\b/g, (name) => `v${names.indexOf(name)}`);
  });
}

test.for(['frontend/builder.ts', 'ir/ssa.ts', 'refute/walk.ts'])('probes leave the code of %s as it is', (name) => {
  const text = readFileSync(join(ROOT, 'src', name), 'utf8');
  const probed = lower(text, (_, syntax) =>
    [...findUses(text, syntax).byStart.values()].flat().map(({ node }) => node),
  );
  const plain = lower(text);
  expect(probesOf(probed).length).toBeGreaterThan(100);
  expect(probesOf(plain)).toEqual([]);
  expect(shapeOf(probed)).toEqual(shapeOf(plain));
});

test.for([
  ['f(«a.b»);', [1]],
  ['«a.b» += 1;', [1]],
  ['f(«a?.b»);', [1]],
  ['function f() { try { if (a) return; } finally { f(«b»); } }', [3]],
  ['throw a; f(«b»);', [0]],
  ['if («a && b») f();', []],
  ['«a?.b».c;', []],
  ['«a» = 1;', []],
] as const)('the sites for %s have %j instructions', ([marked, counts]) => {
  const span = { start: marked.indexOf('«'), end: marked.indexOf('»') - 1 };
  const module = lower(marked.replace(/[«»]/g, ''), () => [span]);
  expect(probesOf(module).map(({ instrs }) => instrs.length)).toEqual(counts);
});
