/** A *ruling* is what a rule other than `null-dereference` says of one place, in the terms of the IR. */
import type { Instr } from '../ir/instructions.ts';
import type { Fn, Module, Span } from '../ir/program.ts';
import type { Certainty, Rule, Verdict } from './finding.ts';
import { fingerprintOf, occurrenceCounter, unformatted } from './fingerprint.ts';
import type { Investigation, Spots, Suspect } from './investigation.ts';
import { excerpt, type Locations } from './locations.ts';

export interface Place {
  readonly module: Module;
  readonly pos: number;
}

export interface Note extends Place {
  readonly note: string;
}

export interface Ruling {
  readonly fn: Fn;
  readonly pos: number;
  /** What a report underlines. */
  readonly span: Span;
  readonly verdict: Verdict;
  readonly reason: string;
  readonly message: string;
  readonly trace: readonly Note[];
  readonly property?: string;
  readonly hint?: string;
  readonly certainty?: Certainty;
  readonly cause?: Place;
  /** Asked only where there is a run, and not of a safe place. */
  readonly investigate: (spots: Spots) => Investigation;
}

/** `rulings` has one a place. With `spots`, each finding has its investigation. */
export function findingsOf(rule: Rule, rulings: readonly Ruling[], locations: Locations, spots?: Spots): Suspect[] {
  const count = occurrenceCounter();
  const inOrder = rulings.toSorted((a, b) => a.pos - b.pos);
  return inOrder.map(({ fn, pos, span, verdict, trace, cause, investigate, ...words }) => {
    const location = locations.of(fn.module, pos);
    const identity = { code: `${rule}\0${unformatted(fn.module.text, span.start, span.end)}`, within: fn.name };
    const occurrence = count({ ...identity, within: `${location.file}\0${fn.name}` });
    return {
      rule,
      verdict,
      ...location,
      access: 'other',
      expression: excerpt(fn.module, span.start, span.end),
      range: locations.rangeOf(fn.module, span),
      ...words,
      ...(cause && { cause: locations.of(cause.module, cause.pos) }),
      fingerprint: fingerprintOf(location.file, identity, occurrence),
      trace: trace.map((step) => ({ ...locations.of(step.module, step.pos), note: step.note })),
      ...(spots && verdict !== 'safe' && { investigation: investigate(spots) }),
    };
  });
}

/** A run only counts how often the place is reached. */
export const countingRuns =
  (instr: Instr): Ruling['investigate'] =>
  (spots) => ({ places: spots.probe(instr, { sees: 'arrival' }), clues: [], ifConfirmed: {} });

export const noteAt = (where: Instr | Fn, note: string): Note => ({
  module: 'block' in where ? where.block.fn.module : where.module,
  pos: where.pos,
  note,
});
