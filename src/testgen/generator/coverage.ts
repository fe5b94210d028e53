/** Which blocks have been reached, and by which sequences. It steers the generator toward the functions that have more. */
import { append, at } from '../../ir/collections.ts';
import type { Outcome } from '../executor/protocol.ts';
import type { Random } from '../random.ts';
import { type Operation, type Sequence, sizeOf } from '../sequences/sequence.ts';
import type { Subject } from '../subject/subject.ts';

/** A sequence with its outcome. */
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
/** A sequence that ends better may be so much larger. */
const COST_OF_GRADE = 15;

export class Coverage {
  readonly trials: Trial[] = [];
  /** By function: how many of its blocks no test reaches. */
  readonly open: number[];
  private readonly grades: Uint8Array;
  private readonly claims: Uint8Array;
  private readonly returned = new Set<Operation>();
  /** By block: the smallest sequence that reaches it best. Changes start from these. */
  private readonly smallest: ({ trial: Trial; cost: number } | undefined)[] = [];
  private readonly hits: Uint32Array;
  /** By function: its blocks that have been reached. */
  readonly reached = new Map<number, number[]>();
  /** By function: how often it was aimed at since its last new block. */
  readonly attempts: number[];

  constructor(private readonly subject: Subject) {
    this.grades = new Uint8Array(subject.blockOwners.length);
    this.claims = new Uint8Array(subject.blockOwners.length);
    this.hits = new Uint32Array(subject.blockOwners.length);
    this.open = subject.functions.map(() => 0);
    this.attempts = subject.functions.map(() => 0);
    for (const owner of subject.blockOwners) this.open[owner] = at(this.open, owner) + 1;
  }

  /** For every sequence that has run. */
  note(trial: Trial): void {
    const cost = sizeOf(trial.sequence) + COST_OF_GRADE * (Grade.returning - gradeOf(trial.outcome));
    const entry = { trial, cost };
    for (const block of trial.outcome.blocks) {
      if (this.hits[block] === 0) append(this.reached, at(this.subject.blockOwners, block), block);
      this.hits[block] = at(this.hits, block) + 1;
      if (cost <= (this.smallest[block]?.cost ?? Infinity)) this.smallest[block] = entry;
    }
  }

  /** They have not been run on their own. */
  get smallestSequences(): Sequence[] {
    return [
      ...new Set(
        this.smallest.flatMap((entry) =>
          entry && gradeOf(entry.trial.outcome) >= Grade.throwing ? [entry.trial.sequence] : [],
        ),
      ),
    ];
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
    for (const block of better) this.attempts[at(this.subject.blockOwners, block)] = 0;
    this.trials.push(trial);
    return true;
  }

  hasReturned(op: Operation): boolean {
    return this.returned.has(op);
  }

  /** A sequence that runs a function, mostly by way of a block that few others reach. */
  wayInto(fn: number, random: Random): Sequence | undefined {
    const block = random.weighted(this.reached.get(fn) ?? [], (one) => at(this.hits, one) ** -0.5);
    return block === undefined ? undefined : this.smallest[block]?.trial.sequence;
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
