/** What the writes of a field or a shared variable say about it. */
import type { Facts } from '../../../facts/facts.ts';
import { at } from '../../../ir/collections.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { kindOf, type Kinds } from '../../../ir/kinds.ts';
import { defOf } from '../../../ir/program.ts';
import { type Carrier, nullCarriersOf } from './carriers.ts';

export function writtenBy({ op, block, args }: Instr): Carrier {
  return { fn: block.fn, variable: at(args, op === 'write' ? 0 : 1) };
}

/** It gives the first value, as its object or its variable is made. */
export function isInitial(write: Instr): boolean {
  const { fn } = write.block;
  if (write.op === 'write')
    return (
      fn === write.cell.owner && write.cell.writes.every((other) => other.block.fn !== fn || other.pos >= write.pos)
    );
  const isConstructor = fn.kind === 'constructor' || (fn.kind === 'function' && /^[A-Z]/.test(fn.name));
  return isConstructor || fn.kind === 'module' || (write.op === 'store' && write.mode === 'birth');
}

export function fills(facts: Facts, write: Instr): boolean {
  const { fn, variable } = writtenBy(write);
  return facts.ofVariable(fn, variable).values.length > 0;
}

/** Which of the kinds a write may store, by a literal of the project. */
export function nullStoredBy(facts: Facts, write: Instr, kinds: Kinds): Kinds {
  const defs = nullCarriersOf(facts, [writtenBy(write)]).map(({ fn, variable }) => defOf(fn, variable));
  return defs.reduce((found, def) => found | (def?.op === 'const' ? kindOf(def.value) & kinds : 0), 0);
}

export function isCounting(write: Instr): boolean {
  const { fn, variable } = writtenBy(write);
  const def = defOf(fn, variable);
  return def?.op === 'operate' && def.operator === '++';
}
