/** The files that the process has loaded, as they were before any probe was put in. */
import { packageOf } from '../capture/settings.ts';
import type { SourceFile } from '../state/crash.ts';
import { digestOfFile } from '../state/digest.ts';
import { fileOf } from '../state/failure.ts';
import { outlineOf, type Place } from '../state/outline.ts';
import { Lines, noteIn, Shifts } from '../state/shifts.ts';
import { pathOf, type Spot } from '../state/stack.ts';
import type { Inspector } from './inspector.ts';

/** What a process knows of itself from its start. */
export interface Host {
  readonly root: string;
  readonly entry: string | undefined;
  /** The script that has this code. */
  readonly own: string;
  /** The names of the platform's globals. */
  readonly globals: readonly string[];
  readonly isKept: (path: string) => boolean;
}

export class Script {
  readonly digest: string;
  readonly compiler: SourceFile['compiler'];
  format: SourceFile['format'];
  private readonly shifts: Shifts;
  private readonly text: string;
  private readonly lines: { readonly loaded: Lines; readonly original: Lines };
  private outline: Place | null | undefined;

  constructor(
    readonly path: string,
    name: string,
    private readonly loaded: string,
    readonly isKept: boolean,
  ) {
    const note = noteIn(loaded);
    this.shifts = new Shifts(note?.insertions ?? []);
    this.text = note ? this.shifts.undo(loaded.slice(0, loaded.lastIndexOf('\nfunction __nulliuss()'))) : loaded;
    this.lines = { loaded: new Lines(loaded), original: new Lines(this.text) };
    this.digest = note?.digest ?? digestOfFile(path) ?? '';
    this.format = name.startsWith('file:') && !Object.hasOwn(moduleCache(), path) ? 'module' : 'commonjs';
    this.compiler = compilerOf(path, this.text);
  }

  /** Nothing, if it cannot be parsed. */
  get top(): Place | undefined {
    if (this.outline === undefined)
      this.outline = this.parse(this.format) ?? this.parse(this.format === 'module' ? 'commonjs' : 'module');
    return this.outline ?? undefined;
  }

  /** From a position in the text that the engine has. */
  offsetOf(line: number, column: number): number {
    return this.shifts.back(this.lines.loaded.offsetOf(line, column));
  }

  /** What `toString` gives for a method of a class. */
  loadedTextOf({ node, holder = node }: Place): string {
    const text = this.loaded.slice(this.shifts.forth(holder.start), this.shifts.forth(node.end - 1) + 1);
    return text.startsWith('static ') ? text.slice('static '.length) : text;
  }

  spotAt(offset: number): Spot {
    const spot = { path: this.path, ...this.lines.original.positionOf(offset) };
    if (!this.isMapped) return spot;
    const { line, column } = this.lines.loaded.positionOf(this.shifts.forth(offset));
    const origin = process.getBuiltinModule('node:module').findSourceMap(this.path)?.findOrigin(line, column);
    return origin && 'lineNumber' in origin && this.compiler
      ? { ...spot, line: origin.lineNumber, column: origin.columnNumber }
      : spot;
  }

  /** A stack trace has the positions of its source map already. */
  get isMapped(): boolean {
    const isCompiled = this.compiler !== undefined && this.compiler !== 'node';
    return isCompiled || (process.sourceMapsEnabled && this.loaded.includes('sourceMappingURL='));
  }

  private parse(format: SourceFile['format']): Place | null {
    try {
      const top = outlineOf(this.text, format);
      this.format = format;
      return top;
    } catch {
      return null;
    }
  }
}

function compilerOf(path: string, text: string): SourceFile['compiler'] {
  if (!/\.(?:[cm]?ts|[jt]sx)$/.test(path)) return undefined;
  if (!text.includes('sourceMappingURL=data:')) return 'node';
  return Symbol.for('ts-node.register.instance') in process ? 'typescript' : 'esbuild';
}

export const moduleCache = (): NodeJS.Dict<NodeJS.Module> =>
  Reflect.get(process.getBuiltinModule('node:module'), '_cache') as NodeJS.Dict<NodeJS.Module>;

export class Scripts {
  private readonly known = new Map<string, Script>();
  /** By path: the id of its last script. The first file of a package comes first. */
  private readonly ids = new Map<string, string>();
  private readonly numbers = new Map<Script, number>();

  constructor(
    private readonly inspector: Inspector,
    private readonly host: Host,
  ) {
    for (const [id, name] of [...inspector.scripts].sort(([a], [b]) => Number(a) - Number(b))) {
      const path = pathOf(name);
      if (path !== undefined && path !== host.own) this.ids.set(path, id);
    }
  }

  /** Nothing for Node's own code, for ours, and for what was made from a text at run time. */
  withId(id: string): Script | undefined {
    const name = this.inspector.scripts.get(id) ?? '';
    const path = pathOf(name);
    if (path === undefined || path === this.host.own) return undefined;
    if (!this.known.has(id))
      this.known.set(id, new Script(path, name, this.inspector.sourceOf(id), this.host.isKept(path)));
    return this.known.get(id);
  }

  has(path: string): boolean {
    return this.ids.has(path);
  }

  at(path: string): Script | undefined {
    return this.withId(this.ids.get(path) ?? '');
  }

  isOfNode(id: string): boolean {
    return this.inspector.scripts.get(id)?.startsWith('node:') ?? false;
  }

  /** Takes the probes out of a position of a stack trace. */
  readonly locate = (spot: Spot): Spot | undefined => {
    if (spot.path === this.host.own) return undefined;
    const script = this.at(spot.path);
    return script && !script.isMapped ? script.spotAt(script.offsetOf(spot.line, spot.column)) : spot;
  };

  numberOf(script: Script): number {
    if (!this.numbers.has(script)) this.numbers.set(script, this.numbers.size);
    return this.numbers.get(script) ?? 0;
  }

  /** Those that have a number. */
  files(): SourceFile[] {
    const files: SourceFile[] = [];
    for (const [script] of this.numbers) {
      const { path, digest, format, compiler } = script;
      const first = this.firstOfPackage(path);
      const after = first && first !== script && first.path !== this.host.entry ? this.numberOf(first) : undefined;
      const isEntry = path === this.host.entry || undefined;
      files.push({ path: fileOf(this.host.root, path), digest, format, compiler, isEntry, after });
    }
    return files;
  }

  private firstOfPackage(path: string): Script | undefined {
    const name = packageOf(path);
    if (name === undefined) return undefined;
    const folder = path.slice(0, path.lastIndexOf('node_modules') + 'node_modules/'.length + name.length + 1);
    for (const other of this.ids.keys())
      if (other.startsWith(folder) && packageOf(other) === name) return this.at(other);
    return undefined;
  }
}
