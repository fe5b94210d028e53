/** The text of a test file. It needs nothing of nullius. */
import { append, at } from '../../ir/collections.ts';
import type { PublicEntry } from '../subject/subject.ts';
import type { Binding } from './bindings.ts';
import { type Code, group, laidOut } from './code.ts';
import { isName, PRAGMA, quoted } from './literals.ts';
import type { Style } from './style.ts';
import { helpersFor, printStatement, type TestCase } from './test-case.ts';

export interface TestFile {
  /** What its name begins with. */
  readonly topic: string;
  /** The comment at its top. */
  readonly purpose: string;
  readonly tests: readonly TestCase[];
  /** Their process would not end by itself. */
  readonly leavesTimers?: boolean;
}

const ENDING = `// The calls may leave a timer running.
test.after(() => void setTimeout(() => process.exit(), 500).unref());`;

const MAKING_REQUIRE = [
  "import { createRequire } from 'node:module';",
  'const require = createRequire(import.meta.url);',
];

export function printFile(
  { purpose, tests, leavesTimers }: TestFile,
  entries: readonly PublicEntry[],
  style: Style,
): string {
  const bodies = tests.map((test) => printTest(test, style));
  const byEntry = new Map<number, Binding[]>();
  for (const binding of new Set(tests.flatMap(({ bindings }) => [...bindings])))
    append(byEntry, binding.entry, binding);
  const imports = [...byEntry].map(([entry, bindings]) => importOf(bindings, at(entries, entry), style));
  const makesRequire = style.usesImport && [...byEntry.keys()].some((entry) => style.requires(at(entries, entry)));
  const head = [
    comment(purpose),
    ...(style.isTyped ? ['// @ts-nocheck: some tests pass what the types rule out, or read what they hide.'] : []),
    ...(style.usesImport ? [] : ["'use strict';", '']),
    ...importsOfRunner(
      style,
      bodies.some((body) => /^ *(?:await )?(?:assert\.|expect\()/m.test(body)),
    ),
    ...(makesRequire ? MAKING_REQUIRE : []),
    ...imports.map((code) => laidOut(code)),
  ];
  const ending = leavesTimers && style.runner === 'node' ? [ENDING] : [];
  return `${[head.join('\n'), ...helpersFor(bodies.join('\n')), ...bodies, ...ending].join('\n\n')}\n`;
}

/** A line break in it would end the comment, and tools would obey what looks like a pragma or the address of a source map. */
export function comment(text: string): string {
  const line = text.replace(/[\p{Control}\p{Format}\u2028\u2029]+/gu, ' ');
  return `// ${line.replace(PRAGMA, '@ ').replace(/(?<=source(?:Mapping)?URL)=/g, ' =')}`;
}

function printTest({ name, isAsync, statements, timeout }: TestCase, { runner }: Style): string {
  const lines = statements.map((statement) => printStatement(statement, runner));
  return laidOut([
    `test(${quoted(name)}, ${isAsync ? 'async ' : ''}() => `,
    { lines },
    timeout && runner !== 'node' ? `, ${timeout});` : ');',
  ]);
}

function importsOfRunner({ runner, usesImport }: Style, asserts: boolean): string[] {
  if (runner === 'jest') return [];
  if (runner === 'vitest') return [`import { ${asserts ? 'expect, ' : ''}test } from 'vitest';`];
  const line = (names: string, from: string): string =>
    usesImport ? `import ${names} from '${from}';` : `const ${names} = require('${from}');`;
  return [...(asserts ? [line('assert', 'node:assert/strict')] : []), line('{ test }', 'node:test')];
}

function importOf(bindings: readonly Binding[], entry: PublicEntry, style: Style): Code {
  const from = quoted(style.specifierOf(entry.path));
  const whole = bindings.find(({ exported }) => exported === undefined || exported === 'default')?.local;
  if (style.requires(entry)) return `const ${whole} = require(${from});`;
  const named = bindings
    .flatMap(({ exported, local }) => {
      if (exported === undefined || exported === 'default') return [];
      return [exported === local ? local : `${isName(exported) ? exported : quoted(exported)} as ${local}`];
    })
    .sort();
  const parts: Code[] = [
    whole ?? '',
    whole && named.length > 0 ? ', ' : '',
    named.length > 0 ? group('{', named, '}') : '',
  ];
  return ['import ', ...parts, ` from ${from};`];
}
