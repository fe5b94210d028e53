export type { Progress } from './pipeline/analyse.ts';
export { check, type CheckOptions } from './pipeline/check.ts';
export type { Certainty, CheckResult, Finding, Location, TraceStep, Verdict } from './rules/finding.ts';
