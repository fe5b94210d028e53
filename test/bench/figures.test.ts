import { expect, test } from 'vitest';
import { packageFigures, standingAt, triageFigures } from '../../bench/figures.ts';
import { mutantsNamed, packagesNamed } from '../../bench/lists.ts';
import { table, tenths, whole } from '../../bench/markdown.ts';
import { findingWith } from './findings.ts';

test('the places are the members that are not read from `this`, and every report counts', () => {
  const findings = [
    findingWith({ verdict: 'safe' }),
    findingWith({ verdict: 'safe' }),
    findingWith({ verdict: 'assumed' }),
    findingWith({ verdict: 'likely' }),
    findingWith({ verdict: 'safe', expression: 'this' }),
    findingWith({ verdict: 'likely', access: 'iterate' }),
  ];
  expect(packageFigures(findings)).toEqual({ places: 4, safePct: 50, assumedPct: 25, reports: 2 });
});

test.for([
  [{ line: 1, property: 'name' }, 'unproven'],
  [{ line: 1, property: 'computed' }, 'assumed'],
  [{ line: 1 }, 'likely'],
  [{ line: 2, property: 'name' }, 'absent'],
] as const)('the standing at %j is %s', ([place, standing]) => {
  const findings = [
    findingWith({ verdict: 'safe', property: 'name' }),
    findingWith({ verdict: 'unproven', property: 'name' }),
    findingWith({ verdict: 'likely', property: 'other' }),
    findingWith({ verdict: 'assumed' }),
    findingWith({ verdict: 'likely', property: 'name', file: 'b.js' }),
  ];
  expect(standingAt(findings, { file: 'a.js', ...place })).toBe(standing);
});

test('an operand is among the "possibly" errors, and a destructuring is not', () => {
  const figures = triageFigures([
    { code: 2532, outcome: 'false', dereference: true },
    { code: 2722, outcome: 'real', dereference: true },
    { code: 18048, outcome: 'undecided', dereference: false },
    { code: 2339, outcome: 'false', dereference: true },
    { code: 2345, outcome: 'undecided', dereference: false },
  ]);
  expect(figures).toEqual({
    errors: 5,
    dereferences: 3,
    false: 2,
    real: 1,
    undecided: 2,
    possibly: 3,
    possiblyFalse: 1,
  });
});

test('a table sets text to the left and figures to the right', () => {
  expect(
    table(
      ['Name', 'Lines', '%'],
      [
        ['express', whole(4151), tenths(76.84)],
        ['Mean', tenths(NaN)],
      ],
    ),
  ).toEqual([
    '| Name    | Lines |    % |',
    '| ------- | ----: | ---: |',
    '| express | 4,151 | 76.8 |',
    '| Mean    |     - |      |',
  ]);
});

test('a filter takes parts of names, and says which there are if none fits', () => {
  expect(packagesNamed('semver,grpc').map((subject) => subject.package)).toEqual(['semver', '@grpc/grpc-js']);
  expect(() => mutantsNamed('nothing')).toThrow('the names are find-my-way, ');
});
