/** Reads that stand below `key in object`, `Object.hasOwn(object, key)` or a call of `hasOwnProperty`. */
import { at } from '../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../ir/instructions.ts';
import { defOf } from '../ir/program.ts';
import { testsAbove } from './counters.ts';
import { areSame, operandOf, type View } from './spans.ts';
import { methodOf } from './visits.ts';

/** Whether an object of the project has the property that a load reads, given that it never loses one. */
export function isFoundPresent(view: View, load: InstrOf<'load'>): boolean {
  const { fn } = load.block;
  const isKey = (key: Var): boolean => {
    if (load.key === undefined) {
      const isStable = view.ofVariable(fn, key).values.every(({ sort }) => sort !== 'object');
      return isStable && areSame(view, { fn, variable: key }, operandOf(load, 1));
    }
    const def = defOf(fn, key);
    return def?.op === 'const' && def.value === load.key;
  };
  return testsAbove(load).some(({ test, holds }) => {
    const [object, key] = holds && test.op !== 'phi' ? askedBy(view, test) : [];
    return (
      object !== undefined &&
      key !== undefined &&
      isKey(key) &&
      areSame(view, { fn, variable: object }, operandOf(load, 0))
    );
  });
}

/** The object and the key of a test whether the one has the other. */
export function askedBy({ graph }: View, test: Instr): [object?: Var, key?: Var] {
  if (test.op === 'operate') return test.operator === 'in' ? [at(test.args, 1), at(test.args, 0)] : [];
  const [builtin, ...others] = graph.builtinsAt(test).filter(({ model }) => model.intrinsic !== 'call');
  // A foreign receiver has a method of its own, which has no bearing on the project's objects.
  const isSure = !graph.isRoundabout.has(test) || methodOf(test) === 'hasOwnProperty';
  if (!builtin?.operands || others.length > 0 || !isSure || graph.edgesFrom(test).some(({ operands }) => operands))
    return [];
  const { receiver, args } = builtin.operands;
  if (builtin.callee.name === 'Object.hasOwn') return [args[0], args[1]];
  return builtin.callee.name === 'Object.prototype.hasOwnProperty' ? [receiver, args[0]] : [];
}
