/** The instructions that the rule looks up again and again, found in one pass over the program. */
import type { Facts } from '../../facts/facts.ts';
import { append, at, NONE } from '../../ir/collections.ts';
import type { Instr, InstrOf } from '../../ir/instructions.ts';
import { defOf, instrsOf } from '../../ir/program.ts';
import type { Call } from '../patterns/calls.ts';

export type Store = InstrOf<'store'>;

export class Catalogue {
  private readonly calls = new Map<string, Call[]>();
  private readonly stores = new Map<string | undefined, Store[]>();
  private readonly loads = new Map<string | undefined, Instr[]>();
  readonly deletions: InstrOf<'delete'>[] = [];

  constructor({ program }: Facts) {
    for (const fn of program.functions)
      for (const instr of instrsOf(fn)) {
        if (instr.op === 'call') append(this.calls, instr.text, instr);
        else if (instr.op === 'store') append(this.stores, instr.key, instr);
        else if (instr.op === 'load') append(this.loads, instr.key, instr);
        else if (instr.op === 'delete') this.deletions.push(instr);
      }
  }

  /** By the last part of the callee's name. */
  callsOf(names: Iterable<string>): Call[] {
    return [...names].flatMap((name) => this.calls.get(name) ?? []);
  }

  /** Without a key, those whose key is computed. */
  storesOf(key: string | undefined): readonly Store[] {
    return this.stores.get(key) ?? NONE;
  }

  loadsOf(key: string): readonly Instr[] {
    return this.loads.get(key) ?? NONE;
  }
}

/** Whether an operand is written as a constant, such as the `null` that empties a field. */
export const isConstant = ({ block, args }: Instr, index: number): boolean =>
  defOf(block.fn, at(args, index))?.op === 'const';
