/** The few functions of React, Vue and Svelte whose effect on objects a proof depends on. Their code is not read. */
import { at } from '../../ir/collections.ts';
import { COMPONENT_CALL, type Instr, type InstrOf, TAKING_APART } from '../../ir/instructions.ts';
import { FUNCTION } from '../../ir/kinds.ts';
import { instrsOf } from '../../ir/program.ts';
import { keeping } from '../../models/rows.ts';
import { argumentAt, type Call, invoke, invokeAll } from '../calls.ts';
import { OUTSIDE_UNDEFINED } from '../nulls.ts';
import { Node } from '../node.ts';
import type { Value } from '../value.ts';
import type { World } from '../world.ts';
import { importedName } from './imported.ts';

const EFFECTS = /^react:use(?:Layout|Insertion)?Effect$/;
const COMPONENTS = /^vue:(?:defineComponent|createApp|default|extend|component)$/;
/** What these are given comes back in a wrapper, or in another component. */
const RELAYS =
  /^(?:vue:(?:reactive|ref|shallowReactive|shallowRef|toRefs?|provide)|svelte:setContext|svelte\/store:writable)$/;
const EFFECT = keeping('void');

/** Returns whether that is all that the call does. */
export function addFrameworkCall(w: World, instr: InstrOf<'call'>, call: Call): boolean {
  if (instr.text === COMPONENT_CALL) w.solver.watch(at(call.args, 0), (options) => addComponentFile(w, options));
  if (instr.text === TAKING_APART)
    w.solver.watch(at(call.args, 0), (object) => w.escapes.lendMethods(object, w.foreign(w.values.outside)));
  const name = importedName(instr.block.fn, at(instr.args, 0)) ?? '';
  if (!isOfDependency(w, instr, name)) return false;
  if (COMPONENTS.test(name)) for (const arg of call.args) w.solver.watch(arg, (options) => addComponent(w, options));
  if (RELAYS.test(name)) for (const arg of call.args) w.blurring.relay(arg);
  if (EFFECTS.test(name)) invoke(w, w.values.builtinFunction(name.replace(':', '.'), EFFECT), call);
  if (name === 'react:useRef') addRef(w, instr, call);
  return EFFECTS.test(name) || name === 'react:useRef';
}

/** In the framework's own repository, the name leads to its source. */
function isOfDependency({ program }: World, { block }: InstrOf<'call'>, name: string): boolean {
  const isIt = (instr: Instr): boolean => instr.op === 'import' && name.startsWith(`${instr.specifier}:`);
  const top = at(block.fn.module.functions, 0);
  const found = /^(?:react|vue|svelte(?:\/store)?):/.test(name) ? [...instrsOf(top)].find(isIt) : undefined;
  return found !== undefined && program.imports.get(found)?.kind === 'dependency';
}

/** Each render gets the same object again, so the call is no allocation. React sets a ref that it has been handed. */
function addRef(w: World, instr: InstrOf<'call'>, call: Call): void {
  const ref = Object.assign(w.newObject('a ref', 'Object.prototype', instr), { isSingle: false, isRef: true });
  w.heap.addAtBirth(ref, 'current', argumentAt(w, call, 0));
  w.graph.isRoundabout.add(instr);
  w.solver.add(call.result, ref);
  w.whenAtRest(() => {
    if (ref.isEscaped) w.addForeign(w.heap.field(ref, 'current'), w.values.outside);
    return ref.isEscaped;
  });
}

/** The hooks and methods of its mixins run on a component's instances too. */
function addComponentFile(w: World, options: Value): void {
  if (options.sort !== 'object') return;
  const { solver, heap, escapes } = w;
  addComponent(w, options);
  const [instance, parts, mixins] = [w.only(options), new Node(), new Node()];
  solver.add(parts, options);
  solver.flow(mixins, parts);
  solver.watch(parts, (part) => {
    if (part.sort !== 'object') return;
    solver.flow(heap.field(part, 'extends'), mixins);
    solver.watch(heap.field(part, 'mixins'), (list) => list.collection && solver.flow(heap.ownValues(list), mixins));
  });
  solver.watch(mixins, (mixin) => {
    if (mixin.sort !== 'object') return;
    escapes.lendMethods(mixin, instance);
    lendGroups(w, mixin, instance);
  });
}

/** Vue runs hooks, methods and watchers on one object, which also has what `data` returns. */
function addComponent(w: World, options: Value): void {
  const { solver, heap } = w;
  if (options.origin?.op !== 'object' || options.collection || options.isComponent) return;
  Object.assign(options, { isComponent: true, isSingle: false });
  const [instance, members] = [w.only(options), new Node()];
  const fromOutside = { instr: undefined, isFromOutside: true, omitted: w.foreign(w.values.outside), depth: 0 };
  invokeAll(w, heap.field(options, 'data'), { ...fromOutside, receiver: instance, args: [], result: members });
  for (const key of ['$data', '$options']) heap.addAtBirth(options, key, instance);
  // An option that is no hook is not on the instance.
  w.lastOfAll.push(() => {
    for (const [key, field] of heap.fieldsOf(options)) {
      const isOption = heap.isBorn(options, key) && !key.startsWith('$') && !(field.valueKinds & FUNCTION);
      if (isOption) solver.addNulls(heap.lookup(options, key), OUTSIDE_UNDEFINED);
    }
  });
  solver.flow(heap.field(options, 'methods'), members);
  heap.addCopy(options, { source: members, except: [], isAtBirth: false });
  lendGroups(w, options, instance);
}

function lendGroups({ solver, heap, escapes }: World, options: Value, instance: Node): void {
  const holders = new Node();
  for (const key of ['methods', 'computed', 'watch']) solver.flow(heap.field(options, key), holders);
  solver.watch(holders, (holder) => {
    if (holder.sort !== 'object' || holder.fn) return;
    escapes.lendMethods(holder, instance);
    // As in `{ get, set }` and `{ handler }`, or a list of those.
    solver.flow(heap.ownValues(holder), holders);
  });
}
