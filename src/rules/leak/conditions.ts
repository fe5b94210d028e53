/** The tests that a place depends on, as far as they ask about one variable. */
import { originOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import { type Branch, type Instr, successorsOf, type Var } from '../../ir/instructions.ts';
import { type Constant, kindOf } from '../../ir/kinds.ts';
import { type Block, defOf } from '../../ir/program.ts';
import { compare } from '../../refute/simplify.ts';

/** One way out of a test. */
export interface Condition {
  readonly block: Block;
  readonly branch: Branch;
  readonly isTaken: boolean;
  readonly subject: Var;
  /** Whether this way is taken where the subject has a value. */
  admits(value: Constant): boolean;
}

export function conditionOf(block: Block, to: Block): Condition | undefined {
  const { fn, end: branch } = block;
  if (branch.op !== 'branch' || branch.yes === branch.no) return undefined;
  const isTaken = to === branch.yes;
  const passes = (value: Constant): boolean => ((kindOf(value) & branch.kinds) !== 0) === isTaken;
  const about = (subject: Var, admits: Condition['admits']): Condition => ({ block, branch, isTaken, subject, admits });
  const def = defOf(fn, branch.value);
  if (def?.op === 'test') return about(at(def.args, 0), (value) => passes((kindOf(value) & def.kinds) !== 0));
  if (def?.op === 'operate' && (def.operator === '===' || def.operator === '==')) {
    const { operator, args } = def;
    const constants = args.map((arg) => originOf(fn, arg));
    const index = constants.findIndex((origin) => origin?.op === 'const');
    const other = constants[index];
    if (other?.op === 'const')
      return about(at(args, 1 - index), (value) => passes(compare(operator, value, other.value)));
  }
  return about(branch.value, passes);
}

/** The ways that every path to a block has taken, the nearest first. */
export function conditionsAbove(inner: Block): Condition[] {
  const found: Condition[] = [];
  for (let block: Block | undefined = inner; block; block = block.dominator) {
    const condition = block.preds.length === 1 ? conditionOf(at(block.preds, 0), block) : undefined;
    if (condition) found.push(condition);
  }
  return found;
}

/** The instructions of its function that may have run before a point. */
export function instrsBefore({ block, index }: Point): Instr[] {
  const blocks = new Set(block.preds);
  for (const { preds } of blocks) for (const pred of preds) blocks.add(pred);
  return [...block.instrs.slice(0, index), ...[...blocks].flatMap(({ instrs }) => instrs)];
}

/** The blocks that may follow one, itself first. */
export function blocksFrom(start: Block, stopsAt = (_block: Block): boolean => false): Set<Block> {
  const blocks = new Set([start]);
  for (const block of blocks) if (!stopsAt(block)) for (const next of successorsOf(block.end)) blocks.add(next);
  return blocks;
}
