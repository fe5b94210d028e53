import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { TRAPS } from './traps.ts';

const MARK = /\/\/ crashes \.(\w+)$/;

test.each(Object.entries(TRAPS))('%s', async (_, files) => {
  const [mark] = Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap((source, index) => {
      const property = MARK.exec(source)?.[1];
      return property ? [{ file, line: index + 1, property }] : [];
    }),
  );
  const cwd = writeTree({ 'package.json': JSON.stringify({ name: 'trap', main: Object.keys(files)[0] }), ...files });

  const { findings, skipped } = await check({ cwd, all: true, workers: 0 });

  const here = findings.filter(
    (it) => it.file === mark?.file && it.line === mark.line && it.property === mark.property,
  );
  expect(skipped).toEqual([]);
  expect(here.map(({ verdict }) => verdict)).toEqual([expect.not.stringMatching('safe')]);
});
