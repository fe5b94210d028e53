import type { MutabilityResult } from '../pipeline/mutability-result.ts';
import type { TriageResult } from '../pipeline/triage/result.ts';
import type { CheckResult } from '../rules/finding.ts';
import { visibleJson } from './visible.ts';

export function formatJson(result: CheckResult | TriageResult | MutabilityResult): string {
  return `${visibleJson(JSON.stringify(result, null, 2))}\n`;
}
