/** The files that this thread has loaded with probes in them. Probes move columns, and never lines. */
import { Lines, noteIn, Shifts } from '../state/shifts.ts';

export interface Loaded {
  readonly path: string;
  readonly text: string;
  readonly isModule: boolean;
}

export class RewrittenFile {
  /** Most files are never on a stack. */
  private positions: { readonly lines: Lines; readonly shifts: Shifts } | undefined;

  constructor(private readonly loaded: Loaded) {}

  get isModule(): boolean {
    return this.loaded.isModule;
  }

  /** Node has read a source map for it, and that allows for the probes. */
  get isMappedByNode(): boolean {
    return process.sourceMapsEnabled && this.loaded.text.includes('\n//# sourceMappingURL=data:');
  }

  originalColumn(line: number, column: number): number {
    const { lines, shifts } = this.measure();
    const start = lines.offsetOf(line, 1);
    return Number.isFinite(start) ? shifts.back(start + column - 1) - shifts.back(start) + 1 : column;
  }

  hasProbesIn(line: number): boolean {
    const { lines, shifts } = this.measure();
    const [start, end] = [lines.offsetOf(line, 1), lines.offsetOf(line + 1, 1)];
    return shifts.back(end) - shifts.back(start) < end - start;
  }

  private measure(): { readonly lines: Lines; readonly shifts: Shifts } {
    const { text } = this.loaded;
    return (this.positions ??= { lines: new Lines(text), shifts: new Shifts(noteIn(text)?.insertions ?? []) });
  }
}

export class RewrittenFiles {
  private readonly files = new Map<string, RewrittenFile>();

  /** `receive` gives the next file that the thread of the module hooks has rewritten. */
  constructor(private readonly receive: () => Loaded | undefined) {}

  add(loaded: Loaded): void {
    this.files.set(loaded.path, new RewrittenFile(loaded));
  }

  at(path: string): RewrittenFile | undefined {
    for (let loaded = this.receive(); loaded; loaded = this.receive()) this.add(loaded);
    return this.files.get(path);
  }
}
