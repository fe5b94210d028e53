/** Gives each dereference its verdict. Failing to prove is no evidence of a bug: only a witness or the code's own test is. */
import { at } from '../../ir/collections.ts';
import type { Branch, Instr } from '../../ir/instructions.ts';
import { type Kinds, NULLISH } from '../../ir/kinds.ts';
import { narrowingOf, type Site } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import { type Path, searchNull } from '../../refute/search.ts';
import { lateTestOf } from './belief.ts';
import { propertyGuardOf } from './proof.ts';
import {
  type CONTRACTS,
  contractReason,
  limitReason,
  type LIMITS,
  type PROOFS,
  sourceReason,
  type SOURCES,
} from './reasons.ts';

export type Judgement =
  | { verdict: 'safe'; reason: keyof typeof PROOFS }
  | { verdict: 'assumed'; reason: keyof typeof CONTRACTS; path: Path }
  | { verdict: 'unproven'; reason: keyof typeof LIMITS; path: Path }
  | { verdict: 'likely'; reason: keyof typeof SOURCES; kinds: Kinds; path?: Path; lateTest?: Branch };

const SEVERITY = { safe: 0, assumed: 1, unproven: 2, likely: 3 } as const;

/** A site in a `finally` block has several instructions, and the worst of their verdicts. */
export function judge(engine: Engine, site: Site): Judgement {
  const [first, ...others] = site.instrs.map((instr) => judgeInstr(engine, site, instr));
  if (!first) return { verdict: 'safe', reason: 'unreachable' };
  return others.reduce((worst, next) => (SEVERITY[next.verdict] > SEVERITY[worst.verdict] ? next : worst), first);
}

function judgeInstr(engine: Engine, site: Site, instr: Instr): Judgement {
  const { nulls, kinds } = engine.facts.ofOperand(instr, 0);
  if (nulls === 0) return { verdict: 'safe', reason: cheapProofOf(engine, instr) };
  const { witness, open, trusted } = searchNull(engine, instr);
  if (witness && 'source' in witness.cause) {
    return { verdict: 'likely', reason: sourceReason(witness.cause.source), kinds: witness.cause.kinds, path: witness };
  }
  const path = open ?? trusted;
  if (!path) return { verdict: 'safe', reason: 'refuted' };
  const lateTest = lateTestOf(site, instr, kinds & path.cause.kinds);
  if (lateTest) return { verdict: 'likely', reason: 'checked-after-use', kinds: kinds & NULLISH, lateTest };
  return open
    ? { verdict: 'unproven', reason: limitReason(path.cause), path }
    : { verdict: 'assumed', reason: contractReason(path.cause), path };
}

function cheapProofOf({ facts }: Engine, instr: Instr): keyof typeof PROOFS {
  const { fn } = instr.block;
  const narrowed = narrowingOf(fn, at(instr.args, 0));
  if (!narrowed || facts.ofVariable(fn, narrowed.base).nulls === 0)
    return propertyGuardOf(instr) ? 'guarded' : 'never-null';
  return narrowed.by === 'test' ? 'guarded' : 'used-before';
}
