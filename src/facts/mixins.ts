/**
 * Dependencies that build classes. `inherits(Child, Parent)`, `extend(target, methods)` and `class extends mix(Base)` run
 * the project's methods on objects that were not written to have them. We cannot read such a helper, so any call
 * of a dependency that is given the makings of one is taken to be one.
 */
import { at } from '../ir/collections.ts';
import type { Instr, Phi } from '../ir/instructions.ts';
import type { Cell } from '../ir/program.ts';
import { originOf } from './structure.ts';
import type { Call } from './calls.ts';
import type { Node } from './node.ts';
import type { Value } from './value.ts';
import { isConstructible, type World } from './world.ts';

export function allowForMixins(w: World, { instr, args, result }: Call): void {
  if (!instr || !callsDependency(w, instr)) return;
  const [targets, ...sources] = args;
  for (const arg of args) w.solver.watch(arg, (value) => isClass(value) && w.solver.add(result, value));
  if (!targets || sources.length === 0) return;
  for (const source of sources) {
    w.solver.watch(source, (parent) => {
      if (isClass(parent)) return link(w, targets, w.heap.read(parent, 'prototype'), isClass);
      if (parent.sort !== 'object' || parent.fn || parent.collection || parent.constructedBy) return undefined;
      return w.whenAtRest(() => {
        const hasMethods = w.heap.ownValues(parent).values.some(({ fn }) => fn?.usesThis && fn.kind !== 'arrow');
        if (hasMethods) link(w, targets, w.only(parent), (target) => target !== parent);
        return hasMethods;
      });
    });
  }
}

/** A longer chain of calls and members is taken to begin with a package, which only adds values. */
const LONGEST_CHAIN = 200;

/** Whether the callee is an import from a package, a member of one, or what calling such a thing gave. */
function callsDependency(w: World, call: Instr): boolean {
  const seen = new Set<Cell>();
  let def: Instr | Phi | undefined = call;
  for (let links = 0; def?.op === 'call' || def?.op === 'load'; links++) {
    if (links > LONGEST_CHAIN) return true;
    def = originOf(def.block.fn, at(def.args, 0), (cell) => seen.size < seen.add(cell).size);
  }
  return def?.op === 'import' && w.program.imports.get(def)?.kind === 'dependency';
}

export const isClass = ({ fn }: Value): boolean =>
  fn !== undefined && isConstructible(fn) && (fn.kind === 'constructor' || /^[A-Z]/.test(fn.name));

function link(w: World, targets: Node, parents: Node, isTarget: (value: Value) => boolean): void {
  const inherit = (heir: Value): void => {
    if (heir.sort === 'object') w.solver.flow(parents, w.heap.prototypesOf(heir));
  };
  w.solver.watch(targets, (target) => {
    if (!isTarget(target)) return;
    if (isClass(target)) w.solver.watch(w.heap.read(target, 'prototype'), inherit);
    else inherit(target);
  });
}
