import { at } from '../ir/collections.ts';
import type { Instr, InstrOf, Phi, Var } from '../ir/instructions.ts';
import { baseOf, defOf, type Fn } from '../ir/program.ts';
import { usesOf } from './structure.ts';

/** Whether the key of a load comes from `for…in` over the object that is read, or from a loop over its `Object.keys`. */
export function isEnumerated(load: InstrOf<'load'>): boolean {
  if (load.key !== undefined) return false;
  const { fn } = load.block;
  const object = enumeratedBy(fn, defOf(fn, at(load.args, 1)));
  return object !== undefined && baseOf(fn, object) === baseOf(fn, at(load.args, 0));
}

function enumeratedBy(fn: Fn, key: Instr | Phi | undefined): Var | undefined {
  const operandOf = (def: Instr | Phi | undefined): Instr | Phi | undefined => def && defOf(fn, at(def.args, 0));
  if (key?.op === 'opaque' && key.value === 'string') return key.args[0];
  // A list that only the loop ever sees cannot have been changed.
  const list = key?.op === 'next' && key.position === undefined ? operandOf(operandOf(key)) : undefined;
  if (
    list?.op !== 'call' ||
    list.spread ||
    usesOf(fn, list.dst).some(({ instr }) => instr?.op !== 'iterate' && instr?.op !== 'opaque')
  )
    return undefined;
  const callee = operandOf(list);
  const owner = callee?.op === 'load' && callee.key === 'keys' ? operandOf(callee) : undefined;
  return owner?.op === 'load' && owner.key === 'Object' && operandOf(owner)?.op === 'ambient'
    ? list.args[2]
    : undefined;
}
