/** The file beside a written test, with the values that are too large to stand in it. */
import type { Call, SourceFile } from '../state/crash.ts';
import type { Nodes, Prop } from '../state/graph.ts';

export const STATE_VERSION = 1;

export interface TestSource extends Omit<SourceFile, 'digest'> {
  /** Otherwise its top level never runs, and its variables are restored like those of any closure. */
  readonly isLoaded?: boolean;
  /** The imports that are to be given another value. */
  readonly detached?: readonly string[];
  /** For one that is not loaded: digests of its declarations. One that has changed since is run, and not restored. */
  readonly declared?: Readonly<Record<string, string>>;
}

export interface TestFrame extends Call {
  readonly nodes: Nodes;
  /** The live nodes that have something to change. */
  readonly patched: readonly number[];
  readonly globals: readonly Prop[];
  /** Milliseconds to wait for the call's promise, and for an error in a callback of it. */
  readonly patience: number;
  readonly wait: number;
}

export interface TestState {
  readonly version: number;
  /** The way to the root of the project. */
  readonly root: string;
  readonly files: readonly TestSource[];
  /** Those that several frames have alike. */
  readonly nodes: Nodes;
  readonly frames: readonly TestFrame[];
}
