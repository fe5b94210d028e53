/** The outcomes of jobs, by all that they depend on; and the blob that each piece of a unit leaves for its next run. */
import { resolve } from 'node:path';
import { digestOfData } from '../../project/digest.ts';
import { memoize } from '../../project/memoize.ts';
import type { Observations } from '../../project/observations.ts';
import { slashed } from '../../project/paths.ts';
import { type KnownPackages, TypeInputs } from '../../project/type-inputs.ts';
import type { Unit, Units } from '../../project/units.ts';
import type { Settings } from '../units/check-parcel.ts';
import type { Job, JobOutcome } from '../units/job.ts';
import { answer, digestOfParcel, portable } from '../units/packing.ts';
import type { Parcel, Question } from '../units/parcel.ts';
import { isAboutAbsence } from '../units/part.ts';
import type { Piece } from '../units/sharing.ts';
import type { Store } from './store.ts';
import { runtimeDigest } from './tool.ts';

interface Entry extends JobOutcome {
  /** A digest of the answers to `asked`, in which paths are relative. */
  readonly answers: string;
}

const KNOWN_PACKAGES = 'installed packages';
/** A run that is killed loses no more than this. Saving means looking at every file again. */
const SAVE_EVERY_MS = 10_000;

export class JobCache {
  private readonly cwd: string;
  private readonly known: KnownPackages;
  private readonly typeInputs: TypeInputs;
  private readonly pending: (() => void)[] = [];
  private savedAt = performance.now();
  private isSpoilt = false;

  /** The outcomes for a copy of the project have paths that lead out of it, so they are kept apart. */
  constructor(
    private readonly store: Store,
    private readonly units: Units,
    private readonly settings: Settings,
    private readonly observations: Observations,
    private readonly isCopy: boolean,
  ) {
    this.cwd = units.codebase.survey.cwd;
    this.known = new Map(store.getJson(`${KNOWN_PACKAGES} ${runtimeDigest()}`) as KnownPackages | undefined);
    this.typeInputs = new TypeInputs(units.codebase, this.known);
  }

  readonly typesOf = memoize((unit: Unit): string => this.typeInputs.digestOf(unit));

  get(job: Job): JobOutcome | undefined {
    const own = this.isCopy ? this.store.getJson(this.nameOf(job, true)) : undefined;
    const entry = (own ?? this.store.getJson(this.nameOf(job, false))) as Entry | undefined;
    const asked = entry?.asked.map((question) => ({ ...question, from: resolve(this.cwd, question.from) }));
    return asked && entry?.answers === this.digestOfAnswers(asked) ? { part: entry.part, asked } : undefined;
  }

  put(job: Job, { part, asked }: JobOutcome): void {
    // The compiler that has failed may work the next time.
    if (part && !part.warnings.every(isAboutAbsence)) return void (this.isSpoilt = true);
    const relative = asked.map((question) => ({ ...question, from: slashed(this.cwd, question.from) }));
    const entry: Entry = { part, asked: relative, answers: this.digestOfAnswers(asked) };
    this.pending.push(() => this.store.putJson(this.nameOf(job, this.isCopy), entry));
    if (performance.now() - this.savedAt > SAVE_EVERY_MS) this.save();
  }

  memoryOf(piece: Piece<Job>): { blob: Uint8Array | undefined } | undefined {
    return this.isCopy ? undefined : { blob: this.store.get(this.memoryNameOf(piece)) };
  }

  remember(piece: Piece<Job>, blob: Uint8Array): void {
    this.pending.push(() => this.store.put(this.memoryNameOf(piece), blob));
  }

  /** Whether the results of this run are fit to be kept. Otherwise, nothing more of it is. */
  save(): boolean {
    const pending = this.pending.splice(0);
    if (pending.length > 0 && !this.isSpoilt) this.isSpoilt = !this.observations.haveStayed();
    if (this.isSpoilt) return false;
    for (const write of pending) write();
    if (this.known.size > 0 && !this.isCopy)
      this.store.putJson(`${KNOWN_PACKAGES} ${runtimeDigest()}`, [...this.known]);
    this.savedAt = performance.now();
    return true;
  }

  private readonly digestOf = memoize((parcel: Parcel): string => digestOfParcel(this.units, parcel));

  private nameOf({ piece, parcel, judged }: Job, isCopy: boolean): string {
    const names = judged.map(({ path }) => slashed(this.cwd, path));
    const inputs = [this.digestOf(parcel), this.typesOf(piece.item), names];
    return `job ${digestOfData([runtimeDigest(), this.settings, inputs, isCopy])}`;
  }

  private memoryNameOf({ item: { piece, parcel }, index, count }: Piece<Job>): string {
    const unit = [
      [...piece.item.packages].map(({ root }) => root).sort(),
      this.typesOf(piece.item),
      parcel.lifecycles,
      parcel.shortLived,
    ];
    const place = [this.cwd, piece.index, piece.count, index, count];
    return `memory ${digestOfData([runtimeDigest(), this.settings, unit, place])}`;
  }

  private digestOfAnswers(asked: readonly Question[]): string {
    return digestOfData(asked.map((question) => portable(answer(this.units, question), this.cwd)));
  }
}
