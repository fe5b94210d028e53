/** What `reproduce` asks of the executor. */
import type { Project } from '../../runtime/restore/modules.ts';
import type { TestFrame, TestSource } from '../../runtime/restore/state.ts';
import type { Crash, Failure } from '../../runtime/state/crash.ts';

export type Task =
  | { readonly kind: 'settle'; readonly project: Project; readonly crash: Crash }
  /** Each is the body of a test, which has `$.restore()` for its frame and `$.entry` for the exports of a file. */
  | { readonly kind: 'run'; readonly project: Project; readonly tests: readonly Trial[] };

export interface Trial {
  readonly code: string;
  readonly frame: TestFrame;
  /** The file that the test imports. */
  readonly imports?: number;
  /** It runs only if the one before has thrown. */
  readonly isRepeat?: boolean;
}

export interface SettledFrame extends Omit<TestFrame, 'patience' | 'wait'> {
  /** Where a test can import its function. */
  readonly exported?: { readonly file: number; readonly path: readonly string[] };
}

export interface Settled {
  readonly files: readonly TestSource[];
  readonly frames: readonly SettledFrame[];
}

/** By file: why it cannot be loaded in a test. */
export interface Unloadable {
  readonly unloadable: ReadonlyMap<number, string>;
}

export type Result =
  | { readonly ending: 'returned' }
  /** An error that is one of the restored values `isRestored`. */
  | { readonly ending: 'threw'; readonly failure: Failure; readonly isDirect: boolean; readonly isRestored: boolean }
  | { readonly ending: 'unrestored' | 'refused'; readonly cause: string };

export interface Answers {
  settle: Settled | Unloadable;
  run: Result[];
}
