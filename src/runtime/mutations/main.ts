/** The runtime of `mutability -- command`. It is bundled into one script, which each thread of the run evaluates once. */
import type { CallHooks } from '../calls.ts';
import { openTally, type Table } from '../tally.ts';
import type { WatchedFile } from './layout.ts';
import { bare } from './snapshot.ts';
import { type Frame, Watcher } from './watcher.ts';

export interface Settings {
  /** Where the tallies go. It must exist. */
  readonly folder: string;
  /** By their numbers. */
  readonly files: readonly WatchedFile[];
}

export interface MutationHooks extends CallHooks<Frame | false> {
  /** The call has come to a block, numbered within its function. */
  reach(block: number, frame: Frame | false | undefined): void;
}

/** With what it gives, a rewritten file gets its hooks. */
export function start({ folder, files }: Settings): (file: number) => MutationHooks {
  const tally = openTally(folder);
  const running = bare<Frame>();
  // A runner that isolates its tests loads a file again and again.
  const known = bare<MutationHooks>();
  return (number) => {
    const file = files[number] as WatchedFile;
    return (known[number] ??= hooksOf(file, tally.addTable(number, file.probeCount), running));
  };
}

/** A frame is false where the call began before its file had the hooks, as in a cycle of imports. */
function hooksOf({ functions }: WatchedFile, table: Table, running: Frame[]): MutationHooks {
  const watchers = functions.map((fn) => new Watcher(fn, table, running));
  const leave = (frame: Frame | false): void => {
    if (frame) frame.watcher.leave(frame);
  };
  return {
    enter: (fn, args, self, _isNew, nests) => watchers[fn]?.enter(args, self, nests) ?? false,
    reach(block, frame) {
      if (frame) frame.watcher.reach(block, frame);
    },
    pause(value, frame) {
      if (frame) frame.watcher.pause(frame);
      return value;
    },
    finish(value, frame) {
      leave(frame);
      return value;
    },
    result: (value) => value,
    fail: () => undefined,
    leave,
  };
}
