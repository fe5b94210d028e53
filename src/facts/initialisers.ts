import { append } from '../ir/collections.ts';
import { REFERENCE } from '../ir/kinds.ts';
import { baseOf, type Fn, THIS } from '../ir/program.ts';
import type { World } from './world.ts';

/** The functions whose `this` is always an object under construction. */
export function findInitialisers(w: World): Set<Fn> {
  const { program, graph } = w;
  const initialisers = new Set(program.functions.filter(({ kind }) => kind === 'constructor' || kind === 'function'));
  const dependents = new Map<Fn, Fn[]>();
  const dropped = new Set<Fn>();
  for (const fn of initialisers) {
    // Its parent may have put an old object in the place of `this`.
    if (fn.isDerived && w.returned(fn).valueKinds & REFERENCE) dropped.add(fn);
    if (fn.kind === 'constructor') continue;
    const entry = graph.entries.get(fn);
    if (fn.isAsync || fn.isGenerator || entry?.isCalled || entry?.isCalledIndirectly || entry?.isAccessor)
      dropped.add(fn);
    for (const { instr, operands } of graph.edgesInto(fn)) {
      const caller = instr.block.fn;
      if (operands && operands.receiver === undefined) continue;
      const passesThis = operands?.receiver !== undefined && baseOf(caller, operands.receiver) === THIS;
      if (passesThis && initialisers.has(caller)) append(dependents, caller, fn);
      else dropped.add(fn);
    }
  }
  for (const fn of dropped) {
    initialisers.delete(fn);
    for (const dependent of dependents.get(fn) ?? []) dropped.add(dependent);
  }
  return initialisers;
}
