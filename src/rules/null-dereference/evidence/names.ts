/** Telling which expressions are about one value, from how they are written. It is a guess, and so no use for proofs. */
import { soleWrite } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import type { Var } from '../../../ir/instructions.ts';
import { baseOf, type Cell, defOf, type Fn, THIS } from '../../../ir/program.ts';

/** Generated code may have a path of thousands of properties. Its far end is named by its variable. */
const LONGEST_PATH = 64;

const cellNames = new WeakMap<Cell, string>();

/** Equal for expressions that are written alike. A property's name begins with its object's. */
export const nameOf = (fn: Fn, variable: Var): string => nameWithin(fn, variable, LONGEST_PATH);

function nameWithin(fn: Fn, variable: Var, room: number): string {
  const def = defOf(fn, variable);
  if (def?.op === 'ambient') return def.name;
  if (def?.op === 'read') return nameOfCell(def.cell);
  if (def?.op === 'load' && room > 0) {
    const key = def.key ?? `[${nameWithin(fn, at(def.args, 1), room >> 1)}]`;
    return `${nameWithin(fn, at(def.args, 0), room - 1)}.${key}`;
  }
  const prop = propOf(fn, variable);
  if (prop !== undefined) return `prop$${prop}`;
  return baseOf(fn, variable) === THIS ? 'this' : `${fn.id}:${baseOf(fn, variable)}`;
}

/** Where a prop is declared. It gets a new variable after each change of state, and the phis of those. */
function propOf(fn: Fn, variable: Var): number | undefined {
  let def = defOf(fn, variable);
  for (let hops = 0; def?.op === 'phi' && hops < LONGEST_PATH; hops++) def = defOf(fn, at(def.args, 0));
  return def?.op === 'opaque' && def.value === 'prop' ? def.pos : undefined;
}

/** A captured constant has the name that its value has in the function which declares it. */
function nameOfCell(cell: Cell): string {
  const known = cellNames.get(cell);
  if (known !== undefined) return known;
  // Set first, since the value may be read from the cell itself.
  cellNames.set(cell, `${cell.owner.id}$${cell.pos}`);
  const write = soleWrite(cell);
  const value = write && defOf(write.block.fn, at(write.args, 0));
  if (write && value?.op !== 'read' && value?.op !== 'const')
    cellNames.set(cell, nameOf(write.block.fn, at(write.args, 0)));
  return nameOfCell(cell);
}

export const isPartOf = (inner: string, outer: string): boolean => inner === outer || inner.startsWith(`${outer}.`);

/** The variables, properties and results that a value is computed from within its function, itself included. */
export function inputsOf(fn: Fn, variable: Var): Var[] {
  const found = new Set([baseOf(fn, variable)]);
  for (const input of found) {
    const def = defOf(fn, input);
    const skipped = def?.op === 'call' || def?.op === 'load' ? 1 : 0;
    for (const arg of def?.args.slice(skipped) ?? []) found.add(baseOf(fn, arg));
  }
  return [...found].filter((input) => defOf(fn, input)?.op !== 'const');
}
