/** The text of `windows`: the long windows that have no proof, what a change has done, and the distributions. */
import type { Distance, Distances, WindowChange, WindowSite, WindowsResult } from '../pipeline/windows-result.ts';
import { stepsOf } from './detail.ts';
import { frameOf } from './frame.ts';
import { joinBlocks, type Page } from './page.ts';
import { visible } from './visible.ts';
import { counted, placeOf } from './words.ts';

const MOST_SHOWN = 10;
const WORST_FIRST = ['likely', 'unproven', 'assumed'];
const BOUNDS = [0, 1, 2, 3, 5, 10, 20];

export const METRIC_NAMES: Record<keyof Distances, string> = {
  inliningDepth: 'inlining depth',
  methodSet: 'method set',
  flowCount: 'flow count',
  fieldSet: 'field set',
};

const METRICS = Object.keys(METRIC_NAMES) as (keyof Distances)[];

export function formatWindows(result: WindowsResult, page: Page, showsAll: boolean): string {
  const { comparison, sites, skipped } = result;
  const most = showsAll ? Infinity : MOST_SHOWN;
  const long = longWithoutProof(sites);
  const more = (count: number): string[] =>
    count > most ? [page.paint('faint', `and ${count - most} more; --all lists them`)] : [];
  const changed = (['longer', 'shorter'] as const).map(
    (kind) => comparison?.changes.filter(({ change }) => change === kind) ?? [],
  );
  return joinBlocks([
    ...(comparison ? [] : [...long.slice(0, most).map((site) => blockOf(site, page)), more(long.length)]),
    ...changed.map((changes) => [
      ...changes.slice(0, most).flatMap((change) => linesOf(change, page)),
      ...more(changes.length),
    ]),
    skipped.map(({ file, reason }) => `${page.paint('warning', 'skipped')}  ${visible(`${file}: ${reason}`)}`),
    tableOf(sites, page),
    [outcomeOf(result), ...comparedIn(result)].map((line) => page.paint('strong', line)),
  ]);
}

/** The worst verdicts first, and of those the longest. A library's value has no check to show, and comes last. */
export function longWithoutProof(sites: readonly WindowSite[]): WindowSite[] {
  const lengthOf = (distance: Distance): number => (distance === 'library' ? 0 : distance);
  const isLong = ({ methodSet, inliningDepth, verdict }: WindowSite): boolean =>
    methodSet === 'library' ? verdict !== 'assumed' : methodSet > 1 || inliningDepth !== 0;
  return sites
    .filter((site) => WORST_FIRST.includes(site.verdict) && isLong(site))
    .sort(
      (a, b) =>
        WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) ||
        lengthOf(b.inliningDepth) - lengthOf(a.inliningDepth) ||
        lengthOf(b.methodSet) - lengthOf(a.methodSet),
    );
}

function blockOf(site: WindowSite, page: Page): string[] {
  const { verdict, expression, way, inliningDepth, bottlenecked } = site;
  const distances = METRICS.map((metric) => `${METRIC_NAMES[metric]} ${site[metric]}`).join(', ');
  const subject = `\`${visible(expression)}\``;
  return [
    `${page.paint(verdict, verdict)}  ${page.paint('strong', placeOf(site))}`,
    inliningDepth === 'library'
      ? `${subject} is used as code without probes gave it, with no check.`
      : `${subject} rests on a distant check: ${distances}.`,
    '',
    ...stepsOf(way, page.paint),
    ...frameOf(site, page),
    ...(bottlenecked === false ? ['  Some path to it passes none of the checks that the run saw.'] : []),
  ];
}

function linesOf({ change, before, after, expression, ...place }: WindowChange, { paint }: Page): string[] {
  const differing = METRICS.filter((metric) => before[metric] !== after[metric]);
  return [
    `${paint(change === 'longer' ? 'warning' : 'safe', change.padEnd('shorter'.length))}  ${paint('strong', placeOf(place))}  \`${visible(expression)}\``,
    `         ${differing.map((metric) => `${METRIC_NAMES[metric]} ${before[metric]} → ${after[metric]}`).join(', ')}`,
  ];
}

/** The share of the measured places that are within each distance. */
function tableOf(sites: readonly WindowSite[], { paint }: Page): string[] {
  const row = (label: string, cells: readonly string[]): string =>
    label.padEnd(15) + cells.map((cell) => ` ${cell}`.padStart(6)).join('');
  const rows = METRICS.flatMap((metric) => {
    const distances = sites.map((site) => site[metric]).filter((distance) => distance !== 'library');
    const shares = BOUNDS.map((bound) =>
      percent(distances.filter((distance) => distance <= bound).length, distances.length),
    );
    return distances.length > 0
      ? [row(METRIC_NAMES[metric], [...shares, String(distances.reduce((a, b) => Math.max(a, b)))])]
      : [];
  });
  return rows.length > 0 ? [paint('faint', row('at most', [...BOUNDS.map(String), 'max'])), ...rows] : [];
}

const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;

export function outcomeOf({ summary: { reached, measured, local, withoutFlow, bottlenecked } }: WindowsResult): string {
  const places = `The run reached ${counted(reached, 'place')}`;
  if (measured === 0) return `${places}${reached > 0 ? ", all with a library's values" : ''}.`;
  const shares = `${percent(local, measured)} are local, ${percent(withoutFlow, measured)} pass through no field, ${percent(bottlenecked, measured)} are bottlenecked`;
  return `${places}. Of the ${measured} that no library's value comes to, ${shares}.`;
}

function comparedIn({ comparison }: WindowsResult): string[] {
  if (!comparison) return [];
  const { changes, same, onlyBefore, onlyAfter } = comparison;
  const longer = changes.filter(({ change }) => change === 'longer').length;
  return [
    `${longer} longer, ${changes.length - longer} shorter, ${same} the same; ${onlyAfter} new and ${onlyBefore} gone.`,
  ];
}
