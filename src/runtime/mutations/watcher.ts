/**
 * Looks at calls. A *look* compares the state of each unclassified parameter at the start of a call and at its end. It does not
 * ask through which reference a change was made, which is the paper's heuristic C.
 */
import { isObject } from '../peek.ts';
import type { Table } from '../tally.ts';
import { BELOW, ITSELF, UNCHANGED, type WatchedFunction, type WatchedParameter } from './layout.ts';
import { bare, Snapshot } from './snapshot.ts';

/** Looks are paid for in cells. A function starts with some credit, and earns more by being called, so its slowdown is bounded. */
const FIRST_CREDIT = 40_000;
const CREDIT_PER_CALL = 1;
/** A block that was reached unobserved earns this much, a few times. */
const CREDIT_PER_BLOCK = 10_000;
const MOST_GRANTS = 3;
const COVERED = 255;
const COST_OF_LOOK = 20;

interface Subject {
  readonly probe: number;
  readonly before: Snapshot;
}

export interface Frame {
  readonly watcher: Watcher;
  /** Undefined in a call that is not looked at. */
  readonly subjects: Subject[] | undefined;
  /** Its index among the running calls, while it is one of them. */
  depth: number;
  /** Other code may have run since it began. */
  isInterrupted: boolean;
}

export class Watcher {
  private credit = FIRST_CREDIT;
  private readonly grants: Uint8Array;
  /** By probe: those that need no more looks. */
  private readonly changed: Record<number, boolean> = bare<boolean>();
  private readonly unobserved: Frame = { watcher: this, subjects: undefined, depth: -1, isInterrupted: false };

  /** `running` has the calls of all functions that are being looked at, the innermost last. */
  constructor(
    private readonly fn: WatchedFunction,
    private readonly table: Table,
    private readonly running: Frame[],
  ) {
    this.grants = new Uint8Array(fn.blocks);
  }

  enter(args: ArrayLike<unknown>, self: unknown, nests: boolean): Frame {
    if (this.running.length > 0) this.noteHandovers(args, self);
    this.credit += CREDIT_PER_CALL;
    const subjects = this.credit > 0 && this.fn.blocks > 0 ? this.subjectsOf(args, self) : undefined;
    if (!subjects) return this.unobserved;
    const depth = nests ? this.running.length : -1;
    const frame = { watcher: this, subjects, depth, isInterrupted: this.fn.isGenerator };
    if (nests) this.running[depth] = frame;
    return frame;
  }

  reach(block: number, { subjects }: Frame): void {
    const grants = this.grants[block] ?? COVERED;
    if (grants === COVERED) return;
    if (subjects) this.table.run(this.fn.firstBlock + block);
    else if (grants < MOST_GRANTS) this.credit = CREDIT_PER_BLOCK;
    if (subjects || grants < MOST_GRANTS) this.grants[block] = subjects ? COVERED : grants + 1;
  }

  pause(frame: Frame): void {
    if (!frame.subjects || frame.isInterrupted) return;
    this.compare(frame, false);
    frame.isInterrupted = true;
  }

  leave(frame: Frame): void {
    if (frame.subjects) this.compare(frame, true);
  }

  private subjectsOf(args: ArrayLike<unknown>, self: unknown): Subject[] | undefined {
    const { parameters } = this.fn;
    const subjects = bare<Subject>();
    this.credit -= COST_OF_LOOK;
    for (let index = 0; index < parameters.length; index++) {
      const parameter = parameters[index] as WatchedParameter;
      const { probe } = parameter;
      if (probe === undefined || this.changed[probe]) continue;
      const before = snapshotOf(valuesOf(parameter, args, self));
      if (!before) return undefined;
      this.credit -= before.cost;
      subjects[subjects.length] = { probe, before };
    }
    return subjects;
  }

  private compare(frame: Frame, isOver: boolean): void {
    const { subjects = [], depth, isInterrupted } = frame;
    if (depth >= 0 && this.running.length > depth) this.running.length = depth;
    frame.depth = -1;
    for (let index = 0; index < subjects.length; index++) {
      const { probe, before } = subjects[index] as Subject;
      const after = snapshotOf(before.roots);
      const cell = after ? before.differenceFrom(after) : -1;
      if (cell >= 0 && isInterrupted) this.table.sign(probe + UNCHANGED);
      else if (cell >= 0) this.table.run(this.settle(probe, cell < before.ownCells));
      else if (isOver && after && !before.isPartial) this.table.run(probe + UNCHANGED);
    }
  }

  /** The paper's heuristic B: what is passed to a mutable parameter is as good as changed. */
  private noteHandovers(args: ArrayLike<unknown>, self: unknown): void {
    const { parameters } = this.fn;
    for (let index = 0; index < parameters.length; index++) {
      const { probe, index: position } = parameters[index] as WatchedParameter;
      const value = position < 0 ? self : position < args.length ? args[position] : undefined;
      if (probe !== undefined || !isObject(value)) continue;
      // The innermost call will do: propagation finds those around it.
      const frame = this.running[this.running.length - 1] as Frame;
      frame.watcher.noteHandover(frame, value);
    }
  }

  noteHandover({ subjects = [] }: Frame, value: object): void {
    for (let index = 0; index < subjects.length; index++) {
      const { probe, before } = subjects[index] as Subject;
      if (!this.changed[probe] && before.includes(value))
        this.table.sign(this.settle(probe, before.roots[0] === value));
    }
  }

  /** Gives the probe that counts the change. */
  private settle(probe: number, isItself: boolean): number {
    this.changed[probe] = true;
    return probe + (isItself ? ITSELF : BELOW);
  }
}

function valuesOf({ index, isRest }: WatchedParameter, args: ArrayLike<unknown>, self: unknown): unknown[] {
  if (index < 0) return [self];
  const values = bare<unknown>();
  const end = isRest || args.length <= index ? args.length : index + 1;
  for (let at = index; at < end; at++) values[at - index] = args[at];
  return values;
}

/** Nothing, where the stack is full or a buffer has been detached. */
function snapshotOf(roots: ArrayLike<unknown>): Snapshot | undefined {
  try {
    return new Snapshot(roots);
  } catch {
    return undefined;
  }
}
