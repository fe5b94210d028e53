/**
 * Feedback-directed generation, after Artzi, Ernst, Kieżun, Pacheco and Perkins, "Finding the Needles in the Haystack: Generating
 * Legal Test Inputs for Object-Oriented Programs".
 *
 * Each *step* of the generator proposes one sequence and runs it. One that returns becomes a *component*, from which longer ones
 * are built. The first phase calls any operation with any arguments; the second follows the *model* of a run. Beyond the paper,
 * sequences that reach a new block are kept as *trials*, and are changed a little to reach the blocks beside it.
 *
 * No choice depends on the time, so a seed and a number of steps give one result.
 */
import { hash } from 'node:crypto';
import { at } from '../../ir/collections.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import type { Outcome, Script } from '../executor/protocol.ts';
import { Random } from '../random.ts';
import { scriptOf } from '../sequences/print.ts';
import { type Operation, type Sequence, without } from '../sequences/sequence.ts';
import type { Workshop } from '../workshop.ts';
import { Arguments } from './arguments.ts';
import type { Stock } from './builder.ts';
import { Coverage, type Trial } from './coverage.ts';
import { Model } from './model.ts';
import { Pool } from './pool.ts';
import { Proposals } from './proposals.ts';

/** It stops at the first limit that it meets. */
export interface Budget {
  readonly seconds?: number;
  readonly steps?: number;
}

/** What the sequences are for. */
export interface Purpose {
  readonly isStrict: boolean;
  /** Trials will become tests, and so must not owe their blocks to other sequences. That takes a run on modules just loaded. */
  readonly keepsTrials?: boolean;
  /** How much there is to gain in a function that has so many blocks which no test reaches. */
  readonly worthOf: (fn: number, open: number) => number;
  /** Sequences of its own, which get a share of the steps. */
  readonly propose?: (generator: Generator) => Sequence | undefined;
  /** Whether it wants a sequence run on modules that were loaded anew, and then to be told of it. */
  readonly wants?: (trial: Trial) => boolean;
  readonly take?: (trial: Trial) => void;
  readonly isDone?: () => boolean;
}

interface Proposal {
  readonly sequence: Sequence;
  /** If a step fails before the last, the rest is tried without it. */
  readonly isPersistent?: boolean;
}

type Attempt = Proposal & { readonly script: Script };

const BATCH = 50;
const FIRST_PHASE = 400;
const LONGEST = 30;
/** After so many proposals in a row that were made before, there is nothing left to try. */
const MOST_REPEATS = 3000;

export class Generator {
  steps = 0;
  readonly stock: Stock;
  readonly coverage: Coverage;
  readonly proposals: Proposals;
  private readonly model: Model;
  private readonly retries: Proposal[] = [];
  private readonly tried = new Set<string>();
  private readonly uses = new Map<Operation, number>();

  constructor(
    private readonly workshop: Workshop,
    private readonly purpose: Purpose,
    calls: readonly RecordedCall[],
    seed: number,
  ) {
    const { catalogue } = workshop;
    const random = new Random(seed);
    const produce: Stock['produce'] = (name, builder) =>
      this.proposals.addProducer(catalogue.producersOf(name), builder);
    this.stock = {
      catalogue,
      random,
      pool: new Pool(random),
      isStrict: purpose.isStrict,
      promising: new Set(),
      produce,
    };
    this.coverage = new Coverage(catalogue.subject);
    this.model = new Model(this.stock, calls);
    this.proposals = new Proposals(this.stock, new Arguments(this.stock, this.model));
  }

  async run({ seconds = Infinity, steps = Infinity }: Budget): Promise<void> {
    const [end, last] = [performance.now() + seconds * 1000, this.steps + steps];
    let batch = this.batch(last);
    while (batch.length > 0 && performance.now() < end && !this.purpose.isDone?.()) {
      this.steps += batch.length;
      // The modules are loaded anew for each batch. The next one is thought up meanwhile.
      const running = this.workshop.runScripts(batch.map(({ script }, index) => ({ ...script, isFresh: index === 0 })));
      const [outcomes, next] = await Promise.all([running, (async () => this.batch(last))()]);
      await this.learnFrom(batch, outcomes);
      batch = next.length > 0 ? next : this.batch(last);
    }
  }

  private batch(lastStep: number): Attempt[] {
    const size = Math.min(BATCH, lastStep - this.steps);
    const [operations, functions] = [this.operationsByWorth(), this.functionsByWorth()];
    const batch: Attempt[] = [];
    for (let repeats = 0; batch.length < size && repeats < MOST_REPEATS; repeats++) {
      const proposal = this.retries.shift() ?? this.propose(operations, functions);
      if (!proposal || proposal.sequence.length === 0 || proposal.sequence.length > LONGEST) continue;
      const script = scriptOf(proposal.sequence, this.stock.catalogue.bindings);
      const key = hash('md5', script.code, 'base64');
      if (!this.tried.has(key)) batch.push({ ...proposal, script });
      this.tried.add(key);
    }
    return batch;
  }

