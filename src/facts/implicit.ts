/** Calls that no syntax shows: getters and setters, and the conversions that operators and built-ins make. */
import { append, cached, NONE } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Fn, instrsOf } from '../ir/program.ts';
import { Converters } from './converters.ts';
import { MOST_ESCAPED } from './graph.ts';
import { noteAccessor } from './properties.ts';
import type { Node } from './node.ts';
import { flatMap } from './sparse.ts';
import { ACCESSOR, ANY_KEY, symbolKey, type Value } from './value.ts';
import type { World } from './world.ts';

const EFFECTS = new Set<Instr['op']>(['store', 'write', 'delete', 'call']);

const PROTOCOLS = ['toPrimitive', 'hasInstance', 'match', 'matchAll', 'replace', 'search', 'split'];
const HOOKS = [
  'toString',
  'valueOf',
  'toJSON',
  'then',
  symbolKey('for nodejs.util.inspect.custom'),
  ...PROTOCOLS.map((name) => symbolKey(`Symbol.${name}`)),
];

/** Lets outside code stand in for the language, which calls an object's `toString` and the like whenever it sees fit. */
export function publishHooks(w: World): void {
  const hooksByHolder = new Map<Value, Value[]>();
  for (const object of w.values.all.slice()) {
    if (object.sort !== 'object' || object.isPrototype) continue;
    for (const holder of w.escapes.ancestorsOf(object)) {
      for (const hook of cached(hooksByHolder, holder, () =>
        flatMap(HOOKS, (key) => w.heap.fieldsOf(holder).get(key)?.values ?? NONE),
      )) {
        if (!hook.fn || object.hooks?.includes(hook.fn)) continue;
        (object.hooks ??= []).push(hook.fn);
        w.escapes.publish(hook, w.only(object));
      }
    }
  }
}

export function addImplicitEdges(w: World): void {
  const accessors = accessorsByKey(w);
  // A foreign value may be an object of the project, and so may a blurred prototype.
  const isOpen = (object: Value, key: string): boolean =>
    accessors.has(key) && (object.sort === 'foreign' || w.escapes.ancestorsOf(object).includes(w.values.blurred));
  for (const { instr, object, key } of w.values.hasAccessors ? w.reads : []) {
    if (isOpen(object, key)) for (const found of accessors.get(key) ?? []) noteAccessor(w, instr, found, 'getter');
    const lookup = w.heap.lookup(object.text === undefined ? object : w.values.string, key);
    if (lookup.valueKinds & ACCESSOR) for (const found of lookup.values) noteAccessor(w, instr, found, 'getter');
  }
  for (const [key, found] of accessors) {
    for (const { instr, base } of w.writes.get(key) ?? []) {
      if (!base.values.some((object) => isOpen(object, key))) continue;
      for (const accessor of found) noteAccessor(w, instr, accessor, 'setter');
    }
  }
  addGettersOfAnyKey(w, accessors);
  const converters = new Converters(w);
  for (const fn of w.program.functions) for (const instr of instrsOf(fn)) converters.addEdgesFrom(instr);
}

/** Copying a foreign object, or reading it under a key that is not known, may run any getter that has escaped. */
function addGettersOfAnyKey(w: World, accessors: ReadonlyMap<string, readonly Value[]>): void {
  const hasEffects = (fn: Fn | undefined): boolean =>
    fn !== undefined && [...instrsOf(fn)].some(({ op }) => EFFECTS.has(op));
  const getters = [...accessors.values()]
    .flat()
    .filter(({ accessor }) => accessor?.kind === 'getter' && hasEffects(accessor.fn.fn));
  if (getters.length === 0) return;
  const readers = w.reads.filter(({ object, key }) => key === ANY_KEY && w.values.mayBeOwn(object));
  if (getters.length > MOST_ESCAPED)
    for (const { accessor } of getters) if (accessor?.fn.fn) w.graph.crowd.add(accessor.fn.fn);
  for (const instr of new Set([...readers.map((read) => read.instr), ...w.foreignCopies])) {
    if (getters.length > MOST_ESCAPED) w.graph.addCrowd(instr);
    else for (const getter of getters) noteAccessor(w, instr, getter, 'getter');
  }
}

const accessorsIn = (node: Node): Value[] =>
  node.valueKinds & ACCESSOR ? node.values.filter(({ accessor }) => accessor) : [];

function accessorsByKey(w: World): Map<string, Value[]> {
  const byKey = new Map<string, Value[]>();
  for (const holder of w.values.hasAccessors ? w.values.all : []) {
    for (const [key, field] of w.heap.fieldsOf(holder)) {
      for (const value of accessorsIn(field)) if (value.accessor?.fn.isEscaped) append(byKey, key, value);
    }
  }
  return byKey;
}
