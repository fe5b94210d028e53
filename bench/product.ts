/** Runs a build of nullius as a user would. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TriageResult } from '../src/pipeline/triage/result.ts';
import type { WindowsResult } from '../src/pipeline/windows-result.ts';
import { UsageError } from '../src/project/usage-error.ts';
import type { CheckResult, Finding } from '../src/rules/finding.ts';
import type { Subject, TestedPackage } from './lists.ts';
import { run } from './process.ts';

/** Seen from `bench/dist/bench`, where this file runs. */
export const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));

/** The command's script, from itself or from the folder of a built checkout. */
export function binAt(path: string): string {
  const bin = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'dist/cli/main.js') : path;
  if (!existsSync(bin)) throw new UsageError(`there is no build of nullius at ${path}`);
  return bin;
}

export function findingsIn(folder: string, { roots }: Subject, build = CHECKOUT): Finding[] {
  return (report(build, ['check', ...roots, '--all'], folder) as CheckResult).findings;
}

export function findingsWith(folder: string, args: readonly string[]): Finding[] {
  return (report(CHECKOUT, ['check', ...args, '--all'], folder) as CheckResult).findings;
}

/** A cold run; with a command, one that learns from it. */
export function checkIn(
  folder: string,
  { roots }: Pick<Subject, 'roots'>,
  command: readonly string[] = [],
): CheckResult {
  const args = [
    'check',
    ...roots,
    '--all',
    '--no-cache',
    '--format',
    'json',
    ...(command.length > 0 ? ['--', ...command] : []),
  ];
  return JSON.parse(run(process.execPath, [binAt(CHECKOUT), ...args], { cwd: folder, worstStatus: 1 })) as CheckResult;
}

/** `generate`, `confirm`, `reproduce` or `explore`. */
export function writeTestsIn(folder: string, args: readonly string[], command: readonly string[] = []): unknown {
  const words = [...args, '--format', 'json', ...(command.length > 0 ? ['--', ...command] : [])];
  return JSON.parse(run(process.execPath, [binAt(CHECKOUT), ...words], { cwd: folder, worstStatus: 1 }));
}

export function windowsIn(
  folder: string,
  { roots, test }: TestedPackage,
  flags: readonly string[] = [],
): WindowsResult {
  const words = ['windows', ...roots, ...flags, '--format', 'json', '--', 'sh', '-c', test];
  return JSON.parse(run(process.execPath, [binAt(CHECKOUT), ...words], { cwd: folder })) as WindowsResult;
}

export function triageIn(folder: string, compilerOutput: string): TriageResult {
  return report(CHECKOUT, ['triage'], folder, compilerOutput) as TriageResult;
}

function report(build: string, args: readonly string[], cwd: string, input?: string): unknown {
  return JSON.parse(run(process.execPath, [binAt(build), ...args, '--format', 'json'], { cwd, input, worstStatus: 1 }));
}
