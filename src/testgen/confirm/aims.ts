/** Reads aims off the paths that the backward search could not refute. */
import type { Facts } from '../../facts/facts.ts';
import { originOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { ANY, kindOf, type Kinds, TRUE } from '../../ir/kinds.ts';
import { baseOf, type Cell, defOf, type Fn, THIS } from '../../ir/program.ts';
import type { Path } from '../../refute/explore.ts';
import { type Step, stepsOf } from '../../refute/formula.ts';
import type { Predicate } from '../../refute/predicates.ts';
import { keysOf, type Term } from '../../refute/terms.ts';
import type { Finding } from '../../rules/finding.ts';
import type { Aim, Condition } from './aim.ts';

const MOST_EVENTS = 12;

/** `noted` are the functions that the finding's trace names. */
export function aimOf(
  finding: Finding,
  fn: Fn,
  place: readonly Instr[],
  noted: readonly Fn[],
  path: Path | undefined,
  facts: Facts,
): Aim {
  const claims = [...(path?.cause.given ?? []), ...(path?.left ?? [])];
  const calls = stepsOf(path?.trail).flatMap((step) => ('edge' in step ? [step.edge.instr] : []));
  const source = path && 'source' in path.cause && 'instr' in path.cause.source ? [path.cause.source.instr] : [];
  const stations = [...calls, ...source, ...place];
  const read = fn.instrs.flatMap((instr) => (instr.op === 'read' && holdsCollection(instr) ? readsOf(instr.cell) : []));
  const state = [...(path ? [path.cause.term] : []), ...claims.flatMap(({ terms }) => terms)];
  const writers = [...state.flatMap((term) => writesOf(term, facts)), ...read].map(({ block }) => block.fn);
  const events = [...noted, ...writers].filter(
    (event) => event !== fn && event.kind !== 'module' && !facts.effects.initialises(event),
  );
  return {
    finding,
    fn: fn.id,
    conditions: [
      ...(path ? conditionOn(path.cause.term, path.cause.kinds) : []),
      ...claims.flatMap(conditionsOf),
      ...[...stations.flatMap(testsAbove), ...stepsOf(path?.trail)].flatMap(conditionsOfTest),
    ],
    route: [...new Set([...calls.map(({ block }) => block.fn), fn].map(({ id }) => id))],
    events: [...new Set(events.map(({ id }) => id))].slice(0, MOST_EVENTS),
  };
}

/** The innermost function around a position. */
function conditionsOf(claim: Predicate): Condition[] {
  if (claim.tag === 'is') return conditionOn(claim.term, claim.kinds);
  if (claim.tag !== 'relation' || !claim.holds || !claim.relation.startsWith('==')) return [];
  const [constant, other] = claim.term.tag === 'constant' ? [claim.term, claim.other] : [claim.other, claim.term];
  if (constant.tag !== 'constant') return [];
  return conditionOn(other, kindOf(constant.value)).map((condition) => ({ ...condition, equals: constant.value }));
}

/** Those that must go one way for an instruction to run. */
function testsAbove({ block: start }: Instr): Step[] {
  const tests: Step[] = [];
  for (let block = start; block.dominator; block = block.dominator) {
    const { end } = block.dominator;
    if (end.op === 'branch' && block.preds.length === 1)
      tests.push({ kind: 'branch', fn: block.fn, branch: end, isTaken: end.yes === block });
  }
  return tests;
}

/** The search waives a test of outside data, since that can go either way. */
function conditionsOfTest(step: Step): Condition[] {
  if (step.kind !== 'branch') return [];
  const { fn, branch, isTaken } = step;
  const kinds = isTaken ? branch.kinds : ANY & ~branch.kinds;
  const def = defOf(fn, branch.value);
  const holds = (kinds & TRUE) !== 0;
  if (def?.op === 'test') return conditionAt(fn, at(def.args, 0), holds ? def.kinds : ANY & ~def.kinds);
  if (def?.op !== 'operate') return conditionAt(fn, branch.value, kinds);
  if (!def.operator.startsWith(holds ? '==' : '!=')) return [];
  return def.args.flatMap((operand, index) => {
    const other = defOf(fn, at(def.args, 1 - index));
    if (other?.op !== 'const') return [];
    return conditionAt(fn, operand, kindOf(other.value)).map((condition) => ({ ...condition, equals: other.value }));
  });
}

function conditionAt(fn: Fn, variable: Var, kinds: Kinds, path: readonly string[] = []): Condition[] {
  const [base, def] = [baseOf(fn, variable), defOf(fn, variable)];
  if (def?.op === 'load' && def.key !== undefined) return conditionAt(fn, at(def.args, 0), kinds, [def.key, ...path]);
  return def || base === THIS ? [] : [{ fn: fn.id, position: base - 1, path, kinds }];
}

function conditionOn(term: Term, kinds: Kinds, path: readonly string[] = []): Condition[] {
  if (term.tag === 'path')
    return typeof term.key === 'string' ? conditionOn(term.base, kinds, [term.key, ...path]) : [];
  return term.tag === 'variable' ? conditionAt(term.fn, term.variable, kinds, path) : [];
}

/** Such a one is changed by those who read its variable. */
function holdsCollection({ block, dst }: Instr): boolean {
  const origin = originOf(block.fn, dst);
  return origin?.op === 'call' ? origin.kind === 'new' : origin?.op === 'object' && origin.shape !== 'regexp';
}

const readsOf = (cell: Cell): Instr[] =>
  cell.owner.module.functions.flatMap(({ instrs }) =>
    instrs.filter((instr) => instr.op === 'read' && instr.cell === cell),
  );

function writesOf(term: Term, { effects }: Facts): readonly Instr[] {
  if (term.tag === 'cell') return term.cell.writes;
  return term.tag === 'path'
    ? keysOf(term)
        .slice(0, 3)
        .flatMap((key) => [...effects.writesTo(term.base.extent, key)])
    : [];
}
