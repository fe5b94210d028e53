/** The constraints of reading, writing and deleting properties, under keys that may be computed. */
import { append } from '../ir/collections.ts';
import { INDEX, type Instr, isIndexKey } from '../ir/instructions.ts';
import { BIGINT, NULLISH, NUMBER } from '../ir/kinds.ts';
import type { Module } from '../ir/program.ts';
import { clearsEveryKey } from './enumeration.ts';
import { type Copy, isReadOnly } from './heap.ts';
import { HOLE, UNSET } from './nulls.ts';
import type { Node } from './node.ts';
import { listedMember } from './tables.ts';
import { ANY_KEY, EVERYTHING, REMOVAL, type Value } from './value.ts';
import type { World } from './world.ts';

/** Each copy into an object is looked at for each key that is read from it. Further ones count as plain stores. */
const MOST_COPIES = 16;

/** A key as the source spells it, or the values that it is computed from. */
export type KeySource = string | Node;

export function keyOf(value: Value): string {
  return value.text ?? value.key ?? (value.kinds & ~(NUMBER | BIGINT) ? ANY_KEY : INDEX);
}

/** The key of a load, store or delete. */
export function keySourceOf(w: World, instr: Instr & { key: string | undefined }): KeySource {
  return instr.key ?? w.operand(instr, instr.args.length - 1);
}

/** The one key that a load, store or delete can have, where it has just one. */
export function soleKey(w: World, instr: Instr & { key: string | undefined }): string | undefined {
  const source = keySourceOf(w, instr);
  if (typeof source === 'string') return source;
  const [only, other] = source.values;
  return only && !other && source.nulls === 0 ? (only.text ?? only.key) : undefined;
}

export function eachKey(w: World, source: KeySource, visit: (key: string) => void): void {
  if (typeof source === 'string') return visit(source);
  const seen = new Set<string>();
  const visitOnce = (key: string): void => {
    if (seen.has(key)) return;
    seen.add(key);
    visit(key);
  };
  w.solver.watch(source, (value) => visitOnce(keyOf(value)));
  w.whenAtRest(() => {
    if (source.nulls !== 0 && !seen.has(ANY_KEY)) ['undefined', 'null'].forEach(visitOnce);
    return source.nulls !== 0;
  });
}

export function eachProperty(
  w: World,
  base: Node,
  source: KeySource,
  visit: (object: Value, key: string) => void,
): void {
  eachKey(w, source, (key) => w.solver.watch(base, (object) => visit(object, key)));
}

export function addRead(w: World, instr: Instr, object: Value, key: string, result: Node): void {
  w.solver.flow(w.heap.read(object, key), result);
  w.reads.push({ instr, object, key, result });
  if (w.values.isActive(object)) w.graph.runsOutside.add(instr);
}

/** Records in the call graph that an instruction runs the getters of a key. */
export function noteGetters(w: World, instr: Instr, object: Value, key: string): void {
  if (w.values.isActive(object)) w.graph.runsOutside.add(instr);
  if (w.values.mayBeOwn(object) && key === ANY_KEY) w.foreignCopies.add(instr);
  if (object.sort !== 'object') return;
  const found = key === ANY_KEY ? w.heap.ownValues(object) : w.heap.lookup(object, key);
  w.solver.watch(found, (value) => noteAccessor(w, instr, value, 'getter'));
}

export function noteAccessor(w: World, instr: Instr, { accessor }: Value, kind: 'getter' | 'setter'): void {
  if (accessor?.kind !== kind) return;
  if (accessor.fn.fn) w.graph.addIndirect(instr, accessor.fn.fn);
  else w.graph.runsOutside.add(instr);
}

export function noteWrite(w: World, instr: Instr | undefined, base: Node, key: string, value?: Node): void {
  if (instr) append(w.writes, key, { instr, base, value });
  else append(w.unplacedWrites, key, base);
}

export interface Store {
  readonly instr: Instr | undefined;
  readonly base: Node;
  readonly key: KeySource;
  readonly value: Node;
  /** An assignment runs setters; a definition does not. */
  readonly isAssignment: boolean;
  /** It cannot leave a hole in an array. */
  readonly isDense?: boolean;
  /** The value, taken apart into what was read under the very key that it is stored under, and the rest. */
  readonly parts?: { readonly copies: readonly Copy[]; readonly others: Node };
}

export function addStore(w: World, store: Store): void {
  eachKey(w, store.key, (key) => {
    const isPlain = store.instr?.op === 'store' && key !== 'length' && key !== '__proto__';
    noteWrite(w, store.instr, store.base, key, isPlain ? store.value : undefined);
    if (key === 'length') noteWrite(w, store.instr, store.base, REMOVAL);
    if (key === ANY_KEY && store.isAssignment && typeof store.key !== 'string') {
      const { instr, base, value, parts } = store;
      w.disinheriting.note({ instr, base, key: store.key, value, parts });
    }
    w.solver.watch(store.base, (object) => storeInto(w, object, key, store));
  });
}

