export type { Progress } from './pipeline/analyse.ts';
export { check, type CheckOptions } from './pipeline/check.ts';
export type { CheckResult, Shard } from './pipeline/check-result.ts';
export type {
  Certainty,
  Evidence,
  Finding,
  Location,
  Notice,
  Rule,
  RunInfo,
  TraceStep,
  Verdict,
} from './rules/finding.ts';
