/** The folder of crash files. A file is whole or not there, whatever other processes do and wherever this one is killed. */
import { basename, join } from 'node:path';
import { CRASH_VERSION, type CrashHead, type CrashState } from '../state/crash.ts';

// The program may put mocks in their place later.
const {
  closeSync,
  fstatSync,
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
const { now } = Date;
const { hrtime } = process;

const OWN_FILE = /^[0-9a-f]{12}\.json$/;
const DRAFT = /^[0-9a-f]{12}\.json\.[\d-]+\.draft$/;
/** Milliseconds. A draft of this age was left by a process that was killed. */
const ABANDONED = 10 * 60 * 1000;
const LONGEST_HEAD = 64 * 1024;
const ENDING = '}\n';

export class CrashFolder {
  readonly path: string;

  constructor(private readonly root: string) {
    this.path = join(root, '.nullius', 'crashes');
  }

  pathOf(signature: string): string {
    return join(this.path, `${signature}.json`);
  }

  heads(): CrashHead[] {
    return this.namesLike(OWN_FILE).flatMap((name) => this.headOf(basename(name, '.json')) ?? []);
  }

  /** Nothing for a file that is missing, damaged or of another version. */
  headOf(signature: string): CrashHead | undefined {
    try {
      const { start, end } = endsOf(this.pathOf(signature));
      const head = parse(`${start.slice(0, start.indexOf(',\n'))}}`) as CrashHead;
      return end === ENDING && head.signature === signature && isSound(head) ? head : undefined;
    } catch {
      return undefined;
    }
  }

  /** With no `body`, that of the file stays. */
  write(head: CrashHead, body = this.bodyIn(head.signature)): void {
    const path = this.pathOf(head.signature);
    const draft = `${path}.${process.pid}-${hrtime.bigint()}.draft`;
    this.create();
    try {
      writeFileSync(draft, `${stringify(head).slice(0, -1)},\n${body}`, { mode: 0o600, flag: 'wx' });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  /** Removes the crashes that were last seen longest ago. */
  trim(most: number): void {
    const oldest = this.newestFirst(OWN_FILE).slice(most);
    const abandoned = this.newestFirst(DRAFT).filter(({ time }) => now() - time > ABANDONED);
    for (const { path } of [...oldest, ...abandoned]) rmSync(path, { force: true });
  }

  private bodyIn(signature: string): string {
    const text = readFileSync(this.pathOf(signature), 'utf8');
    return text.slice(text.indexOf('\n') + 1);
  }

  private namesLike(pattern: RegExp): string[] {
    try {
      return readdirSync(this.path).filter((name) => pattern.test(name));
    } catch {
      return [];
    }
  }

  private newestFirst(pattern: RegExp): { path: string; time: number }[] {
    return this.namesLike(pattern)
      .map((name) => join(this.path, name))
      .map((path) => ({ path, time: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
      .sort((a, b) => b.time - a.time);
  }

  private create(): void {
    mkdirSync(join(this.root, '.nullius'), { recursive: true });
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    const ignoring = join(this.root, '.nullius', '.gitignore');
    if (!statSync(ignoring, { throwIfNoEntry: false })) writeFileSync(ignoring, '*\n');
  }
}

/** Enough to read the head of a file, and to tell whether the rest is there. */
function endsOf(path: string): { start: string; end: string } {
  const file = openSync(path, 'r');
  const read = (position: number, length: number): string => {
    const bytes = Buffer.alloc(length);
    return bytes.toString('utf8', 0, readSync(file, bytes, 0, length, position));
  };
  try {
    return { start: read(0, LONGEST_HEAD), end: read(fstatSync(file).size - ENDING.length, ENDING.length) };
  } finally {
    closeSync(file);
  }
}

function isSound({ version, count, error, stack, kept }: CrashHead): boolean {
  const hasStack = Array.isArray(stack) && stack.every(({ file }) => typeof file === 'string');
  const isCounted = Number.isSafeInteger(count) && Array.isArray(kept);
  return version === CRASH_VERSION && typeof error.name === 'string' && hasStack && isCounted;
}

/** What follows the head, with a line for each frame and node, so that its owner can read what it would give away. */
export function bodyOf({ frames, nodes, ...rest }: CrashState): string {
  const lines = (items: readonly object[]): string => `[\n${items.map((item) => stringify(item)).join(',\n')}\n]`;
  return `${stringify(rest).slice(1, -1)},\n"frames":${lines(frames)},\n"nodes":${lines(nodes)}}\n`;
}
