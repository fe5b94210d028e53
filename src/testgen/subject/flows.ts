/** Where a value goes: through variables, into the functions that it is passed to, and into fields of its own module. */
import type { Facts } from '../../facts/facts.ts';
import { usesOf } from '../../facts/structure.ts';
import { append, at, cached } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { baseOf, type Cell, type Fn, type Module, parameterVar, THIS } from '../../ir/program.ts';

export interface Slot {
  readonly fn: Fn;
  readonly variable: Var;
}

const MOST_SLOTS = 40;
const MOST_TARGETS = 3;

export const resultOf = (instr: Instr): Slot => ({ fn: instr.block.fn, variable: instr.dst });

export class Flows {
  private readonly reads = new Map<Cell, Slot[]>();
  private readonly loads = new Map<Module, Map<string, Slot[]>>();

  constructor(private readonly facts: Facts) {
    for (const instr of facts.program.functions.flatMap((fn) => fn.instrs)) {
      if (instr.op === 'read') append(this.reads, instr.cell, resultOf(instr));
      if (instr.op === 'load' && instr.key !== undefined && isOnThis(instr))
        append(
          cached(this.loads, instr.block.fn.module, () => new Map<string, Slot[]>()),
          instr.key,
          resultOf(instr),
        );
    }
  }

  /** The nearest slots that may hold the same value, these among them. */
  from(starts: readonly Slot[]): Slot[] {
    const slots: Slot[] = [];
    const add = ({ fn, variable }: Slot): void => {
      if (slots.length < MOST_SLOTS && !slots.some((slot) => slot.fn === fn && slot.variable === variable))
        slots.push({ fn, variable });
    };
    starts.forEach(add);
    for (const slot of slots) this.next(slot).forEach(add);
    return slots;
  }

  private next({ fn, variable }: Slot): Slot[] {
    const is = (other: Var | undefined): boolean => other !== undefined && baseOf(fn, other) === variable;
    return usesOf(fn, variable).flatMap(({ instr, block }) => {
      if (instr) return this.past(instr, is);
      const next =
        block.end.op === 'jump' ? [block.end.to] : block.end.op === 'branch' ? [block.end.yes, block.end.no] : [];
      return next.flatMap(({ phis }) =>
        phis.filter(({ args }) => args.some(is)).map(({ dst }) => ({ fn, variable: dst })),
      );
    });
  }

  private past(instr: Instr, is: (variable: Var | undefined) => boolean): readonly Slot[] {
    const { fn } = instr.block;
    switch (instr.op) {
      case 'write':
        return this.reads.get(instr.cell) ?? [];
      case 'store':
        return (is(instr.args[1]) && isOnThis(instr) && this.loads.get(fn.module)?.get(instr.key ?? '')) || [];
      case 'spread':
        return is(instr.args[1]) ? [{ fn, variable: baseOf(fn, at(instr.args, 0)) }] : [];
      case 'call':
        return instr.text === 'Object.assign' ? [resultOf(instr)] : this.parametersAt(instr, is);
      default:
        return [];
    }
  }

  private parametersAt(call: Instr, is: (variable: Var | undefined) => boolean): Slot[] {
    const edges = this.facts.graph.edgesFrom(call).filter(({ operands }) => operands);
    return (edges.length > MOST_TARGETS ? [] : edges).flatMap(({ callee, operands }) =>
      callee.params.flatMap((_, index) =>
        is(operands?.args[index]) ? [{ fn: callee, variable: parameterVar(index) }] : [],
      ),
    );
  }
}

function isOnThis({ block: { fn }, args }: Instr): boolean {
  const object = baseOf(fn, at(args, 0));
  const def = fn.defs[object];
  return object === THIS || (def?.op === 'read' && /^(?:this|self)$/.test(def.cell.name));
}
