/** Which functions an instruction may run before it ends. Outside code counts as one more function. */
import { at } from '../ir/collections.ts';
import { componentsOf } from '../ir/components.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import type { World } from './world.ts';

export class Reach {
  private readonly outside: number;
  /** By function: its component of the call graph. By component: the components that it reaches, as bits. */
  private readonly component: Int32Array;
  private readonly reached: Uint32Array[] = [];
  private readonly starts = new Map<Instr, Uint32Array[]>();

  /** Without `throughOutside`, outside code calls nothing back. */
  constructor(
    private readonly w: World,
    private readonly throughOutside: boolean,
  ) {
    this.outside = w.program.functions.length;
    const callees = this.calleesByFunction();
    const components = componentsOf(callees.length, (id) => at(callees, id));
    this.component = new Int32Array(callees.length);
    components.forEach((members, index) => {
      // A component reaches only earlier ones, so that its bits can end at its own.
      const bits = new Uint32Array((index >> 5) + 1);
      bits[index >> 5] = 1 << index;
      for (const id of members) this.component[id] = index;
      for (const next of new Set(
        members.flatMap((id) => at(callees, id).map((callee) => at(this.component, callee))),
      )) {
        this.reached[next]?.forEach((word, position) => (bits[position] = at(bits, position) | word));
      }
      this.reached.push(bits);
    });
  }

  runsOutside(instr: Instr): boolean {
    return this.reaches(instr, this.outside);
  }

  runsAny(instr: Instr, functions: readonly Fn[]): boolean {
    return functions.some(({ id }) => this.reaches(instr, id));
  }

  runsCode(instr: Instr): boolean {
    return this.w.graph.from.has(instr) || this.w.graph.runsOutside.has(instr);
  }

  areInCycle(a: Fn, b: Fn): boolean {
    return this.component[a.id] === this.component[b.id];
  }

  private reaches(instr: Instr, id: number): boolean {
    const index = at(this.component, id);
    return this.startsOf(instr).some((bits) => ((bits[index >> 5] ?? 0) & (1 << index)) !== 0);
  }

  private startsOf(instr: Instr): Uint32Array[] {
    let starts = this.starts.get(instr);
    if (starts) return starts;
    const ids = this.w.graph.edgesFrom(instr).flatMap(({ callee, isLater }) => (isLater ? [] : [callee.id]));
    if (this.w.graph.runsOutside.has(instr)) ids.push(this.outside);
    starts = [...new Set(ids.map((id) => at(this.reached, at(this.component, id))))];
    this.starts.set(instr, starts);
    return starts;
  }

  private calleesByFunction(): number[][] {
    const { graph, program } = this.w;
    const callees = Array.from({ length: this.outside + 1 }, (): number[] => []);
    for (const [instr, edges] of graph.from) {
      for (const { callee, isLater } of edges) if (!isLater) at(callees, instr.block.fn.id).push(callee.id);
    }
    for (const instr of graph.runsOutside) at(callees, instr.block.fn.id).push(this.outside);
    for (const fn of this.throughOutside ? program.functions : []) {
      const entry = graph.entries.get(fn);
      const isEntered = entry && (entry.isCalled || entry.isConstructed || entry.isCalledIndirectly || entry.isResumed);
      if (isEntered || (fn.kind === 'module' && program.publicModules.has(fn.module)))
        at(callees, this.outside).push(fn.id);
    }
    return callees;
  }
}
