/** What iterating over a value gives, and what awaiting it gives. */
import { INDEX, type Instr } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import { invoke } from './calls.ts';
import { addFlows } from './flows.ts';
import { MISSING } from './nulls.ts';
import { Node } from './node.ts';
import { indexedFlows } from './tables.ts';
import { ASYNC_ITERATOR, ITERATOR, MAP_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

/** `instr` is what does the iterating, and so runs the code of the iterator. */
export function addElements(w: World, instr: Instr | undefined, iterable: Node, into: Node): void {
  w.solver.watch(iterable, (value) => addElementsOf(w, instr, value, into));
}

export function addElementsOf(w: World, instr: Instr | undefined, value: Value, into: Node): void {
  const { solver, heap, graph } = w;
  if (value.generator && instr) graph.addIndirect(instr, value.generator);
  if (value.collection) addReplacedElements(w, instr, value, into);
  if (value.collection === 'Map') return solver.add(into, entryOf(w, value));
  if (value.collection) {
    // An iterator that a built-in made may be lazy, and read from outside.
    if (value.collection === 'Iterator' && value.isEscaped && instr) graph.runsOutside.add(instr);
    return solver.flow(heap.read(value, INDEX), into);
  }
  if (value.sort === 'object') return addCustomElements(w, instr, value, into);
  const indexed = value.owner === undefined ? undefined : indexedFlows(value.owner);
  if (indexed)
    return addFlows(
      w,
      indexed.filter((flow) => flow !== 'missing'),
      into,
      { maker: value },
    );
  if (value.sort === 'primitive' || value === w.values.inherited) return;
  if (instr) graph.runsOutside.add(instr);
  w.addForeign(into, value.sort === 'foreign' ? value : w.values.unknown);
}

/** A collection that is given an iterator method of its own may yield anything. */
export function addReplacedElements(w: World, instr: Instr | undefined, collection: Value, into: Node): void {
  w.heap.watchFields(collection, (key, methods) => {
    if (key !== ITERATOR) return;
    w.solver.watch(methods, ({ fn }) => {
      if (!fn) return;
      w.escapes.escape(w.only(collection), instr);
      addElementsOf(w, instr, w.values.unknown, into);
    });
  });
}

function entryOf(w: World, map: Value): Value {
  return w.once(map, 'entry', () => {
    const entry = w.newCollection('Array');
    w.heap.addAtBirth(entry, '0', w.heap.read(map, MAP_KEY));
    w.heap.addAtBirth(entry, '1', w.heap.read(map, INDEX));
    return entry;
  });
}

/** An object of the project: it has an iterator method, is like an array, or extends a collection. */
function addCustomElements(w: World, instr: Instr | undefined, object: Value, into: Node): void {
  const { solver, heap, values } = w;
  const iterators = new Node();
  const addByIndex = (): void => {
    solver.flow(heap.read(object, INDEX), into);
    solver.addNulls(into, MISSING);
    if (w.escapes.foreignAncestor(object)) addElementsOf(w, instr, values.unknown, into);
  };
  for (const key of [ITERATOR, ASYNC_ITERATOR]) {
    solver.watch(heap.lookup(object, key), (method) => {
      // The model of a borrowed `values` would ask for the elements again.
      if (method.model) addByIndex();
      else invoke(w, method, { instr, receiver: w.only(object), args: [], result: iterators, depth: 1 });
    });
  }
  solver.watch(iterators, (iterator) => {
    if (iterator.sort !== 'object' || iterator.collection) return addElementsOf(w, instr, iterator, into);
    // The protocol is left to outside code, which calls `next` and `return` as it likes.
    w.escapes.escape(w.only(iterator), instr);
    return addElementsOf(w, instr, values.unknown, into);
  });
  w.whenAtRest(() => {
    if (iterators.values.length === 0) addByIndex();
    return true;
  });
}

export function addAwaited(w: World, awaited: Node, into: Node): void {
  const { solver, heap, values } = w;
  const pending = w.filtered(awaited, ~0);
  solver.flow(pending, into, NULLISH);
  solver.watch(pending, (value) => {
    if (value.collection === 'Promise') return solver.flow(heap.read(value, INDEX), pending);
    if (value.sort === 'foreign') return w.addForeign(into, value);
    solver.add(into, value);
    if (value.sort !== 'object' || value.collection) return;
    w.whenAtRest(() => {
      const parent = w.escapes.foreignAncestor(value);
      const isThenable = w.escapes.defines(value, 'then');
      if (!isThenable && parent?.sort !== 'foreign') return false;
      w.escapes.escape(w.only(value));
      w.addForeign(into, isThenable ? values.unknown : (parent ?? values.unknown));
      return true;
    });
  });
}
