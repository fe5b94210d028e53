/** The tests that decide whether an instruction runs. */
import { dominates } from '../../../ir/dominators.ts';
import { type Branch, type Instr, successorsOf } from '../../../ir/instructions.ts';
import type { Block, Fn } from '../../../ir/program.ts';

export interface Guard {
  readonly fn: Fn;
  readonly block: Block;
  readonly branch: Branch;
  /** It leaves by throwing, as a check of the arguments does. */
  readonly rejects: boolean;
  /** The way on is that of a test which is false. */
  readonly isFailed: boolean;
}

const known = new WeakMap<Block, Guard[]>();

/** Those of its own function, and those under which an enclosing function makes the closure. */
export function guardsOf({ block }: Pick<Instr, 'block'>): Guard[] {
  const [creation] = block.fn.creations;
  return [...guardsWithin(block), ...(creation && creation.block.fn.kind !== 'module' ? guardsOf(creation) : [])];
}

export function guardsWithin(target: Block): Guard[] {
  let guards = known.get(target);
  if (!guards) known.set(target, (guards = findGuards(target)));
  return guards;
}

function findGuards(target: Block): Guard[] {
  const leading = new Set([target]);
  for (const block of leading) for (const pred of block.preds) if (pred.id < block.id) leading.add(pred);
  const deciding = new Set<Block>();
  const partsAfter = ({ end }: Block): Block[] =>
    successorsOf(end).filter((next) => deciding.has(next) && end.op === 'branch' && continues(end, next));
  for (const block of [...leading].sort((a, b) => b.id - a.id)) {
    if (block === target || block.end.op !== 'branch') continue;
    // The first part of `a || b` decides too, although both of its ways may lead on.
    if (successorsOf(block.end).some((next) => !leading.has(next)) || partsAfter(block).length > 0) deciding.add(block);
  }
  // A test in one arm of an earlier `if` is passed only by the paths through that arm.
  const passed = new Set([...deciding].filter((block) => dominates(block, target)));
  for (const block of passed) for (const part of partsAfter(block)) passed.add(part);
  return [...passed].flatMap((block) => {
    const branch = block.end;
    if (branch.op !== 'branch') return [];
    const rejects = successorsOf(branch).some((next) => !leading.has(next) && next.end.op === 'throw');
    return [{ fn: block.fn, block, branch, rejects, isFailed: !leading.has(branch.yes) }];
  });
}

/** Whether a block tests the next part of the same condition, or the next `case`. */
function continues(branch: Branch, { end, fn }: Block): boolean {
  if (end.op !== 'branch') return false;
  return branch.origin === 'case' || /^[\s()!]*(?:&&|\|\|)/.test(fn.module.text.slice(branch.end, end.start));
}
