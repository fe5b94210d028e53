/** Keeps the results of the open files of one project up to date: a draft after each edit, and a check when the typing rests. */
import type { CheckResult } from '../pipeline/check-result.ts';
import type { Workbench } from '../pipeline/live/workbench.ts';
import { slashed } from '../project/paths.ts';
import { Job } from './job.ts';
import type { OpenFile, Seen } from './open-file.ts';

export interface Listener {
  onResults(file: OpenFile): void;
  onFailure(error: unknown): void;
}

const REST_MS = 400;

export class ProjectSession {
  readonly files = new Set<OpenFile>();
  private readonly edited = new Set<OpenFile>();
  private readonly drafting = new Job(() => this.draftAll());
  private readonly checking = new Job(() => this.check());

  constructor(
    readonly workbench: Workbench,
    private readonly listener: Listener,
  ) {}

  open(file: OpenFile): void {
    this.files.add(file);
    this.checking.request();
  }

  close(file: OpenFile): void {
    this.files.delete(file);
    this.edited.delete(file);
    this.refresh();
  }

  edit(file: OpenFile): void {
    this.edited.add(file);
    this.drafting.request();
  }

  /** Something on disk has changed. */
  refresh(): void {
    this.checking.request(REST_MS);
  }

  /** Resolves when the results are those of the latest texts that parse. */
  async settled(): Promise<void> {
    await this.drafting.finished();
    await this.checking.finished();
  }

  private async draftAll(): Promise<void> {
    for (const file of this.edited) {
      this.edited.delete(file);
      await this.draft(file).catch((error: unknown) => this.listener.onFailure(error));
      if (this.files.has(file)) this.listener.onResults(file);
    }
  }

  private async draft(file: OpenFile): Promise<void> {
    const { path, latest } = file;
    const after = await this.workbench.draft(path, latest.text);
    if (!after) return;
    file.good = latest;
    this.checking.request(REST_MS);
    const { checked } = file;
    const base = checked?.seen.get(path);
    if (!checked || !base) return;
    const before = (await (checked.draft ??= this.workbench.draft(path, base.text))) ?? [];
    if (file.checked === checked) file.drafted = { before, after, seen: new Map([...checked.seen, [path, latest]]) };
    else this.edited.add(file);
  }

  private async check(): Promise<void> {
    const files = [...this.files];
    const seen: Seen = new Map(files.map(({ path, good }) => [path, good]));
    try {
      const result = await this.workbench.check(new Map([...seen].map(([path, { text }]) => [path, text])));
      for (const file of files) if (this.files.has(file)) this.take(file, result, seen);
    } catch (error) {
      this.listener.onFailure(error);
    }
  }

  private take(file: OpenFile, result: CheckResult | undefined, seen: Seen): void {
    const name = slashed(this.workbench.cwd, file.path);
    const isHere = ({ file: other }: { file: string }): boolean => other === name;
    if (file.checked && result?.skipped.some(isHere)) return;
    const isCurrent = seen.get(file.path) === file.good;
    // A newer draft knows more of this file than a check of an older text.
    if (!isCurrent && file.drafted) return;
    file.checked = {
      seen,
      findings: result?.findings.filter(isHere) ?? [],
      notices: result?.notices?.filter(isHere) ?? [],
    };
    file.drafted = undefined;
    if (!isCurrent) return this.edit(file);
    this.listener.onResults(file);
  }
}
