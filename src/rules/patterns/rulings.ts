/** From the warnings of all patterns to rulings. */
import type { Facts } from '../../facts/facts.ts';
import type { Module } from '../../ir/program.ts';
import type { Investigation, Spots } from '../investigation.ts';
import type { Ruling } from '../ruling.ts';
import { asymmetricComparison } from './asymmetric-comparison.ts';
import { cloneClass } from './clone-class.ts';
import { droppedException } from './dropped-exception.ts';
import { floatingRejection } from './floating-rejection.ts';
import { identityEquality } from './identity-equality.ts';
import { nonShortCircuit } from './non-short-circuit.ts';
import { objectAsKey } from './object-as-key.ts';
import type { Pattern, Warning } from './pattern.ts';
import { shortRead } from './short-read.ts';

export const PATTERNS = [
  droppedException,
  cloneClass,
  asymmetricComparison,
  identityEquality,
  objectAsKey,
  nonShortCircuit,
  shortRead,
  floatingRejection,
];

export function rulingsOf(pattern: Pattern, facts: Facts, modules: readonly Module[]): Ruling[] {
  const judged = new Set(modules);
  return byPlace(pattern.find(facts, modules).filter(({ fn }) => judged.has(fn.module))).map((alike) => {
    const [{ fn, pos, span, message }] = alike;
    return {
      fn,
      pos,
      span,
      verdict: 'unproven',
      message: `${message}. No run has shown that ${pattern.clue}.`,
      reason: 'pattern',
      trace: [],
      investigate: (spots) => investigationOf(pattern, alike, spots),
    };
  });
}

/** A `finally` block has several copies, and a comparator may serve several sorts. */
function byPlace(warnings: readonly Warning[]): [Warning, ...Warning[]][] {
  const groups = new Map<string, [Warning, ...Warning[]]>();
  for (const warning of warnings.toSorted((a, b) => a.pos - b.pos)) {
    const key = `${warning.fn.module.path}:${warning.pos}`;
    groups.set(key, [warning, ...(groups.get(key) ?? [])]);
  }
  return [...groups.values()];
}

function investigationOf({ hint }: Pattern, alike: readonly [Warning, ...Warning[]], spots: Spots): Investigation {
  const parts = alike.map(({ investigate }) => investigate(spots));
  return {
    places: parts.flatMap(({ places }) => places),
    clues: parts.flatMap(({ clues }) => clues),
    ifConfirmed: { message: `${alike[0].message}.`, hint },
  };
}
