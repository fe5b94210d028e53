import { expect, test } from 'vitest';
import { claimOf } from '../../src/pipeline/triage/claims.ts';
import { readCompilerOutput } from '../../src/pipeline/triage/compiler-output.ts';

const POSSIBLY = "error TS2532: Object is possibly 'undefined'.";

const placesIn = (...lines: string[]): string[] =>
  readCompilerOutput(lines.join('\r\n')).map(({ file, line, column }) => `${file}:${line}:${column}`);

test('a path may have spaces, parentheses, a drive and backslashes', () => {
  expect(placesIn(`app\\(shop) (1,2)\\a b.ts(3,4): ${POSSIBLY}`, `C:\\x\\a.ts:5:6 - ${POSSIBLY}`)).toEqual([
    'app/(shop) (1,2)/a b.ts:3:4',
    'C:/x/a.ts:5:6',
  ]);
});

test('an error that is quoted by a message or by a frame is none', () => {
  const quoted = `b.ts(9,9): ${POSSIBLY}`;
  const lines = [`a.ts:1:7 - error TS2322: Type '"${quoted}"' is not assignable.`, '', `1 const a: 1 = "${quoted}";`];
  expect(placesIn(...lines, '        ~', '')).toEqual(['a.ts:1:7']);
});

test('a frame gives its lines and the end of the underline, without the related information', () => {
  const [error] = readCompilerOutput(
    [
      `\u001b[96ma.ts\u001b[0m:\u001b[93m8\u001b[0m:1 - ${POSSIBLY}`,
      '  The cause.',
      '',
      '  8 [',
      '    ~',
      '... ',
      ' 14 ][0].b;',
      '    ~~~~',
      '',
      '  a.ts:2:1',
      '    2 other',
      '      ~~~~~',
    ].join('\n'),
  );
  expect(error?.details).toEqual(['The cause.']);
  expect(error?.frame).toEqual([
    { line: 8, text: '[', end: 2 },
    { line: 14, text: '][0].b;', end: 5 },
  ]);
});

test('of a watch, the last finished round counts', () => {
  const start = '\u001bc5:14:20 AM - File change detected. Starting incremental compilation...';
  const end = '[5:14:24 AM] Found 1 error. Watching for file changes.';
  const round = (line: number): string[] => [start, `a.ts(${line},1): ${POSSIBLY}`];
  expect(placesIn(...round(1), end, ...round(2), end, ...round(3))).toEqual(['a.ts:2:1']);
});

test('a run without errors may print banners and times', () => {
  const lines = [
    '',
    '> shop@1.0.0 types',
    '> tsc -b -v',
    '[05:14:15 AM] Projects in this build: ',
    '    * tsconfig.json',
  ];
  expect(placesIn(...lines)).toEqual([]);
});

test.for([
  ["TS2339: Property 'b' does not exist on type 'N | undefined'.", 'destructured'],
  ["TS2339: Property 'b' does not exist on type '{ a: 1 | undefined; }'.", undefined],
  ["TS2339: Property 'b' does not exist on type '() => N | undefined'.", undefined],
  ["TS2339: Property 'b' does not exist on type 'Box<() => 1> | null'.", 'destructured'],
  ["TS2461: Type 'number[] | undefined' is not an array type.", 'iterated'],
  ["TS2488: Type 'number' must have a '[Symbol.iterator]()' method that returns an iterator.", undefined],
  ["TS2538: Type 'undefined' cannot be used as an index type.", 'operand'],
  ["TS2322: Type 'null' is not assignable to type 'string | undefined'.", 'assignment'],
  ["TS2322: Type 'string' is not assignable to type 'null'.", undefined],
  [
    "TS2345: Argument of type 'N | null' is not assignable to parameter of type 'N'.\n  Type 'null' is not assignable to type 'N'.",
    'assignment',
  ],
  [
    "TS2322: Type 'number | null' is not assignable to type 'string'.\n  Type 'null' is not assignable to type 'string'.",
    undefined,
  ],
  ["TS18046: 'error' is of type 'unknown'.", undefined],
] as const)('%s claims %s', ([text, claim]) => {
  expect(readCompilerOutput(`a.ts(1,1): error ${text}`).map(claimOf)).toEqual([claim]);
});
