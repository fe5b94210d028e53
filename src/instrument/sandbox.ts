/** The copy of a project in which its sources are rewritten and its command runs. The original is only ever read. */
import { appendFileSync, lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { attempt } from '../project/attempt.ts';
import { kindOf } from '../project/file-system.ts';
import { ancestors } from '../project/paths.ts';
import { runCommand } from './command.ts';
import { Copier } from './copy.ts';
import { type Extent, extentOf } from './extent.ts';
import { Mirror } from './mirror.ts';
import { Watchdog } from './watchdog.ts';

/** Git sets these for its hooks. They would lead the command's own `git` back to the original. */
const OF_GIT_HOOKS = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/;

export class Sandbox {
  private readonly extent: Extent;
  private readonly mirror: Mirror;
  private readonly watchdog: Watchdog;

  /** `sources` are the paths of the files that may be rewritten. */
  constructor(
    private readonly cwd: string,
    private readonly sources: readonly string[],
  ) {
    this.extent = extentOf(cwd, sources);
    this.mirror = new Mirror([...this.extent.roots, ...this.extent.margins], 'cannot write a copy of the project');
    this.watchdog = new Watchdog(this.mirror.root);
  }

  fill(): void {
    new Copier(this.mirror).copy(this.extent, this.cwd, this.sources);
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
  }

  /** Unlike linters, Prettier cannot be told by a comment to pass over a file. */
  hideFromFormatter(): void {
    const isInstalled = ancestors(this.cwd).some((folder) => kindOf(join(folder, 'node_modules', 'prettier')));
    const around = isInstalled
      ? new Set([this.cwd, ...this.sources.map((path) => dirname(path))].flatMap(ancestors))
      : [];
    for (const folder of around) {
      const list = this.mirror.placeOf(join(folder, '.prettierignore'));
      const isLink = attempt(() => lstatSync(list).isSymbolicLink());
      if (!isLink && kindOf(join(dirname(list), 'package.json'))) attempt(() => appendFileSync(list, '\n*\n'));
    }
  }

  /** Gives the command's exit code. */
  run(command: readonly string[]): Promise<number> {
    const cwd = this.mirror.placeOf(this.cwd);
    const kept = Object.entries(process.env).filter(([name]) => !OF_GIT_HOOKS.test(name));
    const env = { ...Object.fromEntries(kept.map(([name, value = '']) => [name, this.redirected(value)])), PWD: cwd };
    const onGroup = (group: number | undefined): void => this.watchdog.guard(group);
    return runCommand(
      command.map((word) => this.redirected(word)),
      { cwd, env, onGroup },
    );
  }

  remove(): void {
    this.mirror.remove();
    this.watchdog.dismiss();
  }

  /** An absolute path into the project, as `npx` puts into `PATH`, must lead to the copy. */
  private redirected(text: string): string {
    const roots = this.extent.roots.map((root) => root.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
    if (roots.length === 0) return this.sources.includes(text) ? this.mirror.placeOf(text) : text;
    const edge = `[\\s'"=,;<>()&|${delimiter}]`;
    const path = new RegExp(`(?<=^|${edge}|file://)(?:${roots.join('|')})(?=$|${edge}|[\\\\/])`, 'g');
    return text.replace(path, (root) => this.mirror.placeOf(root));
  }
}
