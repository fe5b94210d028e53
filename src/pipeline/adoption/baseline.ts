/** The reports that a project has accepted for now, and which of today's they are. */
import { dirname, join, resolve } from 'node:path';
import { append } from '../../ir/collections.ts';
import type { Config } from '../../project/config.ts';
import type { Disk } from '../../project/disk.ts';
import { isInside, slashed } from '../../project/paths.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { Finding } from '../../rules/finding.ts';
import { CODE_DIGITS, IDENTITY_DIGITS } from '../../rules/fingerprint.ts';
import type { CheckResult } from '../check-result.ts';
import { isOpen } from '../units/part.ts';
import { type Entry, formatBaseline, parseBaseline } from './baseline-file.ts';

/** What a check has looked at. */
export interface Scope {
  readonly cwd: string;
  readonly paths: readonly string[];
  readonly hasRun: boolean;
}

const DEFAULT_NAME = 'nullius-baseline.jsonl';

export const baselinePathOf = (config: Config): string => config.baseline ?? join(config.folder, DEFAULT_NAME);

export class Baseline {
  readonly entries: readonly Entry[];
  private readonly folder: string;

  /** A file that is not there is empty. One that `isRewritten` may have a merge conflict. */
  constructor(
    readonly path: string,
    private readonly disk: Disk,
    private readonly scope: Scope,
    isRewritten = false,
  ) {
    const name = slashed(scope.cwd, path);
    const text = disk.kindOf(path) === undefined ? '' : disk.isFile(path) ? disk.read(path) : { reason: 'not a file' };
    if (typeof text !== 'string') throw new UsageError(`${name}: ${text.reason}`);
    this.folder = disk.realPath(dirname(path));
    this.entries = parseBaseline(name, text, isRewritten);
  }

  /** Marks the known reports. `stale` counts the entries that a check of this scope should have met, and has not. */
  applyTo(result: CheckResult): { findings: Finding[]; stale: number } {
    const fresh = new Set(result.findings.filter(isOpen));
    const unmet = new Set(this.entries);
    this.pair(fresh, unmet, ({ file, fingerprint }) => `${fingerprint} ${file}`);
    // The function has been renamed; or the file has.
    this.pair(fresh, unmet, ({ file, fingerprint }) => `${fingerprint.slice(0, CODE_DIGITS)} ${file}`);
    this.pair(
      fresh,
      unmet,
      ({ fingerprint }) => fingerprint,
      ({ file }) => !this.disk.isFile(resolve(this.folder, file)),
    );
    const findings = result.findings.map((found): Finding =>
      isOpen(found) && !fresh.has(found) ? { ...found, suppressed: { by: 'baseline' } } : found,
    );
    return { findings, stale: [...unmet].filter((entry) => this.isDecidedBy(result, entry)).length };
  }

  /** The text of a baseline with today's reports, and with the old entries that this check says nothing of. */
  updatedBy(result: CheckResult): { text: string; count: number } {
    const reports = result.findings.filter(isOpen).map((finding) => this.entryOf(finding));
    const entries = [...this.entries.filter((entry) => !this.isDecidedBy(result, entry)), ...reports];
    return { text: formatBaseline(entries), count: entries.length };
  }

  private pair(
    fresh: Set<Finding>,
    unmet: Set<Entry>,
    keyOf: (entry: Entry) => string,
    isEligible: (entry: Entry) => boolean = () => true,
  ): void {
    const candidates = new Map<string, Entry[]>();
    for (const entry of unmet) if (isEligible(entry)) append(candidates, keyOf(entry), entry);
    for (const finding of fresh) {
      const twin = candidates.get(keyOf(this.entryOf(finding)))?.shift();
      if (twin && unmet.delete(twin)) fresh.delete(finding);
    }
  }

  private entryOf({ file, rule, fingerprint, expression, property, certainty }: Finding): Entry {
    return {
      file: slashed(this.folder, resolve(this.scope.cwd, file)),
      rule,
      fingerprint: fingerprint.slice(0, IDENTITY_DIGITS),
      code: property === undefined ? expression : `${expression}.${property}`,
      // Only a witness has a certainty.
      ...(certainty === undefined && { run: true }),
    };
  }

  private isDecidedBy({ skipped }: CheckResult, { file, run }: Entry): boolean {
    const { cwd, paths, hasRun } = this.scope;
    const path = resolve(this.folder, file);
    const named = paths.length > 0 ? paths.map((given) => this.disk.realPath(resolve(cwd, given))) : [cwd];
    const isChecked =
      named.some((top) => isInside(path, top)) && !skipped.some((other) => isInside(path, resolve(cwd, other.file)));
    return isChecked && (hasRun || !run || !this.disk.isFile(path));
  }
}
