/** Which windows a change has made longer or shorter. Places are matched by their fingerprints, which moving lines leave alone. */
import { parseJson } from '../../project/json.ts';
import { count, listOf, shape, type Test, text } from '../../project/shapes.ts';
import { UsageError } from '../../project/usage-error.ts';
import { METRICS } from '../../runtime/windows/trace.ts';
import type { Distance, Distances, WindowChange, WindowSite, WindowsResult } from '../windows-result.ts';

export type Earlier = readonly (Distances & Pick<WindowSite, 'fingerprint'>)[];

const distance: Test = (value) => value === 'library' || count(value);
const isReport = shape({
  heap: (value) => typeof value === 'boolean',
  sites: listOf(shape({ fingerprint: text, ...Object.fromEntries(METRICS.map((name) => [name, distance])) })),
});

export function readEarlier(name: string, content: string, hasHeap: boolean): Earlier {
  const json = parseJson(content);
  if (json?.version !== 1 || !isReport(json))
    throw new UsageError(
      `${name} is not a report of windows, or is damaged; \`nullius windows --output old.json -- npm test\` writes one`,
    );
  if (json.heap !== hasHeap)
    throw new UsageError(
      `${name} was measured ${hasHeap ? 'with --no-heap; add' : 'without --no-heap; drop'} the flag to compare with it`,
    );
  return json.sites as Earlier;
}

export function compare(earlier: Earlier, sites: readonly WindowSite[]): NonNullable<WindowsResult['comparison']> {
  const known = new Map(earlier.map((site) => [site.fingerprint, site]));
  const pairs = sites.flatMap((site) =>
    known.has(site.fingerprint) ? [[known.get(site.fingerprint) ?? site, site] as const] : [],
  );
  const changes = pairs.flatMap(([before, after]): WindowChange[] => {
    const metric = METRICS.find((name) => before[name] !== after[name]);
    const { file, line, column, expression, property } = after;
    const change = metric && lengthOf(after[metric]) > lengthOf(before[metric]) ? 'longer' : 'shorter';
    return metric
      ? [{ file, line, column, expression, property, change, before: distancesOf(before), after: distancesOf(after) }]
      : [];
  });
  return {
    changes,
    same: pairs.length - changes.length,
    onlyBefore: known.size - pairs.length,
    onlyAfter: sites.length - pairs.length,
  };
}

const lengthOf = (value: Distance): number => (value === 'library' ? Infinity : value);

const distancesOf = ({ inliningDepth, methodSet, flowCount, fieldSet }: Distances): Distances => ({
  inliningDepth,
  methodSet,
  flowCount,
  fieldSet,
});
