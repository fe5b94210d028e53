/** A *cutter* is a cut, or an instruction that leads to one: a call, or the making of a callback. */
import type { Facts } from '../../facts/facts.ts';
import { cached, NONE } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import { isCallback } from './functions.ts';

const FARTHEST = 6;

export class Cutters {
  private readonly byFunction = new Map<Fn, Set<Instr>>();

  constructor(
    { graph }: Facts,
    readonly cuts: readonly Instr[],
  ) {
    let level = cuts;
    for (let distance = 0; distance <= FARTHEST && level.length > 0; distance++) {
      const fresh = new Set(level.map(({ block }) => block.fn).filter((fn) => !this.byFunction.has(fn)));
      for (const instr of level) cached(this.byFunction, instr.block.fn, () => new Set<Instr>()).add(instr);
      level = [...fresh].flatMap((fn) => [
        ...graph.edgesInto(fn).map(({ instr }) => instr),
        ...(isCallback(fn) && graph.entries.has(fn) ? fn.creations : NONE),
      ]);
    }
  }

  has(instr: Instr): boolean {
    return this.byFunction.get(instr.block.fn)?.has(instr) ?? false;
  }

  in(fn: Fn): Instr[] {
    return [...(this.byFunction.get(fn) ?? NONE)];
  }
}
