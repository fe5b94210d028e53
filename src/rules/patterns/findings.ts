/** From the warnings of all patterns to findings. */
import type { Facts } from '../../facts/facts.ts';
import type { Module } from '../../ir/program.ts';
import type { Rule } from '../finding.ts';
import { fingerprintOf, type Identity, occurrenceCounter, unformatted } from '../fingerprint.ts';
import type { Investigation, Spots, Suspect } from '../investigation.ts';
import { excerpt, type Locations } from '../locations.ts';
import { asymmetricComparison } from './asymmetric-comparison.ts';
import { cloneClass } from './clone-class.ts';
import { droppedException } from './dropped-exception.ts';
import { floatingRejection } from './floating-rejection.ts';
import { identityEquality } from './identity-equality.ts';
import { nonShortCircuit } from './non-short-circuit.ts';
import { objectAsKey } from './object-as-key.ts';
import type { Pattern, Warning } from './pattern.ts';
import { shortRead } from './short-read.ts';

const PATTERNS = [
  droppedException,
  cloneClass,
  asymmetricComparison,
  identityEquality,
  objectAsKey,
  nonShortCircuit,
  shortRead,
  floatingRejection,
];

/** With `spots`, each has its investigation. */
export function patternFindings(
  facts: Facts,
  modules: readonly Module[],
  locations: Locations,
  { spots, off = [] }: { readonly spots?: Spots; readonly off?: readonly Rule[] } = {},
): Suspect[] {
  const judged = new Set(modules);
  return PATTERNS.filter(({ rule }) => !off.includes(rule)).flatMap((pattern) => {
    const count = occurrenceCounter();
    const warnings = pattern.find(facts, modules).filter(({ fn }) => judged.has(fn.module));
    return byPlace(warnings).map((alike) => {
      const finding = findingOf(pattern, alike[0], locations, count);
      return spots ? { ...finding, investigation: investigationOf(pattern, alike, spots) } : finding;
    });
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

function findingOf(
  pattern: Pattern,
  warning: Warning,
  locations: Locations,
  count: (identity: Identity) => number,
): Suspect {
  const { fn, pos, span, message } = warning;
  const location = locations.of(fn.module, pos);
  const expression = excerpt(fn.module, span.start, span.end);
  const identity = { code: `${pattern.rule}\0${unformatted(fn.module.text, span.start, span.end)}`, within: fn.name };
  return {
    rule: pattern.rule,
    verdict: 'unproven',
    ...location,
    access: 'other',
    expression,
    range: locations.rangeOf(fn.module, span),
    message: `${message}. No run has shown that ${pattern.clue}.`,
    reason: 'pattern',
    fingerprint: fingerprintOf(location.file, identity, count({ ...identity, within: `${location.file}\0${fn.name}` })),
    trace: [],
  };
}

function investigationOf({ hint }: Pattern, alike: readonly [Warning, ...Warning[]], spots: Spots): Investigation {
  const parts = alike.map(({ investigate }) => investigate(spots));
  return {
    places: parts.flatMap(({ places }) => places),
    clues: parts.flatMap(({ clues }) => clues),
    ifConfirmed: { message: `${alike[0].message}.`, hint },
  };
}
