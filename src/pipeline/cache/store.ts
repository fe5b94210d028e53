/** Named blobs in `.nullius/cache`. It never throws: whatever goes wrong, a blob is merely not there. */
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../project/attempt.ts';

const OWN_FOLDER = '.nullius';

/** Part of every checksum, so that another layout reads as damage. */
const FORMAT = 'nullius store 1';
const CHECKSUM_BYTES = 32;
const MOST_BYTES = 256 * 2 ** 20;
const MOST_BLOBS = 4000;
/** A draft of this age was left by a run that was killed. */
const ABANDONED_MS = 60 * 60 * 1000;
/** No other file is ever removed. */
const OWN_FILE = /^[0-9a-f]{40}(?:\.[0-9a-f]{16}\.draft)?$/;

export class Store {
  private readonly folder: string;

  /** `.nullius` lies in `cwd`. */
  constructor(
    private readonly cwd: string,
    private readonly mostBytes = MOST_BYTES,
  ) {
    this.folder = join(cwd, OWN_FOLDER, 'cache');
  }

  get(name: string): Buffer | undefined {
    const path = this.pathOf(name);
    const bytes = attempt(() => (statSync(path).isFile() ? readFileSync(path) : undefined));
    const blob = bytes?.subarray(CHECKSUM_BYTES);
    if (!bytes || !blob || !checksumOf(name, blob).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
    // What was used longest ago goes first.
    attempt(() => utimesSync(path, new Date(), new Date()));
    return blob;
  }

  /** A reader sees the old blob or the new one, whatever other runs do and wherever this one is killed. */
  put(name: string, blob: Uint8Array): void {
    if (blob.length > this.mostBytes) return;
    const path = this.pathOf(name);
    const draft = `${path}.${randomBytes(8).toString('hex')}.draft`;
    attempt(() => {
      this.createFolder();
      writeFileSync(draft, Buffer.concat([checksumOf(name, blob), blob]), { flag: 'wx' });
      renameSync(draft, path);
    });
    attempt(() => rmSync(draft, { force: true }));
  }

  getJson(name: string): unknown {
    const blob = this.get(name);
    return blob && JSON.parse(blob.toString());
  }

  putJson(name: string, value: unknown): void {
    attempt(() => this.put(name, Buffer.from(JSON.stringify(value))));
  }

  /** Brings the store back within its bounds. For the end of a run that has put something. */
  trim(): void {
    let [bytes, blobs] = [0, 0];
    for (const { path, size, mtimeMs } of this.files().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      const isSpare = path.endsWith('.draft')
        ? Date.now() - mtimeMs > ABANDONED_MS
        : (bytes += size) > this.mostBytes || ++blobs > MOST_BLOBS;
      if (isSpare) attempt(() => rmSync(path));
    }
  }

  private files(): { path: string; size: number; mtimeMs: number }[] {
    const names = attempt(() => readdirSync(this.folder)) ?? [];
    return names
      .filter((name) => OWN_FILE.test(name))
      .flatMap((name) => {
        const path = join(this.folder, name);
        const stats = attempt(() => statSync(path));
        return stats ? [{ path, size: stats.size, mtimeMs: stats.mtimeMs }] : [];
      });
  }

  private createFolder(): void {
    mkdirSync(this.folder, { recursive: true });
    attempt(() => writeFileSync(join(this.cwd, OWN_FOLDER, '.gitignore'), '*\n', { flag: 'wx' }));
  }

  private pathOf(name: string): string {
    return join(this.folder, createHash('sha256').update(name).digest('hex').slice(0, 40));
  }
}

function checksumOf(name: string, blob: Uint8Array): Buffer {
  return createHash('sha256').update(`${FORMAT}\0${name}\0`).update(blob).digest();
}
