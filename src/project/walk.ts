import type { Dirent } from 'node:fs';
import { join } from 'node:path';
import type { Disk } from './disk.ts';
import type { Exclusions, Reason } from './exclusions.ts';
import { isSource, isTemplate } from './file-kinds.ts';
import type { Package, Packages } from './packages.ts';
import type { Project } from './project.ts';

export interface Found {
  readonly sources: string[];
  readonly templates: string[];
  /** The packages further down. They are not entered. */
  readonly nested: Package[];
  readonly unreadableFolders: Project['unreadable'][number][];
  /** False if the walk reached its limit. */
  complete: boolean;
}

export interface WalkOptions {
  /** Reasons that leave nothing out on this walk. */
  readonly despite?: readonly Reason[];
  /** The most files and folders to look at. */
  readonly limit?: number;
}

/** Links are not followed: what they point to is found in its own place, or when it is imported or named. */
export class Walker {
  constructor(
    private readonly disk: Disk,
    private readonly packages: Packages,
    private readonly exclusions: Exclusions,
  ) {}

  walk(start: string, owner: Package, { despite = [], limit = Infinity }: WalkOptions = {}): Found {
    const found = nothingFound(true);
    const folders = [start];
    let seen = 0;
    for (const folder of folders) {
      const children = this.list(folder, found);
      seen += children.length;
      if (seen > limit) return nothingFound(false);
      for (const child of children) {
        const path = join(folder, child.name);
        if (!this.admits(child, path, owner, despite)) continue;
        if (child.isFile()) (isSource(path) ? found.sources : found.templates).push(path);
        else if (this.packages.isRoot(path)) found.nested.push(this.packages.at(path));
        else folders.push(path);
      }
    }
    return found;
  }

  private list(folder: string, found: Found): Dirent[] {
    const listing = this.disk.list(folder);
    if (Array.isArray(listing)) return listing;
    found.unreadableFolders.push({ path: folder, reason: listing.reason });
    return [];
  }

  private admits(child: Dirent, path: string, owner: Package, despite: readonly Reason[]): boolean {
    if (child.isDirectory()) return allAmong(this.exclusions.ofFolder(path, owner), despite);
    const isWanted = child.isFile() && (isSource(child.name) || isTemplate(path));
    return isWanted && allAmong(this.exclusions.ofFile(path, owner), despite);
  }
}

export function allAmong(reasons: Iterable<Reason>, allowed: readonly Reason[]): boolean {
  for (const reason of reasons) if (!allowed.includes(reason)) return false;
  return true;
}

function nothingFound(complete: boolean): Found {
  return { sources: [], templates: [], nested: [], unreadableFolders: [], complete };
}
