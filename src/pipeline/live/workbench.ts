/**
 * Checks the files that an editor has open, with their unsaved texts.
 *
 * A whole check takes too long to follow typing, so a *draft* comes between two of them: it
 * judges one file with only its nearest neighbours, and without declared types. A draft is a guess at what the next check will
 * report, and proves nothing.
 */
import { resolve } from 'node:path';
import { type Config, readConfig } from '../../project/config.ts';
import { Disk } from '../../project/disk.ts';
import { loadWithSiblings } from '../../project/load.ts';
import { Observations } from '../../project/observations.ts';
import { isInside, slashed } from '../../project/paths.ts';
import { startSurvey } from '../../project/survey.ts';
import { Units } from '../../project/units.ts';
import { allAmong } from '../../project/walk.ts';
import type { Finding } from '../../rules/finding.ts';
import { Baseline, baselinePathOf } from '../adoption/baseline.ts';
import { sifted } from '../adoption/sift.ts';
import type { CheckResult } from '../check-result.ts';
import type { Pool } from '../threads/pool.ts';
import { judgeUnits } from '../units/check-units.ts';
import { answer } from '../units/packing.ts';
import { isOpen, resultOf } from '../units/part.ts';
import { sliceAround } from './slice.ts';

/** By real path. */
export type Texts = ReadonlyMap<string, string>;

export interface Pools {
  readonly checks: Pool;
  readonly drafts: Pool;
}

export class Workbench {
  private last: { units: Units; config: Config; baseline: Baseline } | undefined;

  /** `cwd` is a real path. */
  constructor(
    readonly cwd: string,
    private readonly pools: Pools,
  ) {}

  /** Every place of the open files, with its proof; nothing if `check` would report on none of them. */
  async check(open: Texts): Promise<CheckResult | undefined> {
    const { cwd } = this;
    const disk = new Disk(undefined, open);
    const config = readConfig(disk, cwd);
    const paths = [...open.keys()].filter((path) => isProductCode(path, cwd, disk, config));
    if (paths.length === 0) return undefined;
    const baseline = new Baseline(baselinePathOf(config), disk, { cwd, paths, hasRun: false });
    const request = {
      cwd,
      paths,
      all: true,
      jumping: true,
      investigate: false,
      proofs: true,
      off: config.off,
      shard: undefined,
    };
    const units = new Units(loadWithSiblings(request, disk));
    this.last = { units, config, baseline };
    const means = {
      pool: this.pools.checks,
      workers: 1,
      store: undefined,
      observations: new Observations(),
      onProgress: undefined,
    };
    const { result } = await judgeUnits(units, request, means);
    return sifted({ ...result, findings: baseline.applyTo(result).findings }, true);
  }

  /** The reports of one file with this text. Undefined if it does not parse, and none if the last check has not judged the file. */
  async draft(path: string, text: string): Promise<Finding[] | undefined> {
    const parcel = this.last && sliceAround(this.last.units, path, text);
    if (!this.last || !parcel) return [];
    const { units, config, baseline } = this.last;
    const task = {
      kind: 'check',
      parcel,
      cwd: this.cwd,
      judged: [path],
      isContested: false,
      isDraft: true,
      off: config.off,
    } as const;
    const { part } = await this.pools.drafts.run(task, { ask: (question) => answer(units, question) });
    if (!part || part.skipped.some(({ file }) => file === slashed(this.cwd, path))) return undefined;
    return baseline.applyTo(resultOf(part)).findings.filter(isOpen);
  }
}

/** To name a test would make it a caller, and change the verdicts of other files. */
function isProductCode(path: string, cwd: string, disk: Disk, config: Config): boolean {
  const { exclusions, packages } = startSurvey(cwd, [path], disk);
  const isWanted =
    config.paths.length === 0 || config.paths.some((top) => isInside(path, disk.realPath(resolve(config.folder, top))));
  return (
    isWanted &&
    !config.isExcluded(path) &&
    allAmong(exclusions.along(path, packages.ownerOfFile(path)), ['maybe-output'])
  );
}
