import type { WindowsResult } from '../../pipeline/windows-result.ts';
import type { Sources } from '../sources.ts';
import { outcomeOf } from '../windows.ts';
import { pageOf } from './shell.ts';
import { packWindows } from './windows-pack.ts';

export function formatWindowsHtml(result: WindowsResult, sources: Sources): string {
  return pageOf({
    view: 'windows',
    layout: 'sections',
    headline: outcomeOf(result),
    data: packWindows(result, sources),
  });
}
