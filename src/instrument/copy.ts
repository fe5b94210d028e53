/** Fills a mirror with all that a command may read. */
import { constants, copyFileSync, type Dirent, mkdirSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { kindOf, list, realPath, statsOf } from '../project/file-system.ts';
import { ancestors } from '../project/paths.ts';
import type { Extent } from './extent.ts';
import { type Mirror, targetOf } from './mirror.ts';
import { type Budget, isToBeLinked, partAround } from './outside.ts';
import { isOfStore } from './pnpm.ts';
import { copyRepository } from './repository.ts';
import { isViteConfig, setupPackagesOf } from './vitest.ts';
import { isYarnMap, moveMap } from './yarn.ts';

export interface Copied {
  /** The folders of the extent of which nothing is missing. */
  readonly whole: readonly string[];
  /** Links that still lead to the user's own files. */
  readonly leaks: readonly string[];
}

const OF_ROOT: Budget = { entries: Infinity, bytes: Infinity };
const OF_MARGIN: Budget = { entries: 5000, bytes: 100 * 2 ** 20 };

const OF_SYSTEM = new Set(['/dev', '/proc', '/sys']);
/** A hidden folder among the packages, such as `.prisma`, is one that some tool generates. */
const GENERATED = /[\\/]node_modules[\\/]\.(?!(?:pnpm|store|bun|deno)\b)(?!.*node_modules)/;
const OF_INSTALLERS = ['.bin', '.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];
const TEST_DATA = /[\\/](?:__)?(?:tests?|specs?|fixtures?)(?:__)?[\\/]/;
/** A file that has gone, or that the command could not read either. */
const HARMLESS = new Set(['EACCES', 'EPERM', 'ENOENT']);

export class Copier {
  private readonly done = new Set<string>();
  private readonly links: string[] = [];
  private readonly installed = new Set<string>();
  /** Names of installed packages that do not work through a link. */
  private readonly unlinkable = new Set<string>();

  constructor(private readonly mirror: Mirror) {}

  /** `needed` are files that must be there, however large their margin is. */
  copy({ roots, margins }: Extent, cwd: string, needed: readonly string[]): Copied {
    const { mirror } = this;
    return mirror.explained(() => {
      mkdirSync(mirror.placeOf(cwd), { recursive: true });
      for (const root of roots) this.copyTree(root, OF_ROOT);
      const whole = [...roots, ...margins.filter((margin) => this.copyTree(margin, OF_MARGIN))];
      for (const path of needed) this.copyAlone(path);
      const leaks = this.copyTargets();
      for (const folder of [cwd, ...roots]) this.findInstalled(folder);
      this.copyUnlinkable();
      for (const folder of this.installed) mirror.linkInstalled(folder, isWrittenByTools);
      for (const path of this.links) mirror.copyLink(path);
      return { whole, leaks };
    });
  }

  private findInstalled(folder: string): void {
    for (const above of ancestors(folder)) this.installed.add(join(above, 'node_modules'));
  }

  private copyUnlinkable(): void {
    const paths = [...this.installed].flatMap((folder) =>
      [...this.unlinkable].map((name) => realPath(join(folder, name))),
    );
    for (const path of paths) if (kindOf(path) === 'folder' && !this.mirror.holds(path)) this.adopt(path);
  }

  /** Gives the links whose targets are too large. Links that are found on the way are followed too. */
  private copyTargets(): string[] {
    const leaks: string[] = [];
    for (const link of this.links) {
      const target = targetOf(link);
      if (this.mirror.holds(target) || isToBeLinked(target)) continue;
      const part = partAround(target, OF_MARGIN);
      if (part === undefined) leaks.push(link);
      else this.adopt(part);
    }
    return leaks;
  }

  private adopt(part: string): void {
    this.mirror.adopt(part);
    if (kindOf(part) !== 'folder') return this.copyAlone(part);
    this.copyTree(part, OF_ROOT);
    this.findInstalled(part);
  }

  /** Breadth first, since settings lie near the top. Tells whether the budget was enough. */
  private copyTree(top: string, { entries, bytes }: Budget): boolean {
    let isWhole = true;
    const folders = [top];
    for (const folder of folders) {
      const children = this.isPassedOver(folder) ? undefined : list(folder);
      if (!Array.isArray(children)) continue;
      this.done.add(folder);
      mkdirSync(this.mirror.placeOf(folder), { recursive: true });
      for (const child of children) {
        if (--entries < 0) return false;
        const path = join(folder, child.name);
        const size = bytes < Infinity && child.isFile() ? (statsOf(path)?.size ?? 0) : 0;
        isWhole &&= size <= bytes;
        if (size > bytes) continue;
        bytes -= size;
        if (this.take(child, path, top) === 'enter') folders.push(path);
      }
    }
    return isWhole;
  }

  private isPassedOver(folder: string): boolean {
    return this.done.has(folder) || folder === this.mirror.root || OF_SYSTEM.has(folder);
  }

  private take(child: Dirent, path: string, top: string): 'enter' | void {
    if (child.name === '.git') return copyRepository(path, this.mirror.placeOf(path));
    if (child.name === 'node_modules' && !isTestData(path, top)) return void this.installed.add(path);
    if (child.isDirectory()) return 'enter';
    if (isViteConfig(child.name)) for (const name of setupPackagesOf(path)) this.unlinkable.add(name);
    if (child.isSymbolicLink()) this.links.push(path);
    else if (child.isFile()) this.copyFile(path);
    if (child.isFile() && isYarnMap(child.name)) moveMap(path, this.mirror);
  }

  private copyAlone(path: string): void {
    if (kindOf(this.mirror.placeOf(path))) return;
    mkdirSync(this.mirror.placeOf(dirname(path)), { recursive: true });
    this.copyFile(path);
  }

  /** With its times, by which build tools tell what is stale. */
  private copyFile(path: string): void {
    const place = this.mirror.placeOf(path);
    try {
      const { atimeMs, mtimeMs } = statSync(path);
      copyFileSync(path, place, constants.COPYFILE_FICLONE);
      utimesSync(place, atimeMs / 1000, mtimeMs / 1000);
    } catch (error) {
      if (!HARMLESS.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
}

const isWrittenByTools = (path: string): boolean => isOfStore(path) || GENERATED.test(path);

/** Tests of resolvers and bundlers bring their own `node_modules`, and mind where its files really lie. */
function isTestData(modules: string, top: string): boolean {
  return TEST_DATA.test(modules.slice(top.length)) && !OF_INSTALLERS.some((name) => kindOf(join(modules, name)));
}
