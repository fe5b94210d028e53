/** How a process is captured. `docs/capture.md` has the meaning of each. */
import { sep } from 'node:path';

export interface Settings {
  /** What paths are relative to, and where `.nullius` lies. Like all paths here, it is a real one. */
  readonly root: string;
  /** The project, and the included packages that are linked from elsewhere. */
  readonly folders: readonly string[];
  readonly include: readonly string[];
  /** How many references deep a copy goes; 0 keeps only the reference. */
  readonly depth: number;
  readonly usedFields: boolean;
  readonly everyCall: boolean;
  readonly secondChance: boolean;
  readonly redact: readonly string[];
  readonly maxFiles: number;
  readonly maxBytes: number;
}

/** Where a process keeps its `Capture`. */
export const CAPTURE_KEY = 'nullius.capture';

export interface Capture {
  /** Called by each rewritten file, for its handle. */
  readonly watch: (table: readonly Plan[]) => object;
  readonly record: (error: unknown) => void;
}

/** What the rewriter knows of a function. */
export type Plan = readonly [
  /** An offset in the file that lies in it, and in no function inside it. */
  pos: number,
  /** What is copied: -1 for the receiver or the index of an argument, and then the fields of it that are used. */
  copied: readonly (readonly [number, ...string[]])[],
  /** The index from which on all arguments are copied; -1 for none. */
  rest: number,
  flags: number,
];

export const Flag = {
  /** It says when it stops running, so that it can be the top of the stack. */
  nests: 1,
  /** It may have returned before its callbacks run, or stop for an `await`. So each call has a frame, with copies or without. */
  lasts: 2,
} as const;

/** The variables that hold the `this` of a function for its arrows. In a subclass's constructor, it is a function that gives it. */
export const THIS_MARK = { plain: '__nulliusThis', late: '__nulliusGetThis' } as const;

const OF_YARN = /[\\/]\.(?:yarn[\\/]|pnp\.)/;

/** Whether the calls and the state of a file are kept: it is the project's own, or of an included package. */
export function isKept(path: string, { folders, include }: Pick<Settings, 'folders' | 'include'>): boolean {
  const folder = folders.find((known) => path.startsWith(known.endsWith(sep) ? known : known + sep));
  const rest = path.slice(folder?.length);
  const owner = packageOf(rest);
  return owner === undefined ? folder !== undefined && !OF_YARN.test(rest) : include.includes(owner);
}

/** The name of the installed package that has the file. */
export function packageOf(path: string): string | undefined {
  return /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(path)?.[1]?.replace('\\', '/');
}
