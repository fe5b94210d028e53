/** Snapshots of the files in the app's copy and in its temporary folder. An unchanged file is shared among them. */
import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, type Stats, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../../project/attempt.ts';
import { digestOf } from '../../../project/digest.ts';
import { list } from '../../../project/file-system.ts';
import { masked, maskedDigest } from '../../../runtime/web/masks.ts';

interface Entry {
  /** None for a folder, and for a file that is too large to keep. */
  readonly content?: Buffer;
  readonly isFolder: boolean;
  readonly mode: number;
  readonly digest: string;
}

export interface Files {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly digest: string;
}

const LARGEST = 32 * 2 ** 20;
const MOST_BYTES = 512 * 2 ** 20;
const PASSED_OVER = new Set(['node_modules', '.git', '.nullius']);

/** Offsets in the header of an SQLite database, by its file format. */
const SQLITE = { magic: 'SQLite format 3\0', writeVersion: 18, changeCounter: 24, validFor: 92, end: 100 };
const isDatabase = (content?: Buffer): content is Buffer =>
  content !== undefined && content.length >= SQLITE.end && content.toString('latin1', 0, 16) === SQLITE.magic;

export class FileStates {
  private current: Files = { entries: new Map(), digest: '' };
  /** By path: how the file looked when it was last read or written. */
  private readonly stamps = new Map<string, string>();
  private databases: string[] = [];
  private bytes = 0;
  private changeCounter = 2 ** 30;

  constructor(private readonly folders: readonly string[]) {}

  /** Native code writes databases, and no guard hears of that. */
  get hasDatabaseChanged(): boolean {
    return this.databases.some((path) => this.stamps.get(path) !== stampOf(attempt(() => lstatSync(path))));
  }

  /** A database that has one can only be put back while the app is down. */
  get hasWriteAheadLog(): boolean {
    return this.databases.some((path) => isLogged(path, this.current.entries));
  }

  get last(): Files {
    return this.current;
  }

  take(): Files {
    const entries = new Map<string, Entry>();
    const pending = [...this.folders];
    for (const path of pending) {
      const stats = attempt(() => lstatSync(path));
      if (!stats?.isFile() && !stats?.isDirectory()) continue;
      entries.set(path, this.entryOf(path, stats));
      const children = stats.isDirectory() ? list(path) : [];
      if (Array.isArray(children))
        pending.push(...children.filter(({ name }) => !PASSED_OVER.has(name)).map(({ name }) => join(path, name)));
    }
    const { entries: before } = this.current;
    if (entries.size === before.size && [...entries].every(([path, entry]) => before.get(path) === entry))
      return this.current;
    const lines = [...entries]
      .filter(([path]) => !isLogged(path, entries))
      .map(([path, { digest }]) => masked(path) + digest);
    return this.adopt({ entries, digest: digestOf(lines.sort().join('\n')) });
  }

  /** A running app keeps its files open, so each is written in place. */
  restore(wanted: Files, isRunning: boolean): void {
    if (wanted === this.current) return;
    const { entries } = this.current;
    const stays = (path: string): boolean => isRunning && isLogged(path, entries);
    const kept = new Map(wanted.entries);
    for (const [path, entry] of entries) {
      if (stays(path)) kept.set(path, entry);
      else if (wanted.entries.get(path)?.isFolder !== entry.isFolder)
        attempt(() => rmSync(path, { recursive: true, force: true }));
    }
    for (const [path, entry] of wanted.entries) {
      if (entries.get(path) !== entry && !stays(path)) attempt(() => this.write(path, entry));
    }
    this.adopt([...entries.keys()].some(stays) ? { ...wanted, entries: kept } : wanted);
  }

  private adopt(files: Files): Files {
    this.databases = [...files.entries]
      .filter(([path, { content }]) => isDatabase(content) || path.endsWith('-wal'))
      .map(([path]) => path);
    return (this.current = files);
  }

  private entryOf(path: string, stats: Stats): Entry {
    const [known, isFolder] = [this.current.entries.get(path), stats.isDirectory()];
    if (isFolder) return known?.isFolder ? known : { isFolder, mode: stats.mode, digest: '' };
    // A clock may be too coarse to tell two writes apart.
    const isSettled = Date.now() - stats.ctimeMs > 50;
    if (known && isSettled && this.stamps.get(path) === stampOf(stats)) return known;
    this.stamps.set(path, stampOf(stats));
    const content = stats.size <= LARGEST && this.bytes < MOST_BYTES ? attempt(() => readFileSync(path)) : undefined;
    if (known && (content ? known.content && essenceOf(content).equals(essenceOf(known.content)) : !known.content))
      return known;
    this.bytes += content?.length ?? 0;
    const isText = content && content.length < 2 ** 18 && !content.includes(0);
    const digest = isText ? maskedDigest(content.toString()) : content ? digestOf(essenceOf(content)) : '';
    return { content, isFolder, mode: stats.mode, digest };
  }

  private write(path: string, { content, isFolder, mode }: Entry): void {
    // What the app has put there may be a link, which would lead the write elsewhere.
    if (attempt(() => lstatSync(path))?.isSymbolicLink()) rmSync(path);
    if (isFolder && !existsSync(path)) mkdirSync(path, { mode });
    if (!content) return;
    writeFileSync(path, isDatabase(content) ? this.withNewCounter(content) : content, { mode });
    this.stamps.set(path, stampOf(lstatSync(path)));
  }

  /** An open connection drops its cache only if the counter differs from the one that it last saw. */
  private withNewCounter(database: Buffer): Buffer {
    const copy = Buffer.from(database);
    this.changeCounter += 1000;
    for (const offset of [SQLITE.changeCounter, SQLITE.validFor])
      copy.writeUInt32BE(this.changeCounter % 2 ** 32, offset);
    return copy;
  }
}

const stampOf = (stats: Stats | undefined): string => `${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;

/** The header of a database has counters, which differ between equal states. */
const essenceOf = (content: Buffer): Buffer => (isDatabase(content) ? content.subarray(SQLITE.end) : content);

/** A database with a write-ahead log, or one of the two files beside it. */
function isLogged(path: string, entries: Files['entries']): boolean {
  const content = entries.get(path.replace(/-(?:wal|shm)$/, ''))?.content;
  return isDatabase(content) && content[SQLITE.writeVersion] === 2;
}
