import type { SourceFile } from '../../project/project.ts';
import type { Unit, Units } from '../../project/units.ts';
import { pack } from './packing.ts';
import type { Parcel, Question } from './parcel.ts';
import type { Part } from './part.ts';
import { type Load, type Piece, runOf } from './sharing.ts';

/** A unit, or the piece of it that falls to this shard. Its outcome is what the cache keeps. */
export interface Job {
  readonly piece: Piece<Unit>;
  readonly parcel: Parcel;
  readonly judged: readonly SourceFile[];
}

export interface JobOutcome {
  /** Absent if the unit is too narrow. */
  readonly part?: Part;
  readonly asked: readonly Question[];
}

/** An empty file still has to go to some shard. */
export const weightOf = ({ text }: SourceFile): number => text.length + 1;

export function loadOf(files: readonly SourceFile[]): Load {
  return { weight: files.reduce((sum, file) => sum + weightOf(file), 0), most: files.length };
}

export const reportedIn = ({ files }: Unit): SourceFile[] => files.filter(({ reported }) => reported);

export function jobOf(units: Units, piece: Piece<Unit>): Job {
  const judged = runOf({ ...piece, item: reportedIn(piece.item) }, weightOf);
  return { piece, parcel: pack(units, piece.item), judged };
}
