/** The time of `check` as a multiple of the native TypeScript compiler's on the same files. */
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../src/cli/streams.ts';
import { inCopyOf } from '../copies.ts';
import { costOfCheck } from '../cost.ts';
import { labelOf, type TimedPackage, timedNamed } from '../lists.ts';
import { costOfCompiler, costOfLinter } from '../rivals.ts';
import { memoryTable, ratioTable, type Round, type Speed } from '../speed-tables.ts';

export interface SpeedOptions {
  readonly rounds: number;
  readonly eslint: boolean;
}

export function speed(filter: string, options: SpeedOptions): string[] {
  const speeds = timedNamed(filter).map((subject) => measure(subject, options));
  return [...ratioTable(speeds), '', ...memoryTable(speeds)];
}

function measure(subject: TimedPackage, { rounds, eslint }: SpeedOptions): Speed {
  tell(`timing ${labelOf(subject)}`);
  return inCopyOf(subject, (folder) => ({
    label: labelOf(subject),
    lines: subject.lines,
    rounds: Array.from({ length: rounds }, (_, index) => roundIn(folder, subject, index)),
    linter: eslint ? costOfLinter(folder, subject) : undefined,
  }));
}

function roundIn(folder: string, subject: TimedPackage, index: number): Round {
  const compiler = costOfCompiler(folder, subject);
  rmSync(join(folder, '.nullius'), { recursive: true, force: true });
  const cold = costOfCheck(folder, subject.roots);
  const unchanged = costOfCheck(folder, subject.roots);
  appendFileSync(join(folder, subject.edited), `\nfunction added${index}(value) { return value.name; }\n`);
  return { compiler, cold, unchanged, edited: costOfCheck(folder, subject.roots) };
}
