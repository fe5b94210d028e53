/**
 * All that a run has asked of the file system, with a digest of each answer. If the same questions get the same
 * answers, the run would go the same way, and that can be told without loading any of the code that asked them.
 */
import type { Dirent } from 'node:fs';
import { digestOf } from './digest.ts';
import { bytesOf, type Failure, kindOf, list, realPath, stampOf, statsOf } from './file-system.ts';
import { scanInstalled } from './installed.ts';

/** In this order, so that no file is read before it is known to be one still. */
const QUESTIONS = {
  kind: (path: string): string => kindOf(path) ?? '',
  real: realPath,
  list: (path: string): string => listingDigest(list(path)),
  content: (path: string): string => contentDigest(bytesOf(path)),
  installed: (path: string): string => scanInstalled(path).stamp,
};

export type Question = keyof typeof QUESTIONS;

/** By question, pairs of a path and its answer. */
export type Recorded = Record<Question, [string, string][]>;

const ORDER = Object.keys(QUESTIONS) as Question[];

/** What the compiler may look for. */
const CODE = /\.[cm]?[jt]sx?$|^(?:package|[jt]sconfig.*)\.json$/;

export class Observations {
  private recorded: Recorded = { kind: [], real: [], list: [], content: [], installed: [] };
  private readonly stamps = new Map<string, string>();
  private readonly codeListings = new Map<string, string>();

  /** `areWatched` asks for them to be complete even where no cache needs that. */
  constructor(readonly areWatched = false) {}

  note(question: Question, path: string, answer: string): void {
    this.recorded[question].push([path, answer]);
  }

  noteListing(folder: string, listing: Dirent[] | Failure): void {
    this.note('list', folder, listingDigest(listing));
    this.codeListings.set(folder, codeDigest(listing));
  }

  /** To be called before the file is read. */
  noteStamp(path: string): void {
    this.stamps.set(path, stampOf(statsOf(path)));
  }

  get all(): Recorded {
    return this.recorded;
  }

  /** Takes over those of an earlier run, whose result stands for this one. */
  adopt(recorded: Recorded): void {
    this.recorded = recorded;
  }

  /**
   * Whether the compiler, which reads the disk later and by itself, has seen what we saw. A file that was changed and
   * changed back has not stayed; a log or a report that has appeared does not matter.
   */
  haveStayed(): boolean {
    return (
      [...this.stamps].every(([path, stamp]) => stampOf(statsOf(path)) === stamp) &&
      [...this.codeListings].every(([folder, digest]) => codeDigest(list(folder)) === digest) &&
      stillHold({ ...this.recorded, list: [] })
    );
  }
}

export function stillHold(recorded: Recorded): boolean {
  return ORDER.every((question) => recorded[question].every(([path, answer]) => QUESTIONS[question](path) === answer));
}

export function contentDigest(bytes: Buffer | Failure): string {
  return 'reason' in bytes ? bytes.reason : digestOf(bytes);
}

function listingDigest(listing: Dirent[] | Failure): string {
  if (!Array.isArray(listing)) return listing.reason;
  const markOf = (child: Dirent): string => (child.isFile() ? 'f' : child.isDirectory() ? 'd' : 'o');
  return digestOf(listing.map((child) => markOf(child) + child.name).join('/'));
}

function codeDigest(listing: Dirent[] | Failure): string {
  const mayBeCode = (child: Dirent): boolean => (child.isFile() ? CODE.test(child.name) : !child.name.startsWith('.'));
  return listingDigest(Array.isArray(listing) ? listing.filter(mayBeCode) : listing);
}