  private propose(operations: () => Operation | undefined, functions: () => number | undefined): Proposal | undefined {
    const later = this.steps < FIRST_PHASE ? 0.01 : 1;
    const plain = (sequence: Sequence | undefined): Proposal | undefined => sequence && { sequence };
    const persistent = (sequence: Sequence | undefined): Proposal | undefined =>
      sequence && { sequence, isPersistent: true };
    return this.stock.random.firstOf<Proposal>([
      [2, () => plain(this.calling(operations()))],
      [30 * later, () => persistent(this.model.repeat())],
      [1 * later, () => persistent(this.model.walk())],
      [7 * later, () => plain(this.changing(functions()))],
      [this.purpose.propose ? 12 * later : 0, () => plain(this.purpose.propose?.(this))],
    ]);
  }

  private calling(op: Operation | undefined): Sequence | undefined {
    if (op) this.uses.set(op, (this.uses.get(op) ?? 0) + 1);
    return op && this.proposals.calling(op);
  }

  private changing(fn: number | undefined): Sequence | undefined {
    const { coverage, stock } = this;
    if (fn !== undefined) coverage.attempts[fn] = at(coverage.attempts, fn) + 1;
    const sequence =
      fn === undefined || stock.random.chance(0.1)
        ? stock.random.pick(coverage.trials)?.sequence
        : coverage.wayInto(fn, stock.random);
    return sequence && this.proposals.changed(sequence, fn);
  }

  private worthOf(fn: number): number {
    return this.purpose.worthOf(fn, at(this.coverage.open, fn));
  }

  private operationsByWorth(): () => Operation | undefined {
    const { catalogue, random } = this.stock;
    return random.drawing(catalogue.operations, (op) => {
      const reach = op.fn === undefined ? [] : [op.fn, ...at(catalogue.subject.functions, op.fn).callees];
      const worth = reach.reduce((sum, fn) => sum + this.worthOf(fn), 0);
      return (0.3 + Math.sqrt(worth) + (this.coverage.hasReturned(op) ? 0 : 2)) / (1 + (this.uses.get(op) ?? 0)) ** 0.7;
    });
  }

  private functionsByWorth(): () => number | undefined {
    const { reached, attempts } = this.coverage;
    return this.stock.random.drawing(
      [...reached.keys()],
      (fn) => (0.02 + this.worthOf(fn)) / (20 + at(attempts, fn)) ** 0.7,
    );
  }

  private async learnFrom(batch: readonly Proposal[], outcomes: readonly Outcome[]): Promise<void> {
    const claimed = new Set<number | Operation>();
    const alone: Sequence[] = [];
    for (const trial of batch.flatMap((proposal, index) => this.learn(proposal, at(outcomes, index)) ?? [])) {
      const isNew = this.coverage.claim(trial, claimed);
      if ((isNew && this.purpose.keepsTrials) || this.purpose.wants?.(trial)) alone.push(trial.sequence);
      else if (isNew) this.keep(trial);
    }
    const again = await this.workshop.run(alone);
    alone.forEach((sequence, index) => {
      const trial = this.cutToRun(sequence, at(again, index));
      this.coverage.note(trial);
      this.purpose.take?.(trial);
      this.keep(trial);
    });
  }

  private keep(trial: Trial): void {
    if (!this.coverage.add(trial) || trial.outcome.ending !== 'returned') return;
    this.stock.pool.add(trial.sequence, true);
    this.proposals.credit(trial.sequence);
  }

  /** Nothing, if it has to be run again in another form. */
  private learn({ sequence, isPersistent }: Proposal, outcome: Outcome): Trial | undefined {
    const { ending, steps, promises } = outcome;
    const undecided = promises.find(
      (index) => sequence[index]?.isAwaited === undefined && sequence[index]?.op.does !== 'value',
    );
    const retry = (other: Sequence): undefined => void this.retries.push({ sequence: other, isPersistent });
    if (undecided !== undefined) {
      this.stock.promising.add(at(sequence, undecided).op);
      return retry(sequence.with(undecided, { ...at(sequence, undecided), isAwaited: true }));
    }
    if (ending === 'stuck' && sequence[steps]?.isAwaited)
      retry(sequence.with(steps, { ...at(sequence, steps), isAwaited: false }));
    else if (isPersistent && (ending === 'threw' || ending === 'crashed') && steps < sequence.length - 1)
      retry(without(sequence, steps));
    const trial = this.cutToRun(sequence, outcome);
    this.coverage.note(trial);
    if (ending === 'returned' && !outcome.isStray) this.stock.pool.add(trial.sequence, false);
    return trial;
  }

  /** The steps that ran, with what they gave. */
  private cutToRun(sequence: Sequence, outcome: Outcome): Trial {
    const { isStrict, catalogue } = this.stock;
    const usable = outcome.offers.filter(
      ({ isInside, path: [key = ''] }) => !isInside || !(isStrict || catalogue.subject.hiddenFields.has(key)),
    );
    const steps = sequence.slice(0, outcome.steps + 1).map((step, index) => {
      const offers = usable.filter((offer) => offer.step === index);
      return offers.length > 0 || index >= outcome.steps - 1 ? { ...step, offers } : step;
    });
    return { sequence: steps, outcome };
  }
}
