/** The folder of crash files. A file is whole or not there, whatever other processes do and wherever this one is killed. */
import { join } from 'node:path';
import { CRASH_VERSION, type CrashHead, type CrashState } from '../state/crash.ts';

// The program may put mocks in their place later.
const {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} = process.getBuiltinModule('node:fs');
const { parse, stringify } = JSON;

const OWN_FILE = /^[\w-]*[0-9a-f]{12}\.json$/;
const LONGEST_HEAD = 64 * 1024;

export class CrashFolder {
  readonly path: string;

  constructor(private readonly root: string) {
    this.path = join(root, '.nullius', 'crashes');
  }

  pathOf(signature: string): string {
    return join(this.path, `${signature}.json`);
  }

  signatures(): string[] {
    try {
      return readdirSync(this.path)
        .filter((name) => OWN_FILE.test(name))
        .map((name) => name.slice(0, -'.json'.length));
    } catch {
      return [];
    }
  }

  /** Nothing for a file that is missing, damaged or of another version. */
  headOf(signature: string): CrashHead | undefined {
    let file: number | undefined;
    try {
      const bytes = Buffer.alloc(LONGEST_HEAD);
      const length = readSync((file = openSync(this.pathOf(signature), 'r')), bytes);
      const head = parse(`${bytes.toString('utf8', 0, length).split(',\n', 1)[0]}}`) as CrashHead;
      const isWhole =
        readSync(file, bytes, 0, 2, statSync(this.pathOf(signature)).size - 2) === 2 &&
        bytes.toString('utf8', 0, 2) === '}\n';
      return isWhole && head.version === CRASH_VERSION && Array.isArray(head.stack) && Array.isArray(head.kept)
        ? head
        : undefined;
    } catch {
      return undefined;
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  /** With no `body`, that of the file stays. */
  write(head: CrashHead, body?: string): void {
    const path = this.pathOf(head.signature);
    const draft = `${path}.${process.pid}-${process.hrtime.bigint()}.draft`;
    const old = body ?? readFileSync(path, 'utf8');
    this.create();
    try {
      writeFileSync(draft, `${stringify(head).slice(0, -1)},\n${body ?? old.slice(old.indexOf('\n') + 1)}`, {
        mode: 0o600,
        flag: 'wx',
      });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  /** Removes the crashes that were last seen longest ago. */
  trim(most: number): void {
    const ages = this.signatures().map((signature) => ({
      path: this.pathOf(signature),
      time: statSync(this.pathOf(signature), { throwIfNoEntry: false })?.mtimeMs ?? 0,
    }));
    for (const { path } of ages.sort((a, b) => b.time - a.time).slice(most)) rmSync(path, { force: true });
  }

  private create(): void {
    mkdirSync(join(this.root, '.nullius'), { recursive: true });
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    const ignoring = join(this.root, '.nullius', '.gitignore');
    if (!statSync(ignoring, { throwIfNoEntry: false })) writeFileSync(ignoring, '*\n');
  }
}

/** What follows the head, with a line for each frame and node, so that its owner can read what it would give away. */
export function bodyOf({ frames, nodes, ...rest }: CrashState): string {
  const lines = (items: readonly object[]): string => `[\n${items.map((item) => stringify(item)).join(',\n')}\n]`;
  return `${stringify(rest).slice(1, -1)},\n"frames":${lines(frames)},\n"nodes":${lines(nodes)}}\n`;
}
