/** The files that the process has loaded, as they were before any probe was put in. */
import type { SourceMap } from 'node:module';
import type { RewrittenFiles } from '../capture/rewritten.ts';
import { packageOf } from '../capture/settings.ts';
import type { Traces } from '../capture/traces.ts';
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
  /** The scripts that have started the program. */
  readonly entries: () => readonly string[];
  /** The script that has this code. */
  readonly own: string;
  /** The names of the platform's globals. */
  readonly globals: readonly string[];
  readonly files: RewrittenFiles;
  readonly traces: Traces;
  readonly isKept: (path: string) => boolean;
}

/** Node puts this after a file whose types it has stripped. */
const SOURCE_URL = /\n\n\/\/# sourceURL=.*\s*$/;
const INLINE_MAP = /^\/\/# sourceMappingURL=data:[^,\n]*;base64,(.*)$/gm;
/** tsx puts a file of CommonJS into a function, which is its top level in all but name. */
const TSX_WRAPPER = /^((?:#!.*\n)?)(__filename=".*";\(\(\)=>\{)(\n[^]*\n)\}\)\(\)$/m;

export class Script {
  readonly digest: string;
  readonly compiler: SourceFile['compiler'];
  readonly isKept: boolean;
  format: SourceFile['format'];
  private readonly shifts: Shifts;
  private readonly text: string;
  private readonly lines: { readonly loaded: Lines; readonly original: Lines };
  private outline: Place | null | undefined;
  private map: SourceMap | null | undefined;

  constructor(
    readonly path: string,
    name: string,
    private readonly loaded: string,
    host: Host,
  ) {
    const note = noteIn(loaded.replace(SOURCE_URL, ''));
    this.isKept = host.isKept(path);
    this.shifts = new Shifts(note?.insertions ?? []);
    const text = note ? this.shifts.undo(loaded.slice(0, loaded.lastIndexOf('\nfunction __nulliuss()'))) : loaded;
    this.text = withoutWrapper(text);
    this.lines = { loaded: new Lines(loaded), original: new Lines(this.text) };
    this.digest = note?.digest ?? digestOfFile(path) ?? '';
    // The cache alone would not do, since it drops a file whose top level has thrown.
    const isModule = host.files.at(path)?.isModule ?? (name.startsWith('file:') && !Object.hasOwn(moduleCache(), path));
    this.format = isModule ? 'module' : 'commonjs';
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
    if (!this.isCompiled) return spot;
    if (this.map === undefined) this.map = inlineMapOf(this.loaded);
    const { line, column } = this.lines.loaded.positionOf(this.shifts.forth(offset));
    const origin = this.map?.findOrigin(line, column);
    return origin && 'lineNumber' in origin ? { ...spot, line: origin.lineNumber, column: origin.columnNumber } : spot;
  }

  /** A stack trace has the positions of its source map already. */
  get isMapped(): boolean {
    return this.isCompiled || (process.sourceMapsEnabled && this.loaded.includes('sourceMappingURL='));
  }

  /** Stripping types moves nothing. */
  private get isCompiled(): boolean {
    return this.compiler !== undefined && this.compiler !== 'node';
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

/** All else stays where it is. */
function withoutWrapper(text: string): string {
  const blanked = (_: string, hashbang: string, opening: string, body: string): string =>
    hashbang + ' '.repeat(opening.length) + body + ' '.repeat('})()'.length);
  return text.replace(TSX_WRAPPER, blanked);
}

function inlineMapOf(text: string): SourceMap | null {
  try {
    const encoded = [...text.matchAll(INLINE_MAP)].at(-1)?.[1] ?? '';
    return new (process.getBuiltinModule('node:module').SourceMap)(
      JSON.parse(Buffer.from(encoded, 'base64').toString()),
    );
  } catch {
    return null;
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
    if (!this.known.has(id)) this.known.set(id, new Script(path, name, this.inspector.sourceOf(id), this.host));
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

  /** Takes the probes out of a position of a stack trace, if they are still in it. */
  readonly locate = (spot: Spot): Spot | undefined => {
    if (spot.path === this.host.own) return undefined;
    const script = this.host.traces.areCorrected ? undefined : this.at(spot.path);
    return script && !script.isMapped ? script.spotAt(script.offsetOf(spot.line, spot.column)) : spot;
  };

  numberOf(script: Script): number {
    if (!this.numbers.has(script)) this.numbers.set(script, this.numbers.size);
    return this.numbers.get(script) ?? 0;
  }

  /** Those that have a number. */
  files(): SourceFile[] {
    const files: SourceFile[] = [];
    const entries = this.host.entries();
    for (const [script] of this.numbers) {
      const { path, digest, format, compiler } = script;
      const first = this.firstOfPackage(path);
      const after = first && first !== script && !entries.includes(first.path) ? this.numberOf(first) : undefined;
      const isEntry = entries.includes(path) || undefined;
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
