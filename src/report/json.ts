import { visibleJson } from './visible.ts';

export function formatJson(result: { readonly version: number }): string {
  return `${visibleJson(JSON.stringify(result, null, 2))}\n`;
}
