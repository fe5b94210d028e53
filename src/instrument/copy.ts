/** Fills a mirror with all that a command may read. */
import { constants, copyFileSync, type Dirent, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { kindOf, list, statsOf } from '../project/file-system.ts';
import { ancestors } from '../project/paths.ts';
import type { Extent } from './extent.ts';
import { type Mirror, targetOf } from './mirror.ts';
import { copyRepository } from './repository.ts';

/** Of a margin. */
const MOST_ENTRIES = 5000;
const MOST_BYTES = 100 * 2 ** 20;

const OF_INSTALLERS = ['.bin', '.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];
const TEST_DATA = /[\\/](?:__)?(?:tests?|specs?|fixtures?)(?:__)?[\\/]/;
/** A file that has gone, or that the command could not read either. */
const HARMLESS = new Set(['EACCES', 'EPERM', 'ENOENT']);

export class Copier {
  private readonly done = new Set<string>();
  private readonly links: string[] = [];
  private readonly installed = new Set<string>();

  constructor(private readonly mirror: Mirror) {}

  /** `needed` are files that must be there, however large their margin is. */
  copy({ roots, margins }: Extent, cwd: string, needed: readonly string[]): void {
    const { mirror } = this;
    mirror.explained(() => {
      mkdirSync(mirror.placeOf(cwd), { recursive: true });
      for (const root of roots) this.copyTree(root, Infinity, Infinity);
      for (const margin of margins) this.copyTree(margin, MOST_ENTRIES, MOST_BYTES);
      for (const path of needed.filter((file) => !kindOf(mirror.placeOf(file)))) {
        mkdirSync(mirror.placeOf(dirname(path)), { recursive: true });
        this.copyFile(path);
      }
    });
    for (const folder of [cwd, ...roots].flatMap(ancestors)) this.installed.add(join(folder, 'node_modules'));
    for (const folder of this.installed) mirror.linkInstalled(folder);
    for (const path of this.links) mirror.link(path, targetOf(path));
  }

  /** Breadth first, since settings lie near the top. */
  private copyTree(top: string, mostEntries: number, mostBytes: number): void {
    let [entries, bytes] = [0, 0];
    const folders = [top];
    for (const folder of folders) {
      const children = this.done.has(folder) || folder === this.mirror.root ? undefined : list(folder);
      if (!Array.isArray(children)) continue;
      this.done.add(folder);
      mkdirSync(this.mirror.placeOf(folder), { recursive: true });
      for (const child of children) {
        if (++entries > mostEntries) return;
        const path = join(folder, child.name);
        const size = mostBytes < Infinity && child.isFile() ? (statsOf(path)?.size ?? 0) : 0;
        if (bytes + size > mostBytes) continue;
        bytes += size;
        if (this.take(child, path, top) === 'enter') folders.push(path);
      }
    }
  }

  private take(child: Dirent, path: string, top: string): 'enter' | void {
    if (child.name === '.git') return copyRepository(path, this.mirror.placeOf(path));
    if (child.name === 'node_modules' && !isTestData(path, top)) return void this.installed.add(path);
    if (child.isDirectory()) return 'enter';
    if (child.isSymbolicLink()) this.links.push(path);
    else if (child.isFile()) this.copyFile(path);
  }

  private copyFile(path: string): void {
    try {
      copyFileSync(path, this.mirror.placeOf(path), constants.COPYFILE_FICLONE);
    } catch (error) {
      if (!HARMLESS.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
}

/** Tests of resolvers and bundlers bring their own `node_modules`, and mind where its files really lie. */
function isTestData(modules: string, top: string): boolean {
  return TEST_DATA.test(modules.slice(top.length)) && !OF_INSTALLERS.some((name) => kindOf(join(modules, name)));
}
