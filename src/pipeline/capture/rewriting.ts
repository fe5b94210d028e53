/** Decides what becomes of each file that a captured process loads. The parser is needed only for what the cache lacks. */
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Source, Transform } from '../../instrument/module-hooks.ts';
import type { Choice } from '../../observe/crashes/place-probes.ts';
import { attempt } from '../../project/attempt.ts';
import { digestOf } from '../../project/digest.ts';
import { isInside } from '../../project/paths.ts';
import { complain } from '../../runtime/capture/crashes.ts';
import type { Loaded } from '../../runtime/capture/rewritten.ts';
import { isKept, type Settings } from '../../runtime/capture/settings.ts';
import { digestOfFile } from '../../runtime/state/digest.ts';
import { noteIn } from '../../runtime/state/shifts.ts';
import { Store } from '../cache/store.ts';
import { builtFile, ownRoot } from '../installation.ts';
import { type Immutables, immutablesFile } from './immutables-file.ts';
import { Marks } from './marks.ts';

type Rewriter = typeof import('../../observe/crashes/rewrite.ts');

interface Job {
  readonly file: Parameters<Rewriter['rewriteForCapture']>[0];
  readonly choice: Choice;
  /** Of its result in the cache. */
  readonly name: string;
  readonly cached: string | undefined;
}

const REWRITER = 'observe/crashes/rewrite.js';
const NEEDS_COMPILING = /\.(?:[cm]?ts|[jt]sx)$/;
/** A bundle that is larger takes too long to rewrite. */
const LONGEST = 12 * 2 ** 20;

export class Rewriting {
  private readonly store: Store;
  private readonly own = builtFile('.');
  private readonly marks: Marks | undefined;
  private tool: string | undefined;
  private immutables: Immutables | undefined;
  /** Nothing, once it has failed to load. */
  private rewriter: Rewriter | 'unloaded' | undefined = 'unloaded';
  private isTrimmed = false;

  constructor(
    private readonly settings: Settings,
    private readonly onRewritten: (loaded: Loaded) => void,
  ) {
    this.store = new Store(settings.root);
    this.marks = settings.secondChance ? new Marks(settings.root) : undefined;
  }

  /** Whether an ES module may need probes. */
  get needsImports(): boolean {
    return this.marks?.hasModules ?? true;
  }

  /** A file that cannot be rewritten runs as it is. */
  readonly transform: Transform = (source) => {
    const job = attempt(() => this.jobFor(source));
    if (job && job.cached === undefined) this.requireRewriter();
    return job ? this.finish(job) : source.text;
  };

  /** For Node's thread for hooks, where not every version can `require` an ES module. */
  async transformLater(source: Source): Promise<string> {
    const job = attempt(() => this.jobFor(source));
    if (job && job.cached === undefined) await this.importRewriter();
    return job ? this.finish(job) : source.text;
  }

  private isChosen({ path, text }: Source): boolean {
    const isWanted = (this.marks?.has(path) ?? true) && isKept(path, this.settings) && !isInside(path, this.own);
    return isWanted && text.length <= LONGEST && !noteIn(text);
  }

  private jobFor(source: Source): Job | undefined {
    if (!this.isChosen(source)) return undefined;
    const { path, text, format } = source;
    const isTyped = format.endsWith('typescript');
    const isCompiled = NEEDS_COMPILING.test(path) && !isTyped;
    // The loader that compiles it has yet to see it, and we then see it again.
    if (isCompiled && text === readFileSync(path, 'utf8')) return undefined;
    const file = { path, text, digest: digestOfFile(path) ?? '-', isModule: format.startsWith('module'), isTyped };
    const textDigest = digestOf(text);
    const choice: Choice = {
      only: isCompiled ? undefined : this.marks?.offsetsIn(path, text, file.digest),
      immutable: (this.immutables ??= readImmutables(this.settings.root))[textDigest],
    };
    const parts = [(this.tool ??= toolVersion()), path, file.digest, textDigest, format, JSON.stringify(choice)];
    const name = `capture ${parts.join(' ')}`;
    return { file, choice, name, cached: this.store.get(name)?.toString() };
  }

  private finish(job: Job): string {
    const { path, isModule, text: original } = job.file;
    const text = job.cached ?? attempt(() => this.rewrite(job)) ?? original;
    if (text !== original) this.onRewritten({ path, text, isModule });
    return text;
  }

  private rewrite({ file, choice, name }: Job): string | undefined {
    if (typeof this.rewriter !== 'object') return undefined;
    const text = this.rewriter.rewriteForCapture(file, choice);
    if (!this.isTrimmed) this.store.trim();
    this.isTrimmed = true;
    this.store.put(name, Buffer.from(text));
    return text;
  }

  private requireRewriter(): void {
    if (this.rewriter !== 'unloaded') return;
    // Its own files come through here too.
    this.rewriter = undefined;
    try {
      this.rewriter = createRequire(builtFile(REWRITER))(builtFile(REWRITER)) as Rewriter;
    } catch (error) {
      complain('crashes will have no frames', error);
    }
  }

  private async importRewriter(): Promise<void> {
    if (this.rewriter !== 'unloaded') return;
    try {
      this.rewriter = (await import(pathToFileURL(builtFile(REWRITER)).href)) as Rewriter;
    } catch (error) {
      if (this.rewriter) complain('crashes will have no frames', error);
      this.rewriter = undefined;
    }
  }
}

function toolVersion(): string {
  const { size, mtimeMs } = statSync(builtFile(REWRITER));
  return `${digestOf(readFileSync(join(ownRoot(), 'package.json')))} ${size} ${mtimeMs}`;
}

function readImmutables(root: string): Immutables {
  return attempt(() => JSON.parse(readFileSync(immutablesFile(root), 'utf8')) as Immutables | null) ?? {};
}
