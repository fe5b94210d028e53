import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { frameOf } from '../../src/report/frame.ts';
import { marked } from './findings.ts';

function frame(source: string, width?: number): string[] {
  const { finding, page } = marked(source, width);
  return frameOf(finding, page);
}

test('underlines the value and names what it is', () => {
  expect(frame('\n    «this.socket».‸write(frame);')).toEqual([
    '      2 │     this.socket.write(frame);',
    '        │     ─────┬─────',
    '        │          ╰ null',
  ]);
});

test.for([
  ['tabs', '\tf(\t', '    f(  ', 8],
  ['wide characters', '"日本語" + ', '"日本語" + ', 11],
  ['emoji', '"😀👩‍👩‍👧🇳🇴" + ', '"😀👩‍👩‍👧🇳🇴" + ', 11],
  ['combining marks', '"e\u0301" + ', '"e\u0301" + ', 6],
  ['controls', '"\u001b\u202e" + ', '"<U+001B><U+202E>" + ', 21],
] as const)('the underline is in place after %s', ([, before, shown, columns]) => {
  expect(frame(`${before}«a».‸b`).slice(0, 2)).toEqual([`      1 │ ${shown}a.b`, `        │ ${' '.repeat(columns)}┬`]);
});

test('a wide value gets a wide underline', () => {
  expect(frame('«名前».‸length')[1]).toBe('        │ ──┬─');
});

test('a long line is clipped around the place', () => {
  expect(frame(`${'x;'.repeat(500_000)}«user».‸name;${'y;'.repeat(500_000)}`, 50)).toEqual([
    '      1 │ …;x;x;x;x;x;x;x;user.name;y;y;y;y;y;y;y…',
    '        │                 ──┬─',
    '        │                   ╰ null',
  ]);
});

test.for([`«user».‸name;${'語'.repeat(200)}`, `${'語'.repeat(200)};«user».‸name`, `«f(${'😀,'.repeat(5000)})».‸name`])(
  'a clipped line fits the page and keeps the property (%#)',
  (source) => {
    const [code = '', underline = ''] = frame(source, 60);
    expect(stringWidth(code)).toBeLessThanOrEqual(60);
    expect(stringWidth(underline)).toBe(stringWidth(code.slice(0, code.indexOf('.name'))));
  },
);

test('a value over several lines is underlined on each', () => {
  expect(frame('x = «users\n  .find(isAdmin)»\n  .‸name;')).toEqual([
    '      1 │ x = users',
    '        │     ─────',
    '      2 │   .find(isAdmin)',
    '        │   ───────┬──────',
    '        │          ╰ null',
    '      3 │   .name;',
  ]);
});

test('the middle of a long value is left out', () => {
  expect(frame('«find({\n  a,\n  b,\n})».‸name;')).toEqual([
    '      1 │ find({',
    '        │ ──────',
    '        ┆',
    '      4 │ }).name;',
    '        │ ─┬',
    '        │  ╰ null',
  ]);
});

test('a property that is destructured above the value is shown too', () => {
  expect(frame('const {\n  ‸name,\n} = «user»;').slice(0, 2)).toEqual(['      2 │   name,', '      3 │ } = user;']);
});

test('a file that has gone has no frame', () => {
  const { finding, page } = marked('«user».‸name');
  expect(frameOf(finding, { ...page, sources: () => [] })).toEqual([]);
});
