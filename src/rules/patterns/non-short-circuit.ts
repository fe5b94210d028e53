import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, InstrOf } from '../../ir/instructions.ts';
import { BIGINT, NUMBER } from '../../ir/kinds.ts';
import { defOf, instrsOf, type Span } from '../../ir/program.ts';
import type { Probe, Spots } from '../investigation.ts';
import { contains, instrsIn, type Pattern, type Warning } from './pattern.ts';
import { isBoolean, isOnly } from './results.ts';
import { sideEffectsOf } from './side-effects.ts';

type Operator = InstrOf<'operate'>;

const MOST_EFFECTS = 30;

export const nonShortCircuit: Pattern = {
  rule: 'non-short-circuit',
  clue: 'the right side writes, throws or does I/O',
  hint: 'Double the operator; or, if both sides must run, give each a variable first.',
  find: (facts, modules) => instrsIn(modules, isBitwise).flatMap((operator) => warnOf(facts, operator)),
};

const isBitwise = (instr: Instr): instr is Operator =>
  instr.op === 'operate' && (instr.operator === '&' || instr.operator === '|');

function warnOf(facts: Facts, operator: Operator): Warning[] {
  const { fn } = operator.block;
  const mark = fn.module.marks.get(operator.pos);
  if (mark?.kind !== 'bitwise' || !joinsConditions(facts, operator)) return [];
  const message = `\`${operator.operator}\` runs its right side even where the left side has decided`;
  return [
    { fn, pos: mark.pos, span: mark, message, investigate: (spots) => investigate(facts, operator, mark.right, spots) },
  ];
}

/** One side is a condition, and the other is not known to be a number. */
function joinsConditions(facts: Facts, { block: { fn }, args }: Instr): boolean {
  const isCondition = (operand: number): boolean => {
    const def = defOf(fn, operand);
    return isBoolean(facts, fn, operand) || (def?.op === 'operate' && isBitwise(def) && joinsConditions(facts, def));
  };
  const [left, right] = [at(args, 0), at(args, 1)];
  const [isLeft, isRight] = [isCondition(left), isCondition(right)];
  return (isLeft && isRight) || ((isLeft || isRight) && !isOnly(facts, fn, isLeft ? right : left, NUMBER | BIGINT));
}

function investigate(
  facts: Facts,
  { block: { fn } }: Operator,
  right: Span,
  spots: Spots,
): ReturnType<Warning['investigate']> {
  const region: Probe = { sees: 'operand', at: spots.node(fn.module, right) };
  const own = {
    probe: region,
    step: { ...spots.locations.of(fn.module, right.start), note: 'the right side threw or assigned' },
  };
  const effects = sideEffectsOf(
    facts,
    instrsOf(fn).filter(({ pos }) => contains(right, pos)),
  );
  const clues = effects
    .slice(0, MOST_EFFECTS)
    .flatMap(({ instr, kind }) => spots.clue(instr, { sees: 'arrival', region }, `the right side did this ${kind}`));
  return { places: [region], clues: [...clues, own] };
}
