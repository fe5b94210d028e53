/** Whether two anchors of one function hold the same value, as two `this.target` do while nothing assigns it. */
import type { Extent } from '../../facts/extent.ts';
import type { Facts } from '../../facts/facts.ts';
import { between } from '../../facts/spans.ts';
import { at } from '../../ir/collections.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Cell, Fn } from '../../ir/program.ts';
import { type Anchor, anchorOf, joinedBy } from './terms.ts';

export function isSame(facts: Facts, fn: Fn, a: Anchor | undefined, b: Anchor | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  if (a === b) return true;
  const [first, second] = [a, b].map((anchor) => (typeof anchor === 'number' ? fn.defs[anchor] : undefined));
  if (!first || !second || first.op === 'phi' || second.op === 'phi') return false;
  if (first.op === 'const' && second.op === 'const') return first.value === second.value;
  if (precedes(first, second)) return isRepeated(facts, first, second);
  return precedes(second, first) && isRepeated(facts, second, first);
}

function isRepeated(facts: Facts, first: Instr, second: Instr): boolean {
  const { fn } = first.block;
  const hasSameOperands = (): boolean =>
    first.args.every((arg, index) =>
      isSame(facts, fn, anchorOf(facts, fn, arg), anchorOf(facts, fn, at(second.args, index))),
    );
  if (first.op === 'ambient' && second.op === 'ambient') return first.name === second.name;
  if (first.op === 'read' && second.op === 'read')
    return first.cell === second.cell && keepsCell(facts, between(first, second), first.cell);
  if (first.op === 'load' && second.op === 'load') {
    if (first.key !== second.key || !hasSameOperands() || !facts.isPlain(first) || !facts.isPlain(second)) return false;
    const name = first.key === undefined ? facts.ofOperand(first, 1) : undefined;
    const keys = name?.keys ?? [first.key ?? ''];
    return (
      (!name || convertsAlike(facts, name)) && keepsKeys(facts, between(first, second), facts.ofOperand(first, 0), keys)
    );
  }
  const isJoined = first.op === 'operate' && second.op === 'operate' && first.operator === second.operator;
  if (isJoined && first.operator === '===') return hasSameOperands();
  const parts = isJoined ? joinedBy(facts, first) : undefined;
  return (
    parts !== undefined && hasSameOperands() && parts.every((part) => convertsAlike(facts, facts.ofVariable(fn, part)))
  );
}

/** An object of the project may convert to another string each time. */
export const convertsAlike = ({ outside }: Facts, { values }: Extent): boolean =>
  values.every((value) => value.sort === 'primitive' || outside.has(value));

export function keepsKeys(facts: Facts, span: readonly Instr[], objects: Extent, keys: readonly string[]): boolean {
  return !span.some((instr) => keys.some((key) => facts.effects.mayChangeProperty(instr, objects, key)));
}

export function keepsCell({ effects }: Facts, span: readonly Instr[], cell: Cell): boolean {
  const isWrite = (instr: Instr): boolean => (instr.op === 'write' || instr.op === 'declare') && instr.cell === cell;
  return !span.some((instr) => isWrite(instr) || effects.mayChangeCell(instr, cell));
}
