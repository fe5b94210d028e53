/** A crash file. Its first line has the head, so that a process can read that alone as it starts. */
import type { Contents, Node, Prop, Slot } from './graph.ts';

export const CRASH_VERSION = 1;

/** Paths are relative to the root of the project, with `/`. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Failure {
  /** Empty for a thrown value that is no error. */
  readonly name: string;
  readonly message: string;
  /** The first entry of its stack that lies in a file. */
  readonly at?: Position;
}

export interface CrashHead {
  readonly version: number;
  readonly signature: string;
  readonly kind: 'uncaught-exception' | 'unhandled-rejection' | 'recorded';
  readonly count: number;
  readonly firstSeen: string;
  readonly lastSeen: string;
  readonly node: string;
  /** The name and version of the project. */
  readonly release?: string;
  readonly error: Failure;
  /** Of the file that the error came from. */
  readonly digest?: string;
  /** Of the error, before any source map, and of the frames. The second chance watches the functions at these. */
  readonly stack: readonly Position[];
  /** By file of those, where it is watched. */
  readonly digests?: Readonly<Record<string, string | undefined>>;
  /** Some of those are in ES modules. */
  readonly hasModules: boolean;
  /** How many frames have a copy of their arguments, and how many there are. */
  readonly kept: readonly [copied: number, all: number];
}

export interface SourceFile {
  readonly path: string;
  readonly digest: string;
  readonly format: 'commonjs' | 'module';
  /** It started the program, and is never to run again. */
  readonly isEntry?: boolean;
  /** What made JavaScript of it. */
  readonly compiler?: 'esbuild' | 'typescript' | 'node';
  /** The file through which its package was first loaded. Others may not load on their own. */
  readonly after?: number;
}

export interface Call {
  readonly fn: Slot;
  readonly receiver: Slot;
  readonly args: readonly Slot[];
  readonly newTarget?: Slot;
}

export interface Frame extends Call {
  readonly name: string;
  readonly at: Position;
  /** The name of each, or an empty text for a pattern. */
  readonly parameters: readonly string[];
  /** Where the error that passed through it is a cause of the crash's. */
  readonly failure?: Failure;
  /** The error did not pass through it: it had called, or made a callback of, a frame that it did. */
  readonly isBefore?: boolean;
  /** Milliseconds from its start to the crash. None for a call that was kept by reference alone. */
  readonly age?: number;
  /** The nodes that had other contents when it started. */
  readonly earlier: readonly (readonly [node: number, contents: Contents])[];
  /** Likewise for the variables of scopes, and for private fields. */
  readonly variables: readonly (readonly [node: number, name: string, value: Slot])[];
}

export interface CrashState {
  readonly files: readonly SourceFile[];
  /** The innermost first. */
  readonly frames: readonly Frame[];
  /** What the program has added to the global object. */
  readonly globals: readonly Prop[];
  readonly standIns: readonly string[];
  /** How many texts were redacted. */
  readonly redacted: number;
  /** Why frames or state are missing. */
  readonly problems: readonly string[];
  readonly nodes: readonly Node[];
}

export type Crash = CrashHead & CrashState;
