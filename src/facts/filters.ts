/** `filter` and `find` as guards: what they give has passed their callback. */
import { at } from '../ir/collections.ts';
import { precedes } from '../ir/dominators.ts';
import type { InstrOf } from '../ir/instructions.ts';
import { ANY, type Kinds, TRUTHY } from '../ir/kinds.ts';
import { defOf } from '../ir/program.ts';
import { argumentsGiving } from './predicates.ts';
import { Node } from './node.ts';
import { between, keepsProperty, operandOf, sourceOf } from './spans.ts';
import { isOnlyRead, methodOf, visitOf } from './visits.ts';
import type { World } from './world.ts';

/** The set that takes what a load finds, where the load is the second of `filter((x) => x.p).map((x) => x.p.q)`. */
export function filteredTarget(w: World, load: InstrOf<'load'>, into: Node): Node {
  const { key } = load;
  const element = sourceOf(operandOf(load, 0));
  if (key === undefined || element.fn !== load.block.fn) return into;
  const visit = visitOf(element);
  const { fn, variable } = visit?.list ?? element;
  const call = defOf(fn, variable);
  if (call?.op !== 'call') return into;
  const isGuard = visit
    ? methodOf(call) === 'filter' && isOnlyRead(call)
    : /^find(?:Last)?$/.test(methodOf(call) ?? '');
  const callback = isGuard && call.args.length > 2 ? sourceOf(operandOf(call, 2)) : undefined;
  const closure = callback && defOf(callback.fn, callback.variable);
  if (closure?.op !== 'closure') return into;
  const accepted = (): Kinds => argumentsGiving(w, w.functionValue(closure.fn), TRUTHY, key);
  const [kinds, end] = [accepted(), visit?.during ?? load];
  if (kinds === ANY || !precedes(call, end)) return into;
  const found = new Node();
  w.solver.flow(found, into, kinds);
  w.provisos.push({
    holds: (view) =>
      accepted() === kinds &&
      view
        .ofVariable(fn, at(call.args, 1))
        .values.every((list) => list.collection === 'Array' && !w.heap.fieldsOf(list).get('constructor')?.kinds) &&
      w.graph.edgesFrom(call).every(({ operands }) => !operands) &&
      !w.graph.isRoundabout.has(call) &&
      !view.effects.runsCode(load) &&
      !view.ofVariable(element.fn, element.variable).isVolatile(key) &&
      keepsProperty(view, [call, ...between(call, end), end], element, key),
    withdraw: () => w.solver.flow(found, into),
  });
  return found;
}
