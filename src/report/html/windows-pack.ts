import type { Distances, WindowSite, WindowsResult } from '../../pipeline/windows-result.ts';
import type { Sources } from '../sources.ts';
import { longWithoutProof, METRIC_NAMES } from '../windows.ts';
import { excerptOf } from './excerpt.ts';
import type { Counts, LongWindow, Point, WindowsData } from './windows-data.ts';

const METRICS = Object.keys(METRIC_NAMES) as (keyof Distances)[];

export function packWindows(result: WindowsResult, sources: Sources): WindowsData {
  const { heap, comparison, skipped, warnings, run, sites } = result;
  return {
    heap,
    comparison,
    skipped,
    warnings,
    run,
    measured: countsOf(sites.filter(({ inliningDepth }) => inliningDepth !== 'library')),
    library: countsOf(sites.filter(({ inliningDepth }) => inliningDepth === 'library')),
    distributions: METRICS.map((key) => ({ key, name: METRIC_NAMES[key], points: pointsOf(sites, key) })),
    long: longWithoutProof(sites).map((site) => packWindow(site, sources)),
  };
}

function countsOf(sites: readonly WindowSite[]): Counts {
  return { all: sites.length, unproved: sites.filter(({ verdict }) => verdict !== 'safe').length };
}

function pointsOf(sites: readonly WindowSite[], metric: keyof Distances): Point[] {
  const measured = sites.flatMap(({ [metric]: distance, verdict }) =>
    distance === 'library' ? [] : [{ distance, verdict }],
  );
  const points = new Map<number, Point>();
  let unproved = 0;
  for (const [index, { distance, verdict }] of measured.sort((a, b) => a.distance - b.distance).entries()) {
    if (verdict !== 'safe') unproved++;
    points.set(distance, { distance, all: index + 1, unproved });
  }
  return [...points.values()];
}

function packWindow(site: WindowSite, sources: Sources): LongWindow {
  const { file, line, column, expression, verdict, reason, bottlenecked, way } = site;
  const { inliningDepth, methodSet, flowCount, fieldSet } = site;
  const distances = { inliningDepth, methodSet, flowCount, fieldSet };
  const source = excerptOf(site, sources(file));
  return { file, line, column, expression, verdict, reason, bottlenecked, way, ...distances, source };
}
