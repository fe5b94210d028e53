/** The names by which the project takes things from its dependencies. */
import { at } from '../../ir/collections.ts';
import type { Var } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import { originOf } from '../structure.ts';

/** Such as `react:useRef`, however it was imported. A default export, and a module as a whole, is `react:default`. */
export function importedName(fn: Fn, variable: Var): string | undefined {
  const origin = originOf(fn, variable);
  if (origin?.op === 'import')
    return `${origin.specifier}:${origin.style === 'binding' && origin.name !== '*' ? origin.name : 'default'}`;
  if (origin?.op !== 'load' || origin.key === undefined) return undefined;
  const whole = originOf(origin.block.fn, at(origin.args, 0));
  return whole?.op === 'import' ? `${whole.specifier}:${origin.key}` : undefined;
}
