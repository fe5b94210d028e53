/** The paper's Figures 2-2 and 2-4: the graphs of two statements of a database, and the one that they merge into. */
import { expect, test } from 'vitest';
import { graphsOf, type State } from '../../src/observe/calls/graphs.ts';
import { Histories } from '../../src/observe/calls/histories.ts';

const NAMES = ['create', 'execute', 'parse', 'getText', 'setStatement', 'update', 'close'];

/** Each row is a name, the object, and for a nested call the row that it ran under. */
function historiesOf(rows: [string, number, number?][]) {
  const calls = rows.map(([name, id, parent], serial) => ({
    serial,
    parent,
    fn: NAMES.indexOf(name),
    does: 'call',
    member: name,
    receiver: name === 'create' || name === 'parse' ? undefined : id,
    args: name === 'parse' ? [{ is: 'recorded', id }] : [],
    result: name === 'create' ? id : undefined,
    ended: 'value',
  }));
  return new Histories(calls, {
    isPublic: ({ member }) => member !== 'setStatement',
    preserves: ({ call }) => call.member === 'getText',
    moduleOf: () => undefined,
  });
}

function pathsFrom({ current }: State): string[] {
  const paths = [...current.edges.values()].flatMap(({ examples, to }) =>
    pathsFrom(to).map((rest) => `${examples[0].call.member}×${examples.length} ${rest}`.trim()),
  );
  return paths.length > 0 ? paths : [''];
}

const RUN: [string, number, number?][] = [
  ['create', 2],
  ['execute', 2],
  ['update', 2],
  ['close', 2],
  ['create', 1],
  ['execute', 1],
  ['parse', 1, 5],
  ['getText', 1, 6],
  ['setStatement', 1, 5],
  ['close', 1],
];

test('nested calls are another path, which ends at a private call; like edges are merged', () => {
  const [root, ...others] = graphsOf(historiesOf(RUN));
  expect(others).toEqual([]);
  expect(pathsFrom(root).sort()).toEqual([
    'create×2 execute×2 close×1',
    'create×2 execute×2 update×1 close×1',
    'create×2 parse×1',
  ]);
});

test('a call that preserves the state is no edge, and is kept as a look', () => {
  const [root] = graphsOf(
    historiesOf([
      ['create', 1],
      ['getText', 1],
      ['close', 1],
    ]),
  );
  expect(pathsFrom(root)).toEqual(['create×1 close×1']);
  expect([...root.edges.values()][0].to.current.looks.map(({ call }) => call.member)).toEqual(['getText']);
});

test("an object's own path takes a call or those nested in it", () => {
  const histories = historiesOf(RUN);
  const namesWith = (opened: string) =>
    histories.pathTo(1, histories.calls[9], ({ member }) => member === opened).map(({ call }) => call.member);
  expect(namesWith('')).toEqual(['create', 'execute']);
  expect(namesWith('execute')).toEqual(['create', 'parse']);
});
