/** Decides what becomes of each file that a captured process loads. The parser is needed only for what the cache lacks. */
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { Transform } from '../../instrument/module-hooks.ts';
import { append } from '../../ir/collections.ts';
import type { Choice } from '../../observe/crashes/place-probes.ts';
import { attempt } from '../../project/attempt.ts';
import { digestOf } from '../../project/digest.ts';
import { isInside } from '../../project/paths.ts';
import { isKept, type Settings } from '../../runtime/capture/settings.ts';
import { CrashFolder } from '../../runtime/serialise/folder.ts';
import type { Position } from '../../runtime/state/crash.ts';
import { digestOfFile } from '../../runtime/state/digest.ts';
import { Lines, noteIn } from '../../runtime/state/shifts.ts';
import { Store } from '../cache/store.ts';
import { builtFile, ownRoot } from '../installation.ts';
import { type Immutables, immutablesFile } from './immutables-file.ts';

/** A bundle that is larger takes too long to rewrite. */
const LONGEST = 12 * 2 ** 20;

export class Rewriting {
  /** Whether an ES module may need probes. */
  readonly needsImports: boolean;
  private readonly store: Store;
  private readonly own = builtFile('.');
  /** For the second chance, by path: where earlier crashes have been. */
  private readonly marked = new Map<string, Position[]>();
  private setup: { readonly tool: string; readonly immutables: Immutables } | undefined;
  private isBusy = false;
  private isTrimmed = false;

  constructor(private readonly settings: Settings) {
    this.store = new Store(settings.root);
    const folder = new CrashFolder(settings.root);
    const heads = settings.secondChance
      ? folder.signatures().flatMap((signature) => folder.headOf(signature) ?? [])
      : [];
    for (const position of heads.flatMap(({ stack }) => stack))
      append(this.marked, resolve(settings.root, position.file), position);
    this.needsImports = !settings.secondChance || heads.some(({ hasModules }) => hasModules);
  }

  /** A file that cannot be rewritten runs as it is. */
  readonly transform: Transform = (path, text, format) => {
    const isChosen = (!this.settings.secondChance || this.marked.has(path)) && isKept(path, this.settings);
    if (!isChosen || this.isBusy || isInside(path, this.own) || text.length > LONGEST || noteIn(text)) return text;
    this.isBusy = true;
    const rewritten = attempt(() => this.rewrite(path, text, format ?? ''));
    this.isBusy = false;
    return rewritten ?? text;
  };

  private rewrite(path: string, text: string, format: string): string {
    const { tool, immutables } = (this.setup ??= this.prepare());
    const isTyped = format.endsWith('typescript');
    const isCompiled = /\.(?:[cm]?ts|[jt]sx)$/.test(path) && !isTyped;
    // The loader that compiles it has yet to see it, and we then see it again.
    if (isCompiled && text === readFileSync(path, 'utf8')) return text;
    const [digest, lines] = [digestOf(text), this.marked.has(path) && !isCompiled && new Lines(text)];
    const only = lines ? this.marked.get(path)?.map(({ line, column }) => lines.offsetOf(line, column)) : undefined;
    const choice: Choice = { only: only && [...new Set(only)].sort((a, b) => a - b), immutable: immutables[digest] };
    const name = `capture ${tool} ${path} ${digest} ${format} ${JSON.stringify(choice)}`;
    const known = this.store.get(name)?.toString();
    if (known !== undefined) return known;
    const file = { path, text, digest: digestOfFile(path) ?? '-', isModule: format.startsWith('module'), isTyped };
    const rewritten = rewriter().rewriteForCapture(file, choice);
    if (!this.isTrimmed) this.store.trim();
    this.isTrimmed = true;
    this.store.put(name, Buffer.from(rewritten));
    return rewritten;
  }

  private prepare(): { tool: string; immutables: Immutables } {
    const { size, mtimeMs } = statSync(builtFile(REWRITER));
    const tool = `${digestOf(readFileSync(join(ownRoot(), 'package.json')))} ${size} ${mtimeMs}`;
    const immutables = attempt(
      () => JSON.parse(readFileSync(immutablesFile(this.settings.root), 'utf8')) as Immutables | null,
    );
    return { tool, immutables: immutables ?? {} };
  }
}

const REWRITER = 'observe/crashes/rewrite.js';

const rewriter = (): typeof import('../../observe/crashes/rewrite.ts') =>
  createRequire(builtFile(REWRITER))(builtFile(REWRITER));
