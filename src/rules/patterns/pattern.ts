/** A *pattern* is code that looks wrong and often is not. It gives a warning that stays `unproven` until a run confirms it. */
import type { Facts } from '../../facts/facts.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Fn, Module, Span } from '../../ir/program.ts';
import type { Rule } from '../finding.ts';
import type { Investigation, Spots } from '../investigation.ts';

export interface Warning {
  readonly fn: Fn;
  readonly pos: number;
  /** What the report underlines. */
  readonly span: Span;
  /** What is wrong, if a run bears it out. */
  readonly message: string;
  /** Asked only where there is a run. */
  readonly investigate: (spots: Spots) => Pick<Investigation, 'places' | 'clues'>;
}

export interface Pattern {
  readonly rule: Rule;
  /** Completes "No run has shown that …". */
  readonly clue: string;
  readonly hint: string;
  /** It may give warnings of other modules too. */
  find(facts: Facts, modules: readonly Module[]): Warning[];
}

export function instrsIn<Found extends Instr>(
  modules: readonly Module[],
  isWanted: (instr: Instr) => instr is Found,
): Found[];
export function instrsIn(modules: readonly Module[], isWanted: (instr: Instr) => boolean): Instr[];
export function instrsIn(modules: readonly Module[], isWanted: (instr: Instr) => boolean): Instr[] {
  const found: Instr[] = [];
  for (const { functions } of modules)
    for (const { instrs } of functions) for (const instr of instrs) if (isWanted(instr)) found.push(instr);
  return found;
}

export const contains = ({ start, end }: Span, pos: number): boolean => start <= pos && pos < end;

/** A function up to its parameters, or as much of that as there is. */
export function headOf({ module, pos, end, name }: Fn): Span {
  const isNamedBefore = name !== '' && module.text.endsWith(name, pos);
  const close = module.text.indexOf(')', pos);
  return { start: isNamedBefore ? pos - name.length : pos, end: close < 0 || close >= end ? end : close + 1 };
}
