/** Reads what a capture and the tests of its crashes leave behind. */
import { CrashFolder } from '../src/runtime/serialise/folder.ts';
import type { CrashHead } from '../src/runtime/state/crash.ts';

export interface TestOutcome {
  readonly name: string;
  readonly passed: boolean;
  /** What the runner says of it, with the message and the stack of a failure. */
  readonly details: string;
}

const CRASH = /Cannot (?:read|set|destructure) .*? (?:null|undefined)(?: \(.*?\))?|\S+ is not (?:a function|iterable)/;

export function crashFilesIn(root: string): { path: string; head: CrashHead }[] {
  const folder = new CrashFolder(root);
  return folder.heads().map((head) => ({ path: folder.pathOf(head.signature), head }));
}

export const crashMessageIn = (stderr: string): string | undefined => CRASH.exec(stderr)?.[0];

/** From the TAP of Node's runner. Suites, files that do not load and tests that are skipped are left out. */
export function outcomesIn(tap: string): TestOutcome[] {
  return tap.split(/^ *(?=(?:not )?ok \d+ - )/m).flatMap((details) => {
    const [, not, name] = /^(not )?ok \d+ - (.* does not crash(?: \(\d+\))?)\n/.exec(details) ?? [];
    return name === undefined ? [] : [{ name, passed: not === undefined, details }];
  });
}
