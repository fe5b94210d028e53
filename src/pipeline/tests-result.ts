import type { Finding, Location } from '../rules/finding.ts';

/** What a command that writes tests has done. */
export interface TestsResult {
  version: 1;
  /** Relative to the current folder. */
  files: string[];
  tests: number;
  runner: 'node' | 'vitest' | 'jest';
  /** With these two, the same tests are written again. */
  seed: number;
  steps: number;
  warnings?: string[];
  run?: { exitCode: number };
}

export interface GenerateResult extends TestsResult {
  /** The blocks of the functions in the named paths. */
  blocks: { reached: number; all: number };
}

export interface ConfirmResult extends TestsResult {
  /** How many findings were aimed at, by their verdicts before. */
  aimed: { likely: number; unproven: number };
  /** Those that were triggered, each with the file of its test; then the `likely` ones that were not. */
  findings: (Finding & { test?: string })[];
}

export interface ReproduceResult extends Omit<TestsResult, 'seed' | 'steps' | 'run'> {
  /** The files beside the tests, which those need. */
  helpers: string[];
  crashes: CrashResult[];
}

export interface CrashResult {
  /** The crash file. */
  file: string;
  /** How often it has happened. */
  count: number;
  error: { name: string; message: string } & Partial<Location>;
  /** The file of its tests, if it has any. */
  test?: string;
  /** The innermost first. */
  frames: (Location & { function: string; reproduced: boolean; reason?: string })[];
  standIns: string[];
  redacted: number;
  notes: string[];
}
