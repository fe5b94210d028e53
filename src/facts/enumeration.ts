import { at } from '../ir/collections.ts';
import type { Instr, InstrOf, Phi, Var } from '../ir/instructions.ts';
import { baseOf, defOf, type Fn } from '../ir/program.ts';
import { usesOf } from './structure.ts';

/** Whether the key of an access comes from `for…in` over the same object, or from a loop over its `Object.keys`. */
export function isEnumerated(access: InstrOf<'load' | 'store' | 'delete'>): boolean {
  if (access.key !== undefined) return false;
  const { fn } = access.block;
  const object = enumeratedBy(fn, defOf(fn, at(access.args, access.args.length - 1)));
  return object !== undefined && baseOf(fn, object) === baseOf(fn, at(access.args, 0));
}

/** As `for (const key in object) object[key] = null` does. No caller chooses these keys, nor the value. */
export function clearsEveryKey(instr: Instr): boolean {
  if (instr.op === 'delete') return isEnumerated(instr);
  return instr.op === 'store' && isEnumerated(instr) && defOf(instr.block.fn, at(instr.args, 1))?.op === 'const';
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
