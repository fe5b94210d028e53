/**
 * What stays as it is between two places of the code.
 *
 * A *span* is the instructions that may run between two points. A *view* has the effects of the program: the final ones,
 * or those that are known so far. A *proviso* is a claim that the points-to analysis takes on trust, and tests against a
 * view each time it comes to rest; if the claim fails, the analysis adds what it had left out.
 */
import { at } from '../ir/collections.ts';
import { blocksBefore, type Point, precedes } from '../ir/dominators.ts';
import { type Instr, isIndexKey, type Var } from '../ir/instructions.ts';
import { baseOf, type Block, defOf, type Fn } from '../ir/program.ts';
import type { Effects } from './effects.ts';
import type { Extent } from './extent.ts';
import type { CallGraph } from './graph.ts';
import { isSettled, usesOf } from './structure.ts';
import { REMOVAL } from './value.ts';
import { methodOf } from './visits.ts';

export interface View {
  readonly effects: Effects;
  readonly graph: CallGraph;
  ofVariable(fn: Fn, variable: Var): Extent;
}

export interface Proviso {
  holds(view: View): boolean;
  withdraw(): void;
}

/** A variable of a function. */
export interface Named {
  readonly fn: Fn;
  readonly variable: Var;
}

export const operandOf = (instr: Pick<Instr, 'block' | 'args'>, index: number): Named => ({
  fn: instr.block.fn,
  variable: at(instr.args, index),
});

/** Where a value got its first name, looking through the cells that keep one value. */
export function sourceOf({ fn, variable }: Named, hops = 8): Named {
  const def = defOf(fn, variable);
  return def?.op === 'read' && hops > 0 && isSettled(def.cell)
    ? sourceOf(operandOf(at(def.cell.writes, 0), 0), hops - 1)
    : { fn, variable: baseOf(fn, variable) };
}

/** What may run after the latest visit of `from` and before `to`, which `from` precedes. */
export function between(from: Point, to: Point): Instr[] {
  if (from.block === to.block) return to.block.instrs.slice(from.index + 1, to.index);
  const blocks = new Set<Block>(blocksBefore(to.block));
  for (const block of blocks) if (block !== from.block) for (const pred of blocksBefore(block)) blocks.add(pred);
  return [
    ...[...blocks].flatMap((block) => (block === from.block ? block.instrs.slice(from.index + 1) : block.instrs)),
    ...to.block.instrs.slice(0, to.index),
  ];
}

export function keepsProperty(view: View, span: readonly Instr[], { fn, variable }: Named, key: string): boolean {
  const objects = view.ofVariable(fn, variable);
  return !span.some((instr) => view.effects.mayChangeProperty(instr, objects, key));
}

export function keepsElements(view: View, span: readonly Instr[], list: Named): boolean {
  return keepsProperty(view, span, list, REMOVAL) || isUnshared(view, list, span);
}

/** Whether the list was made in this function, and until the end of a span is only read, stored into and added to. */
function isUnshared(view: View, { fn, variable }: Named, span: readonly Instr[]): boolean {
  const def = defOf(fn, variable);
  const { values } = view.ofVariable(fn, variable);
  const isMade =
    def?.op === 'object' ||
    (def?.op === 'call' &&
      /^(?:keys|values|split|slice|concat)$/.test(methodOf(def) ?? '') &&
      !view.graph.from.has(def));
  if (!isMade || !values.every(({ origin, collection }) => origin === def && collection === 'Array')) return false;
  const isIt = (arg: Var): boolean => baseOf(fn, arg) === def.dst;
  const earlier = new Set(span.map(({ block }) => block));
  for (const block of earlier) if (block !== def.block) for (const pred of blocksBefore(block)) earlier.add(pred);
  return usesOf(fn, def.dst).every(({ block, instr }) => {
    if (!earlier.has(block) || instr?.op === 'load' || instr?.op === 'test') return true;
    if (instr?.op === 'call') return methodOf(instr) === 'push' && !instr.args.slice(2).some(isIt);
    const isElement = instr?.op === 'store' && !isIt(at(instr.args, 1));
    return (
      isElement && (instr.key === undefined ? view.ofVariable(fn, at(instr.args, 2)).isWhole : isIndexKey(instr.key))
    );
  });
}

/** Whether two variables are written alike, so that `areSame` may hold of them. */
export function lookAlike(a: Named, b: Named): boolean {
  return matches(a, b, () => true);
}

/**
 * Whether two variables have one value, as two `this.items` do while nothing assigns it. `b` is read in the function of
 * `a`, or else in a callback that `during` runs.
 */
export function areSame(view: View, a: Named, b: Named, during?: Instr): boolean {
  return matches(a, b, (first, second) => {
    const span = spanOfReads(first, second, during);
    if (!span || view.effects.runsCode(first) || view.effects.runsCode(second)) return false;
    if (first.op === 'read') {
      const isWrite = (instr: Instr): boolean =>
        (instr.op === 'write' || instr.op === 'declare') && instr.cell === first.cell;
      return !span.some((instr) => isWrite(instr) || view.effects.mayChangeCell(instr, first.cell));
    }
    if (first.op !== 'load' || first.key === undefined) return false;
    const { key } = first;
    const objects = view.ofVariable(first.block.fn, at(first.args, 0));
    return !objects.isVolatile(key) && keepsProperty(view, span, operandOf(first, 0), key);
  });
}

function spanOfReads(first: Instr, second: Instr, during: Instr | undefined): Instr[] | undefined {
  if (first.block.fn === second.block.fn) {
    if (precedes(first, second)) return between(first, second);
    return precedes(second, first) ? between(second, first) : undefined;
  }
  const isCallback = during?.block.fn === first.block.fn && second.block.fn.parent === first.block.fn;
  return during && isCallback && precedes(first, during) ? [...between(first, during), during] : undefined;
}

function matches(a: Named, b: Named, isUnchanged: (first: Instr, second: Instr) => boolean): boolean {
  const [left, right] = [sourceOf(a), sourceOf(b)];
  if (left.fn === right.fn && left.variable === right.variable) return true;
  const [first, second] = [defOf(left.fn, left.variable), defOf(right.fn, right.variable)];
  if (first?.op === 'read' && second?.op === 'read') return first.cell === second.cell && isUnchanged(first, second);
  if (first?.op !== 'load' || second?.op !== 'load' || first.key === undefined || first.key !== second.key)
    return false;
  return matches(operandOf(first, 0), operandOf(second, 0), isUnchanged) && isUnchanged(first, second);
}
