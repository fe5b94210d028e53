/**
 * What a piece of work has looked at, so that its result can outlast an edit that changed none of it.
 *
 * A *sight* is one question about the program, whose answer `digests.ts` sums up. A *footprint* has the sights of a piece of
 * work, and the footprints of the remembered results that it used.
 */
import { cached } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import type { Value } from '../value.ts';

export interface Subjects {
  body: Fn;
  callers: Fn;
  /** How it is registered as a callback. */
  events: Fn;
  /** The kinds of the parameter `detail` when it returns. */
  exit: Fn;
  object: Value;
  census: Instr;
  /** How many functions use its peers bare, up to `detail`. */
  bare: Instr;
  stores: string;
  /** Something that has no digest, so that the work must always be done again. */
  unknown: string;
}

export type Topic = keyof Subjects;

export type Sight = { [T in Topic]: { topic: T; subject: Subjects[T]; detail: number } }[Topic];

export type Footprint = Set<Sight | Footprint>;

export class Footprints {
  private current: Footprint | undefined;
  /** Most questions are about the same function as the one before. */
  private latest: Fn | undefined;
  private readonly sights = new Map<Topic, Map<unknown, Sight[]>>();

  get isRecording(): boolean {
    return this.current !== undefined;
  }

  /** Without a footprint, what the work looks at is not recorded. */
  during<T>(footprint: Footprint | undefined, work: () => T): T {
    const outer = this.current;
    this.current = footprint;
    this.latest = undefined;
    try {
      return work();
    } finally {
      this.current = outer;
      this.latest = undefined;
    }
  }

  include(footprint: Footprint | undefined): void {
    if (footprint) this.current?.add(footprint);
    else this.see('unknown', '');
  }

  seeBody(fn: Fn): void {
    if (!this.current || fn === this.latest) return;
    this.latest = fn;
    this.see('body', fn);
  }

  see<T extends Topic>(topic: T, subject: Subjects[T], detail = 0): void {
    this.current?.add(this.sightOf(topic, subject, detail));
  }

  sightOf<T extends Topic>(topic: T, subject: Subjects[T], detail: number): Sight {
    const known = this.sights.get(topic)?.get(subject)?.[detail];
    if (known) return known;
    const bySubject = cached(this.sights, topic, () => new Map<unknown, Sight[]>());
    return (cached(bySubject, subject, (): Sight[] => [])[detail] = { topic, subject, detail } as Sight);
  }
}
