/** Code of the sorts that generators write, at any size. Each has one crash, at `.crash` in its last line. */

const times = (count: number, part: (index: number) => string, between = '\n'): string =>
  Array.from({ length: count }, (_, index) => part(index)).join(between);

/** The parts of an expression stand on lines of their own, or the file would be taken for a minified one. */
const returning = (expression: string): string => `export function run(a, b) {\nreturn ${expression};\n}`;

const SHAPES = {
  'many functions': (lines) =>
    times(
      lines / 5,
      (i) => `export function f${i}(a) {\nconst b = { n: ${i}, next: a };\nif (!a) return b.n;\nreturn b.next.n;\n}`,
    ),
  'one function': (lines) =>
    `export function run(a) {\nlet last = { n: 0 };\n${times(lines / 4, (i) => `const v${i} = { n: last.n + ${i} };\nif (a.k${i % 50})\nlast = v${i};\na.log(v${i}.n);`)}\nreturn last.n;\n}`,
  'one top level': (lines) =>
    `export const all = {};\n${times(lines / 2, (i) => `const v${i} = { n: ${i} };\nall.k${i} = v${i}.n;`)}`,
  'one array': (lines) =>
    `const rows = [\n${times(lines, (i) => `{ id: ${i}, name: 'row ${i}' },`)}\n];\nexport const run = () => rows.map((row) => row.name.length);`,
  'one object': (lines) =>
    `const table = {\n${times(lines, (i) => `k${i}: [${i}, 'row ${i}'],`)}\n};\nexport const run = (key) => table.k1.length + table[key].length;`,
  'one class': (lines) =>
    `export class Big {\n${times(lines / 4, (i) => `f${i} = { n: ${i} };\nm${i}() {\nreturn this.f${i}.n;\n}`)}\n}`,
  'one try': (lines) =>
    `export function run(a) {\nlet last = {};\ntry {\n${times(lines / 2, (i) => `a.step(${i});\nlast = { n: ${i} };`)}\n} catch {\nreturn last.n;\n}\n}`,
  'a sum': (terms) => returning(`(${times(terms, (i) => `a.k${i}`, ' +\n')}).length`),
  'a conjunction': (terms) => returning(`(${times(terms, (i) => `a.k${i}`, ' &&\n')}).length`),
  'a condition': (terms) => returning(`${times(terms, (i) => `a.k${i} === ${i}`, ' ||\n')} ? b.n : 0`),
  'a choice': (terms) => returning(`(${times(terms, (i) => `a.kind === ${i} ? { n: ${i} } :`)} {}).n`),
  'a chain of members': (terms) => returning(`a${times(terms, (i) => `.k${i}`)}`),
  'an optional chain': (terms) => returning(`(a${times(terms, (i) => `?.k${i}`)} ?? b).n`),
  'a chain of methods': (terms) => returning(`a${times(terms, (i) => `.add(${i})`)}`),
  'a chain of own methods': (terms) =>
    `class Builder { add(n) { this.n = n; return this; } }\n${returning(`new Builder()${times(terms, (i) => `.add(${i})`)}`)}`,
  'nested calls': (depth) =>
    `const same = (a) => a;\n${returning(`${'same(\n'.repeat(depth)}a${')\n'.repeat(depth)}.n`)}`,
  'a switch': (cases) =>
    `export function run(a) {\nlet found = {};\nswitch (a.kind) {\n${times(cases, (i) => `case 'k${i}': found = { n: a.k${i}.n }; break;`)}\n}\nreturn found.n;\n}`,
  'a switch that falls through': (cases) =>
    `export function run(a) {\nlet found = {};\nswitch (a.kind) {\n${times(cases, (i) => `case ${i}: found = { n: found.n };`)}\n}\nreturn found.n;\n}`,
  'a state machine': (cases) =>
    `export function run(a) {\nlet state = 0, top = null;\nfor (;;) switch (state) {\ncase 0: top = {}; state = 1; break;\n${times(cases, (i) => `case ${i + 1}: state = a.next(top.n) ? ${i + 2} : 0; break;`)}\ndefault: return top;\n}\n}`,
  'a chain of else-if': (cases) =>
    `export function run(a) {\nlet found = {};\n${times(cases, (i) => `if (a.kind === 'k${i}') found = { n: a.k${i}.n };`, '\nelse ')}\nreturn found.n;\n}`,
  'a chain of calls': (depth) =>
    `${times(depth, (i) => `function f${i}(a) { return f${i + 1}(a).self; }`)}\nfunction f${depth}(a) { return a.self; }\n${returning('f0(a).n')}`,
  'nested callbacks': (depth) =>
    `export function run(a) {\n${times(depth, (i) => `a.then((v${i}) => { v${i}.use();`)}\n${'});\n'.repeat(depth)}}`,
} satisfies Record<string, (size: number) => string>;

export type Shape = keyof typeof SHAPES;

export const generated = (shape: Shape, size: number): string =>
  `${SHAPES[shape](size)}\nexport function broken() { const none = null; return none.crash; }\n`;
