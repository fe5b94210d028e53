/** What do a package's own tests show under `check -- command`, and at what cost? */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../src/cli/streams.ts';
import { inFolderWith, inInstalledCopyOf } from '../copies.ts';
import { count, median } from '../figures.ts';
import { labelOf, type TestedPackage, testedNamed } from '../lists.ts';
import { hundredths, table, whole } from '../markdown.ts';
import { run } from '../process.ts';
import { checkIn } from '../product.ts';

const HEADINGS = ['Package', 'Runner', 'Status', 'Not reached', 'Exercised', 'Confirmed', 'Slowdown'];
const TURNS = [1e5, 1e8];

/** It notes its own peak, since that of nullius would hide it. */
const LOOP = `const find = (text) => (text === '' ? null : { text });
const later = async (text) => find(text);
export const textOf = (text) => find(text).text;
for (let turn = 0; turn < Number(process.argv[2]); turn++) {
  try { textOf('a'); } catch {}
  if (turn % 100 === 0) { later('a'); await null; }
}
process.getBuiltinModule('node:fs').writeFileSync(process.argv[3], String(process.resourceUsage().maxRSS));
`;

export function evidence(filter: string): string[] {
  const results = testedNamed(filter).map(measure);
  const last = ['Median', '', '', '', '', '', hundredths(median(results.map(({ slowdown }) => slowdown)))];
  const rows = results.map(({ cells, slowdown }) => [...cells, hundredths(slowdown)]);
  const [short = NaN, long = NaN] = TURNS.map(peakOf);
  return [
    ...table(HEADINGS, [...rows, last], 2),
    '',
    `Peak memory of a run 1,000 times as long: ${hundredths(long / short)} times`,
  ];
}

function measure(subject: TestedPackage): { cells: string[]; slowdown: number } {
  tell(`running ${labelOf(subject)}`);
  return inInstalledCopyOf(subject, (cwd) => {
    const [, plain] = timed(() => run('sh', ['-c', subject.test], { cwd }));
    const [, checking] = timed(() => checkIn(cwd, subject));
    const [{ findings, summary, run: info }, both] = timed(() => checkIn(cwd, subject, ['sh', '-c', subject.test]));
    const tally = ['not-reached', 'exercised'].map((wanted) => count(findings, (found) => found.evidence === wanted));
    const cells = [
      labelOf(subject),
      subject.runner,
      String(info?.exitCode),
      ...[...tally, summary.confirmed].map(whole),
    ];
    return { cells, slowdown: (both - checking) / plain };
  });
}

function timed<T>(work: () => T): [T, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

function peakOf(turns: number): number {
  return inFolderWith({ 'loop.mjs': LOOP }, (cwd) =>
    inFolderWith({}, (outside) => {
      const peak = join(outside, 'peak');
      checkIn(cwd, { roots: [] }, [process.execPath, 'loop.mjs', String(turns), peak]);
      return Number(readFileSync(peak, 'utf8'));
    }),
  );
}
