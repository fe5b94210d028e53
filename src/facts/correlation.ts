/**
 * `target[key] = source[key]` moves each property to the property of the same name. Taken as a read of any key and a write
 * to any key, it would mix them all. (Sridharan and others, "Correlation Tracking for Points-To Analysis of JavaScript".)
 */
import { at } from '../ir/collections.ts';
import type { InstrOf, Var } from '../ir/instructions.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import { baseOf, defOf, narrowingOf } from '../ir/program.ts';
import { isEnumerated, seemsEnumerated } from './enumeration.ts';
import type { Copy } from './heap.ts';
import { MISSING, nullsWithin } from './nulls.ts';
import type { Store } from './properties.ts';
import { Node } from './node.ts';
import type { World } from './world.ts';

export function correlatedParts(w: World, store: InstrOf<'store'>): Store['parts'] {
  if (store.key !== undefined) return undefined;
  const { fn } = store.block;
  const key = baseOf(fn, at(store.args, 2));
  const copies: Copy[] = [];
  const others = new Node();
  const split = (variable: Var, allowed: Kinds, depth: number): void => {
    const def = defOf(fn, variable);
    const kinds = allowed & (narrowingOf(fn, variable)?.kinds ?? ANY);
    // A phi at the head of a loop may bring a value that was read under an earlier key.
    if (def?.op === 'phi' && depth > 0 && def.block.preds.every(({ id }) => id < def.block.id)) {
      for (const arg of def.args) split(arg, kinds, depth - 1);
    } else if (def?.op === 'load' && def.key === undefined && baseOf(fn, at(def.args, 1)) === key) {
      const mayMiss = seemsEnumerated(def) ? undefined : def;
      if (!mayMiss)
        w.provisos.push({
          holds: (view) => isEnumerated(view, def),
          withdraw: () => w.solver.addNulls(others, MISSING & nullsWithin(kinds)),
        });
      copies.push({ source: w.operand(def, 0), except: [], isAtBirth: false, byKey: { kinds, mayMiss } });
    } else w.solver.flow(w.variable(fn, variable), others, kinds);
  };
  split(at(store.args, 1), ANY, 2);
  return copies.length > 0 ? { copies, others } : undefined;
}
