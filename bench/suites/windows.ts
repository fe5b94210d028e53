/** How long are the windows of real packages, and are they longer where a program crashes? */
import { tell } from '../../src/cli/streams.ts';
import type { WindowSite, WindowsResult } from '../../src/pipeline/windows-result.ts';
import { inInstalledCopyOf, withEdit } from '../copies.ts';
import { count, median, percent, percentile } from '../figures.ts';
import { labelOf, mutantsNamed, type Place, type TestedPackage, testedNamed } from '../lists.ts';
import { hundredths, table, whole } from '../markdown.ts';
import { run } from '../process.ts';
import { windowsIn } from '../product.ts';

const PACKAGE_HEADINGS = [
  'Package',
  'Places',
  'Library, %',
  'Local, %',
  'No flow, %',
  'Depth below 10, %',
  'Without heap, depth to 3, %',
  'Bottlenecked, %',
  'Slowdown',
];
const GROUP_HEADINGS = [
  'Places',
  'Count',
  'Library, %',
  'Local, %',
  'No flow, %',
  'Median depth',
  'Depth to 3, %',
  'Depth to 7, %',
  '95th percentile',
];

const measuredAmong = (sites: readonly WindowSite[]): WindowSite[] =>
  sites.filter((site) => site.inliningDepth !== 'library');
const isLocal = ({ inliningDepth, methodSet }: WindowSite): boolean => inliningDepth === 0 && methodSet === 1;
const isWithin = (depth: number) => (site: WindowSite) => Number(site.inliningDepth) <= depth;

/** No places have no share, and no median. */
const figure = (value: number): string => (Number.isNaN(value) ? '-' : String(value));

/** Of the places that have numbers. */
function shareOf(sites: readonly WindowSite[], test: (site: WindowSite) => boolean): string {
  const measured = measuredAmong(sites);
  return figure(Math.round(percent(count(measured, test), measured.length)));
}

const commonCells = (sites: readonly WindowSite[]): string[] => [
  whole(sites.length),
  figure(Math.round(percent(sites.length - measuredAmong(sites).length, sites.length))),
  shareOf(sites, isLocal),
  shareOf(sites, ({ flowCount }) => flowCount === 0),
];

function groupRow(name: string, sites: readonly WindowSite[]): string[] {
  const depths = measuredAmong(sites).map(({ inliningDepth }) => Number(inliningDepth));
  return [
    name,
    ...commonCells(sites),
    figure(median(depths)),
    shareOf(sites, isWithin(3)),
    shareOf(sites, isWithin(7)),
    figure(percentile(depths, 95)),
  ];
}

export function windows(filter: string): string[] {
  const results = testedNamed(filter).map(measure);
  const all = results.flatMap(({ sites }) => sites);
  const pooled = {
    name: 'All',
    sites: all,
    heapless: results.flatMap(({ heapless }) => heapless),
    slowdown: median(results.map(({ slowdown }) => slowdown)),
  };
  const rows = [...results, pooled].map(({ name, sites, heapless, slowdown }) => [
    name,
    ...commonCells(sites),
    shareOf(sites, isWithin(9)),
    shareOf(heapless, isWithin(3)),
    shareOf(sites, ({ bottlenecked }) => bottlenecked === true),
    hundredths(slowdown),
  ]);
  const unproven = all.filter(({ verdict }) => verdict === 'unproven');
  const groups = [
    ...['safe', 'assumed', 'unproven'].map((wanted) =>
      groupRow(
        `\`${wanted}\``,
        all.filter(({ verdict }) => verdict === wanted),
      ),
    ),
    ...[...new Set(unproven.map(({ reason }) => reason))].sort().map((wanted) =>
      groupRow(
        `for \`${wanted}\``,
        unproven.filter(({ reason }) => reason === wanted),
      ),
    ),
    groupRow(
      '`unproven` and bottlenecked',
      unproven.filter(({ bottlenecked }) => bottlenecked),
    ),
  ];
  return [...table(PACKAGE_HEADINGS, rows), '', ...table(GROUP_HEADINGS, groups)];
}

function measure(subject: TestedPackage): {
  name: string;
  sites: WindowSite[];
  heapless: WindowSite[];
  slowdown: number;
} {
  tell(`running ${labelOf(subject)}`);
  return inInstalledCopyOf(subject, (cwd) => {
    const start = performance.now();
    run('sh', ['-c', subject.test], { cwd });
    const middle = performance.now();
    const { sites } = windowsIn(cwd, subject);
    const slowdown = (performance.now() - middle) / (middle - start);
    return { name: labelOf(subject), sites, heapless: windowsIn(cwd, subject, ['--no-heap']).sites, slowdown };
  });
}

/** A mutant's window is that of the executions that did not crash. */
export function crashWindows(filter: string): string[] {
  const results = mutantsNamed(filter).flatMap(({ package: name, mutants }) =>
    testedNamed(name).map((subject) =>
      inInstalledCopyOf(subject, (cwd) => {
        tell(`running ${mutants.length} mutants of ${labelOf(subject)}`);
        const original = windowsIn(cwd, subject);
        const guarded = mutants.flatMap(({ crash }) => siteAt(original, crash));
        const mutated = mutants.flatMap(({ edit, crash }) =>
          siteAt(
            withEdit(cwd, edit, () => windowsIn(cwd, subject)),
            crash,
          ),
        );
        return { guarded, mutated, rest: original.sites.filter((site) => !guarded.includes(site)) };
      }),
    ),
  );
  return table(GROUP_HEADINGS, [
    groupRow(
      'That crash, without their guard',
      results.flatMap(({ mutated }) => mutated),
    ),
    groupRow(
      'The same, with it',
      results.flatMap(({ guarded }) => guarded),
    ),
    groupRow(
      'All others',
      results.flatMap(({ rest }) => rest),
    ),
  ]);
}

/** Of several on the line, the first. */
function siteAt({ sites }: WindowsResult, { file, line, property }: Place): WindowSite[] {
  const onLine = sites.filter((site) => site.file === file && site.line === line);
  const named = onLine.filter((site) => !property || site.property === property);
  return (named.length > 0 ? named : onLine.filter((site) => site.property === undefined)).slice(0, 1);
}
