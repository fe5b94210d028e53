/** Small programs with the distances on their lines: inlining depth, method set, flow count and field set. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { transformSync } from 'rolldown/utils';
import { expect, test } from 'vitest';
import { TraceBench } from './trace-bench.ts';

const FOLDER = join(import.meta.dirname, 'fixtures');
const MARK = /\/\/ window \.(\w+) (library|\d+ \d+ \d+ \d+)(?:; without the heap (library|[\d ]+))?$/;

async function measure(name: string, hasHeap: boolean, mayBeChecked: boolean) {
  const text = readFileSync(join(FOLDER, name), 'utf8');
  const bench = new TraceBench(hasHeap);
  const { code } = transformSync(name, bench.rewrite({ [name]: text }, mayBeChecked)[name]);
  await runInNewContext(`${code}\n;main()`, { ...bench.globals, setTimeout });
  let start = 0;
  return text.split('\n').flatMap((line, index) => {
    const [, property, usual, without] = MARK.exec(line) ?? [];
    const site = bench.sites.get(start + line.slice(0, line.indexOf('//')).lastIndexOf(property));
    const expected = hasHeap ? usual : without;
    start += line.length + 1;
    return expected ? [{ line: index + 1, expected, found: site && (site.distances?.join(' ') ?? 'library') }] : [];
  });
}

test.each(readdirSync(FOLDER))('%s', async (name) => {
  const marks = [...(await measure(name, true, false)), ...(await measure(name, false, false))];
  // Paths that the compiler narrows get other probes, which must come to the same.
  if (name.endsWith('.ts')) marks.push(...(await measure(name, true, true)));
  expect(marks.length).toBeGreaterThan(3);
  expect(marks.filter(({ expected, found }) => expected !== found)).toEqual([]);
});
