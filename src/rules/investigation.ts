/**
 * What a rule wants to learn from a run, after Li, Reichenbach, Csallner and Smaragdakis, "Residual Investigation:
 * Predictive and Precise Bug Detection".
 *
 * A *probe* watches one *spot* of the source, and keeps two counts: its *runs*, and the *signs* of trouble that it saw.
 * The *investigation* of a warning names the probes of its place, and its *clues*. The warning is confirmed if the place
 * was run and a clue has a sign. The two need not have happened together, which is what makes it a prediction.
 * All of this is plain data, since it passes between threads and through the cache.
 */
import type { Instr } from '../ir/instructions.ts';
import type { Fn, Module, Span } from '../ir/program.ts';
import type { Finding, Location, TraceStep } from './finding.ts';
import type { Locations } from './locations.ts';

export interface Spot {
  readonly file: string;
  /**
   * `node` spans from `start` to `end`, and `tested` is the value that such a condition asks about. The others stand at
   * `start` as their instructions do; the `end` of a call is that of its callee. A `property` is of a literal or a pattern.
   */
  readonly is: 'node' | 'tested' | 'call' | 'member' | 'name' | 'chain' | 'function' | 'in' | 'property';
  readonly start: number;
  readonly end?: number;
}

/** What counts as a sign. */
export type Watch =
  /** An expression is null or undefined. A tripwire counts no runs. */
  | { readonly sees: 'null' | 'tripwire' }
  /** A function returns null or undefined; a function is given it, or a call gives it. */
  | { readonly sees: 'null-result' }
  | { readonly sees: 'null-argument'; readonly index: number }
  /** A member that is about to be called is no function. */
  | { readonly sees: 'no-method' }
  /** The spot is reached; with `region`, while that is running. */
  | { readonly sees: 'arrival'; readonly region?: Probe }
  /** A `try` block, which is a region, throws. */
  | { readonly sees: 'attempt' }
  /** An operand, which is a region, throws or assigns. */
  | { readonly sees: 'operand' }
  /** A function throws, or a promise that it returns is rejected. */
  | { readonly sees: 'failure'; readonly throws: boolean; readonly rejects: boolean }
  /** An expression is a promise that is rejected. Only a promise counts as a run. */
  | { readonly sees: 'rejection' }
  /** A fresh subclass of this constructor clones to something else. `isPure`: the trial is known to change nothing. */
  | { readonly sees: 'fresh-clone'; readonly isPure: boolean }
  /** This `clone` returns an object of another class than its receiver's. */
  | { readonly sees: 'wrong-class' }
  /** This `equals` and the other one of its `pair` disagree. */
  | { readonly sees: 'one-way-equality'; readonly pair: string; readonly isPure: boolean }
  /** This comparator disagrees with itself. If it `isOneSided`, any answer but 0 shows that without a trial. */
  | { readonly sees: 'one-way-order'; readonly isPure: boolean; readonly isOneSided: boolean }
  /** An argument of a call, an element of it, or the key of such an entry, has an `equals` method. */
  | { readonly sees: 'equatable'; readonly given: 'value' | 'elements' | 'entries' }
  /** A key is an object with no text of its own. In a call, the key is the argument at `index`. */
  | { readonly sees: 'object-key'; readonly index?: number }
  /** A call moves fewer bytes than it was asked to. */
  | { readonly sees: 'short-count'; readonly method: string; readonly answers: 'result' | 'promise' | 'callback' };

export type Probe = Watch & { readonly at: Spot };

export interface Clue {
  readonly probe: Probe;
  /** It counts only if each of these has a sign too. */
  readonly given?: readonly Probe[];
  /** It does not count if this has one. */
  readonly unless?: Probe;
  /** Signs in fewer than half of its runs reinforce the warning, and do not confirm it. */
  readonly mustBeUsual?: boolean;
  /** Where it is, and what a sign means, in the past tense. `{null}` stands for the value that was seen. */
  readonly step: TraceStep;
}

export interface Investigation {
  /** Their runs are those of the place. For a dereference there is one, and its signs are crashes. */
  readonly places: readonly Probe[];
  readonly clues: readonly Clue[];
  /** What changes in the finding when it is confirmed. */
  readonly ifConfirmed: Partial<Pick<Finding, 'message' | 'hint' | 'trace' | 'cause'>>;
  /** If present, a crash at the place is a fault only where one of these has a sign too. */
  readonly crashNeeds?: readonly Probe[];
}

/** A finding on its way to a run. */
export interface Suspect extends Finding {
  investigation?: Investigation;
}

/** Turns the IR's positions into spots and steps. */
export class Spots {
  constructor(readonly locations: Locations) {}

  node(module: Module, { start, end }: Span, is: 'node' | 'tested' = 'node'): Spot {
    return { file: this.locations.nameOf(module.path), is, start, end };
  }

  function({ module, pos }: Fn): Spot {
    return { file: this.locations.nameOf(module.path), is: 'function', start: pos };
  }

  /** The expression that an instruction was made of. Many have none. */
  instr(instr: Instr): Spot | undefined {
    const file = this.locations.nameOf(instr.block.fn.module.path);
    const { pos: start, site } = instr;
    switch (instr.op) {
      case 'call':
        return { file, is: 'call', start, ...(site && { end: site.end }) };
      case 'load':
      case 'store':
      case 'delete':
        return site?.access === 'destructure' ? undefined : { file, is: 'member', start };
      case 'read':
      case 'write':
        return { file, is: 'name', start };
      default:
        return undefined;
    }
  }

  placeOf(where: Instr | Fn): Location {
    return this.locations.of('block' in where ? where.block.fn.module : where.module, where.pos);
  }

  /** A list of one probe; or of none, where the source has nothing to watch. */
  probe(where: Instr | Fn, watch: Watch): Probe[] {
    const at = 'block' in where ? this.instr(where) : this.function(where);
    return at ? [{ ...watch, at }] : [];
  }

  clue(where: Instr | Fn, watch: Watch, note: string): Clue[] {
    return this.probe(where, watch).map((probe) => ({ probe, step: { ...this.placeOf(where), note } }));
  }

  /** For a warning whose clue lies at the place itself. */
  direct(where: Instr | Fn, watch: Watch, note: string): Pick<Investigation, 'places' | 'clues'> {
    return { places: this.probe(where, watch), clues: this.clue(where, watch, note) };
  }
}
