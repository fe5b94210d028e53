import type { Evidence, Lead } from './lead.ts';
export const log = new Map<unknown, string[]>();
export function why(lead: Lead, text: string, evidence?: Evidence): Evidence | undefined {
  log.set(lead.site, [...(log.get(lead.site) ?? []), (evidence ? '+' : '') + text]);
  return evidence;
}
