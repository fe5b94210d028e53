/** Which blocks have been reached, and by which sequences. It steers the generator toward the functions that have more. */
import { append, at } from '../../ir/collections.ts';
import type { Outcome } from '../executor/protocol.ts';
import type { Random } from '../random.ts';
import type { Operation, Sequence } from '../sequences/sequence.ts';
import type { Subject } from '../subject/subject.ts';

/** A sequence that has shown something new, with its outcome on modules that were loaded anew. */
export interface Trial {
  readonly sequence: Sequence;
  readonly outcome: Outcome;
}

/** How well a block has been reached: a later sequence that reaches it better is kept too. */
export const Grade = { none: 0, unfit: 1, throwing: 2, returning: 3 } as const;

/** An unfit sequence would make no test: it crashes, hangs, or leaves something behind. */
export function gradeOf({ ending, isStray, lingers }: Outcome): number {
  if (isStray || lingers || ending === 'crashed' || ending === 'stuck') return Grade.unfit;
  return ending === 'returned' ? Grade.returning : ending === 'threw' ? Grade.throwing : Grade.none;
}

/** A block that is reached only after other sequences is given up after so many runs on its own. */
const MOST_CLAIMS = 4;

export class Coverage {
  readonly trials: Trial[] = [];
  /** By function: how many of its blocks no test reaches. */
  readonly open: number[];
  private readonly grades: Uint8Array;
  private readonly claims: Uint8Array;
  private readonly returned = new Set<Operation>();
  /** By function: the trials that were first at one of its blocks, the latest last. */
  readonly pioneers = new Map<number, Trial[]>();
  /** By function: how often it was aimed at since its last new block. */
  readonly attempts: number[];

  constructor(private readonly subject: Subject) {
    this.grades = new Uint8Array(subject.blockOwners.length);
    this.claims = new Uint8Array(subject.blockOwners.length);
    this.open = subject.functions.map(() => 0);
    this.attempts = subject.functions.map(() => 0);
    for (const owner of subject.blockOwners) this.open[owner] = at(this.open, owner) + 1;
  }

  /** Whether the sequence is worth a run on its own. `claimed` has what others of its batch have shown. */
  claim({ sequence, outcome }: Trial, claimed: Set<number | Operation>): boolean {
    const grade = gradeOf(outcome);
    const fresh = outcome.blocks.filter(
      (block) => grade > at(this.grades, block) && at(this.claims, block) < MOST_CLAIMS && !claimed.has(block),
    );
    for (const block of fresh) this.claims[block] = at(this.claims, block) + 1;
    for (const block of fresh) claimed.add(block);
    const op = this.firstReturn(sequence, outcome);
    const isFirst = op !== undefined && !claimed.has(op);
    if (op) claimed.add(op);
    return fresh.length > 0 || isFirst;
  }

  /** Whether it was kept. */
  add(trial: Trial): boolean {
    const grade = gradeOf(trial.outcome);
    const better = trial.outcome.blocks.filter((block) => grade > at(this.grades, block));
    const op = this.firstReturn(trial.sequence, trial.outcome);
    if (op) this.returned.add(op);
    if (better.length === 0 && !op) return false;
    for (const block of better) this.raise(block, grade);
    for (const owner of new Set([...better].map((block) => at(this.subject.blockOwners, block)))) {
      append(this.pioneers, owner, trial);
      this.attempts[owner] = 0;
    }
    this.trials.push(trial);
    return true;
  }

  hasReturned(op: Operation): boolean {
    return this.returned.has(op);
  }

  /** A trial that runs a function: mostly one of the latest. */
  pioneerOf(fn: number, random: Random): Trial | undefined {
    const trials = this.pioneers.get(fn) ?? [];
    return trials[Math.max(random.below(trials.length), random.below(trials.length))];
  }

  private raise(block: number, grade: number): void {
    const owner = at(this.subject.blockOwners, block);
    if (at(this.grades, block) < Grade.throwing && grade >= Grade.throwing) this.open[owner] = at(this.open, owner) - 1;
    this.grades[block] = grade;
    this.claims[block] = 0;
  }

  /** Each operation deserves a test of its own, even if others run all of its code. */
  private firstReturn(sequence: Sequence, outcome: Outcome): Operation | undefined {
    const op = sequence.at(-1)?.op;
    return op && !this.returned.has(op) && gradeOf(outcome) === Grade.returning ? op : undefined;
  }
}
