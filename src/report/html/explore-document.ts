import type { ExploreResult } from '../../pipeline/explore-result.ts';
import { outcomeOf } from '../explore.ts';
import type { Sources } from '../sources.ts';
import { packExplored } from './explore-pack.ts';
import { pageOf } from './shell.ts';

export function formatExploredHtml(result: ExploreResult, sources: Sources): string {
  const data = packExplored(result, sources);
  return pageOf({ view: 'explore', layout: 'sections', headline: outcomeOf(result), data });
}
