/** The copy of a project in which its sources are rewritten and its command runs. The original is only ever read. */
import { lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, sep } from 'node:path';
import { kindOf, realPath } from '../project/file-system.ts';
import { ancestors, isInside } from '../project/paths.ts';
import { type Launch, runCommand } from './command.ts';
import { Copier } from './copy.ts';
import { type Extent, extentOf } from './extent.ts';
import { hideFromFormatter, IGNORE_LIST } from './formatter.ts';
import { Mirror } from './mirror.ts';
import { moveState, PNPM_SETTINGS } from './pnpm.ts';
import { redirector } from './redirect.ts';
import { hideChanges } from './repository.ts';
import { Watchdog } from './watchdog.ts';

/** Git sets these for its hooks. They would lead the command's own `git` back to the original. */
const OF_GIT_HOOKS = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

export class Sandbox {
  private readonly extent: Extent;
  private readonly mirror: Mirror;
  private readonly watchdog: Watchdog;
  private readonly replaced: string[] = [];
  private redirected = (text: string): string => text;

  /** `sources` are the paths of the files that may be rewritten. */
  constructor(
    private readonly cwd: string,
    private readonly sources: readonly string[],
  ) {
    this.extent = extentOf(cwd, sources);
    this.mirror = new Mirror([...this.extent.roots, ...this.extent.margins], 'cannot write a copy of the project');
    this.watchdog = new Watchdog(this.mirror.root);
  }

  /** Gives the links through which the command can still write to the user's files. */
  fill(): readonly string[] {
    const { whole, leaks } = new Copier(this.mirror).copy(this.extent, this.cwd, this.sources);
    this.redirected = redirector(this.placesOf(whole.filter((folder) => !this.extent.common.includes(folder))));
    for (const root of this.extent.roots) moveState(this.mirror.placeOf(join(root, 'node_modules')), this.redirected);
    return leaks;
  }

  placeOf(path: string): string {
    return this.mirror.placeOf(path);
  }

  /** A text with the paths of the copy turned back into the user's. */
  withOriginalPaths(text: string): string {
    const { root } = parse(this.cwd);
    return text.replaceAll(this.mirror.placeOf(root) + sep, root);
  }

  /** The folders that have been copied. */
  get originals(): readonly string[] {
    return [...this.extent.roots, ...this.extent.margins.filter((folder) => !this.extent.common.includes(folder))];
  }

  /** Has a process group ended if nullius is killed. Only the last one counts, and undefined stands for none. */
  guard(group: number | undefined): void {
    this.watchdog.guard(group);
  }

  /** A path beside the copy, for files of our own. */
  ownPath(name: string): string {
    return join(this.mirror.root, name);
  }

  writeOwn(name: string, text: string): void {
    this.mirror.explained(() => writeFileSync(this.ownPath(name), text));
  }

  makeOwnFolder(name: string): void {
    this.mirror.explained(() => mkdirSync(this.ownPath(name)));
  }

  /** Keeps the file's mode, since it may be a program. */
  replace(path: string, text: string): void {
    const place = this.mirror.placeOf(path);
    this.mirror.explained(() => {
      const { mode } = lstatSync(place);
      rmSync(place);
      writeFileSync(place, text, { mode });
    });
    this.replaced.push(path);
  }

  /** From the checks of format and of a clean work tree that may be part of the command. */
  hideReplaced(): void {
    const changed = [...this.replaced, ...hideFromFormatter(this.mirror, this.replaced)];
    const places = changed.map((path) => this.mirror.placeOf(path));
    const folders = new Set(changed.flatMap((path) => ancestors(dirname(path))));
    const tops = [...folders].map((folder) => this.mirror.placeOf(folder)).filter((top) => kindOf(join(top, '.git')));
    for (const top of tops) hideChanges(top, places, IGNORE_LIST, this.environment());
  }

  /** Gives the command's exit code. */
  run(command: readonly string[]): Promise<number> {
    return runCommand(this.wordsOf(command), this.launch());
  }

  wordsOf(command: readonly string[]): string[] {
    return command.map((word) => this.redirected(word));
  }

  launch(): Launch {
    return { cwd: this.mirror.placeOf(this.cwd), env: this.environment(), onGroup: (group) => this.guard(group) };
  }

  remove(): void {
    this.mirror.remove();
    this.watchdog.dismiss();
  }

  private environment(): NodeJS.ProcessEnv {
    const kept = Object.entries(process.env).filter(([name]) => !OF_GIT_HOOKS.test(name));
    const moved = Object.fromEntries(kept.map(([name, value = '']) => [name, this.redirected(value)]));
    return { ...moved, ...PNPM_SETTINGS, PWD: this.mirror.placeOf(this.cwd) };
  }

  /** The shell may know the working folder, and those above it, by way of a link. */
  private placesOf(folders: readonly string[]): Map<string, string> {
    const isCopied = (path: string): boolean => folders.some((folder) => isInside(path, folder));
    const aliases = ancestors(process.env.PWD ?? this.cwd).filter(
      (path) => isAbsolute(path) && isCopied(realPath(path)),
    );
    const loose = this.sources.filter((path) => !isCopied(path));
    return new Map([
      ...aliases.map((path) => [path, this.mirror.placeOf(realPath(path))] as const),
      ...[...folders, ...loose].map((path) => [path, this.mirror.placeOf(path)] as const),
    ]);
  }
}