function storeInto(w: World, object: Value, key: string, store: Store): void {
  const { solver, heap, escapes } = w;
  const { instr, value } = store;
  if (object.sort === 'primitive' || object === w.values.inherited) return;
  if (object.sort !== 'object') escapes.escape(value, instr);
  if (object.sort === 'foreign') return storeOutside(w, object, key, store);
  if (isReadOnly(object, key)) return;
  if (object.sort === 'builtin') storeIntoPlatform(w, object, key, store);
  if (key === '__proto__') {
    object.isReshaped = true;
    return solver.flow(value, heap.prototypesOf(object));
  }
  if (object.namespaceOf?.typed) patchExport(w, object.namespaceOf, key, value);
  if (object.collection === 'Array' && (key === 'length' || key === ANY_KEY || isIndexKey(key))) {
    object.shrinks ||= !isIndexKey(key);
    if (heap.isBorn(object, String(Number(key) - 1))) w.tupleStores.add(object);
    else if ((!store.isDense || key === ANY_KEY) && key !== '0') addHoles(w, object);
    if (key === 'length') return;
  }
  const parts = isIndexKey(key) || heap.copiesOf(object).length >= MOST_COPIES ? undefined : store.parts;
  if (key === ANY_KEY && typeof store.key !== 'string') (object.unknownKeys ??= []).push(store.key);
  for (const copy of parts?.copies ?? []) {
    if (key === ANY_KEY) heap.addCopy(object, copy);
    else heap.copyKey(copy, key, heap.field(object, key));
  }
  solver.flow(parts?.others ?? value, heap.field(object, key), EVERYTHING);
  object.definesUnknownKeys ||= key === ANY_KEY && !store.isAssignment;
  if (!store.isAssignment || object.sort !== 'object') return;
  heap.runSetters(object, key);
  if (instr) solver.watch(heap.lookup(object, key), (found) => noteAccessor(w, instr, found, 'setter'));
}

function storeIntoPlatform(w: World, object: Value, key: string, store: Store): void {
  const { heap, values } = w;
  if (key === ANY_KEY && object.name.endsWith('.prototype')) w.addForeign(heap.extensions, values.unknown);
  // What the DOM hands back may be a custom element of the project.
  if (isDomNode(object)) whenElementEscapes(w, () => addStore(w, { ...store, base: w.only(values.unknown), key }));
}

function whenElementEscapes(w: World, work: () => void): void {
  const { escapes, awaitingElements } = w;
  if (awaitingElements.push(work) > 1) return;
  w.whenAtRest(() => {
    const isElement = escapes.objects.values.some((own) => escapes.ancestorsOf(own).some(isDomNode));
    if (isElement) for (const waiting of awaitingElements.splice(0)) waiting();
    return isElement;
  });
}

const isDomNode = ({ sort, owner }: Value): boolean =>
  sort === 'builtin' && owner !== undefined && listedMember(owner, 'nodeType') !== undefined;

export function addHoles(w: World, list: Value): void {
  if (list.collection === 'Array') w.solver.addNulls(w.heap.field(list, INDEX), HOLE);
  else if (list.sort === 'foreign') w.escapes.addToOutsideCollection('Array');
}

function patchExport(w: World, module: Module, key: string, value: Node): void {
  for (const [name, target] of w.program.exportsOf(module).names) {
    if (target.kind !== 'cell' || (key !== name && key !== ANY_KEY)) continue;
    w.patchedCells.add(target.cell);
    w.solver.flow(value, w.cell(target.cell));
  }
}

function storeOutside(w: World, object: Value, key: string, { instr, base, value, isDense, parts }: Store): void {
  if (instr && w.values.isActive(object)) w.graph.runsOutside.add(instr);
  if (key === '__proto__') w.blurring.reparent(object, value);
  if (key === ANY_KEY) w.blurring.overwrittenBases.add(base);
  if (key === ANY_KEY && instr && clearsEveryKey(instr)) w.blurring.overwrite(w.escapes.objects);
  if (key === ANY_KEY || isIndexKey(key) || (key === 'length' && !isDense)) w.escapes.addToOutsideCollection('Array');
  else if (key !== 'length') {
    addWithoutTexts(w, parts?.others ?? value, w.heap.field(object, key));
    for (const copy of parts?.copies ?? []) w.heap.copyKey(copy, key, w.heap.field(object, key));
  }
}

/** Any escaped object may get the value, and its text would then pass for a key all over the program. */
function addWithoutTexts({ solver, values }: World, from: Node, into: Node): void {
  solver.flow(from, into, NULLISH);
  solver.watch(from, (value) => {
    if (value.sort !== 'accessor') solver.add(into, value.text === undefined ? value : values.foreignString);
  });
}

export function addDelete(w: World, instr: Instr | undefined, base: Node, source: KeySource): void {
  eachKey(w, source, (key) => {
    noteWrite(w, instr, base, key);
    w.solver.watch(base, (object) => {
      if (object.sort === 'primitive' || object === w.values.inherited) return;
      const isNamed = key !== ANY_KEY && key !== INDEX;
      if (object.sort === 'foreign' && !isNamed) {
        storeOutside(w, object, key, { instr, base, key, value: w.nodeOf(undefined), isAssignment: false });
        return;
      }
      w.solver.addNulls(w.heap.field(object, key), isNamed && !isIndexKey(key) ? UNSET : HOLE);
      if (key === ANY_KEY && typeof source !== 'string') (object.unknownKeys ??= []).push(source);
      if (object.sort === 'object') w.heap.unshadow(object);
    });
  });
}
