/** All rules but `null-dereference`, whose places are too many to be described unasked. */
import type { Module } from '../ir/program.ts';
import type { Engine } from '../refute/context.ts';
import type { Rule } from './finding.ts';
import type { Spots, Suspect } from './investigation.ts';
import { judgeLeaks } from './leak/rule.ts';
import type { Locations } from './locations.ts';
import { judgeMethods } from './missing-method/rule.ts';
import { PATTERNS, rulingsOf } from './patterns/rulings.ts';
import { findingsOf, type Ruling } from './ruling.ts';

type Judge = (engine: Engine, modules: readonly Module[]) => Ruling[];

const JUDGES = new Map<Rule, Judge>();
JUDGES.set('leak', judgeLeaks);
for (const pattern of PATTERNS) JUDGES.set(pattern.rule, ({ facts }, modules) => rulingsOf(pattern, facts, modules));
JUDGES.set('missing-method', judgeMethods);

export function otherFindings(
  engine: Engine,
  modules: readonly Module[],
  locations: Locations,
  { spots, off = [] }: { readonly spots?: Spots; readonly off?: readonly Rule[] } = {},
): Suspect[] {
  return [...JUDGES]
    .filter(([rule]) => !off.includes(rule))
    .flatMap(([rule, judge]) => findingsOf(rule, judge(engine, modules), locations, spots));
}
