import type { CheckResult } from '../../pipeline/check-result.ts';
import type { Sources } from '../sources.ts';
import { outcomeOf } from '../summary.ts';
import { pack } from './pack.ts';
import { pageOf } from './shell.ts';

export function formatHtml(result: CheckResult, sources: Sources): string {
  return pageOf({ view: 'check', headline: outcomeOf(result), data: pack(result, sources) });
}
