/** Calls that no syntax shows: getters and setters, and the conversions that operators and built-ins make. */
import { append, cached } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { baseOf, type Fn, instrsOf } from '../ir/program.ts';
import { noteAccessor } from './properties.ts';
import type { Node } from './solver.ts';
import { ACCESSOR, ANY_KEY, symbolKey, type Value } from './value.ts';
import type { World } from './world.ts';

/** Built-ins that never convert an operand. Any other may. */
const TAKES_AS_IS =
  /^(?:(?:Weak)?(?:Map|Set)|Function|Promise|Error)\.|^Array\.prototype\.(?:push|unshift|pop|shift|concat|forEach|map|filter|find|some|every|reduce)$/;

const EFFECTS = new Set<Instr['op']>(['store', 'write', 'delete', 'call']);
/** Beyond this, outside code stands in for the getters that an instruction may run. */
const MOST_GETTERS = 50;

const HAS_INSTANCE = symbolKey('Symbol.hasInstance');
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
        HOOKS.flatMap((key) => w.heap.fieldsOf(holder).get(key)?.values ?? []),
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
  for (const { instr, object, key } of w.reads) {
    const found = [
      ...(isOpen(object, key) ? (accessors.get(key) ?? []) : []),
      ...accessorsIn(w.heap.lookup(object, key)),
    ];
    for (const accessor of found) noteAccessor(w, instr, accessor, 'getter');
  }
  for (const [key, found] of accessors) {
    for (const { instr, base } of w.writes.get(key) ?? []) {
      if (!base.values.some((object) => isOpen(object, key))) continue;
      for (const accessor of found) noteAccessor(w, instr, accessor, 'setter');
    }
  }
  addGettersOfAnyKey(w, accessors);
  const allHooks = new Set(w.values.all.flatMap(({ hooks }) => hooks ?? []));
  const escapedHooks = [...new Set(w.escapes.objects.values.flatMap(({ hooks }) => hooks ?? []))];
  for (const fn of w.program.functions) {
    for (const instr of instrsOf(fn))
      for (const callee of convertersOf(w, instr, allHooks, escapedHooks)) w.graph.addIndirect(instr, callee);
  }
}

/** Copying a foreign object, or reading it under a key that is not known, may run any getter that has escaped. */
function addGettersOfAnyKey(w: World, accessors: ReadonlyMap<string, readonly Value[]>): void {
  const hasEffects = (fn: Fn | undefined): boolean =>
    fn !== undefined && [...instrsOf(fn)].some(({ op }) => EFFECTS.has(op));
  const getters = [...accessors.values()]
    .flat()
    .filter(({ accessor }) => accessor?.kind === 'getter' && hasEffects(accessor.fn.fn));
  if (getters.length === 0) return;
  const readers = w.reads.flatMap(({ instr, object, key }) =>
    w.values.mayBeOwn(object) && key === ANY_KEY ? [instr] : [],
  );
  for (const instr of new Set([...readers, ...w.foreignCopies])) {
    if (getters.length > MOST_GETTERS) w.graph.runsOutside.add(instr);
    else for (const getter of getters) noteAccessor(w, instr, getter, 'getter');
  }
}

const accessorsIn = (node: Node): Value[] =>
  node.valueKinds & ACCESSOR ? node.values.filter(({ accessor }) => accessor) : [];

function accessorsByKey(w: World): Map<string, Value[]> {
  const byKey = new Map<string, Value[]>();
  for (const holder of w.values.all) {
    for (const [key, field] of w.heap.fieldsOf(holder)) {
      for (const value of accessorsIn(field)) if (value.accessor?.fn.isEscaped) append(byKey, key, value);
    }
  }
  return byKey;
}

/** The functions that run when an instruction converts or inspects its operands. */
function convertersOf(w: World, instr: Instr, allHooks: ReadonlySet<Fn>, escapedHooks: readonly Fn[]): Fn[] {
  const operands = convertedBy(w, instr, allHooks.size > 0);
  if (operands.length === 0) return [];
  const isDeep = w.graph.builtinsAt(instr).some(({ model }) => model.inspects);
  const objects = new Set(operands.flatMap((operand) => w.variable(instr.block.fn, operand).values));
  const found = new Set<Fn>();
  for (const object of objects) {
    if (w.values.mayBeOwn(object)) for (const hook of escapedHooks) found.add(hook);
    if (object.sort !== 'object') continue;
    for (const hook of object.hooks ?? []) found.add(hook);
    if (isDeep && object.generator) found.add(object.generator);
    if (object.fn || (!isDeep && object.collection !== 'Array')) continue;
    for (const field of w.heap.fieldsOf(object).values()) {
      for (const value of field.values) {
        if (value.accessor?.kind === 'getter' && value.accessor.fn.fn) found.add(value.accessor.fn.fn);
        else objects.add(value);
      }
    }
  }
  if (instr.op === 'operate' && instr.operator === 'instanceof') distrustCustomTest(w, instr, objects);
  return [...found];
}

function convertedBy(w: World, instr: Instr, hasHooks: boolean): readonly number[] {
  if (instr.op === 'call') {
    return w.graph.builtinsAt(instr).flatMap(({ model, callee, operands, isGuess }) => {
      if (isGuess || !(model.inspects || (hasHooks && !TAKES_AS_IS.test(callee.name)))) return [];
      // Only a method can convert its receiver; `Error.call(this)` and `super(…)` do not.
      if (!operands || callee.name.includes('.prototype.')) return instr.args.slice(1);
      return operands.isOpen ? [...operands.args, ...instr.args.slice(-1)] : operands.args;
    });
  }
  if (!hasHooks) return [];
  if (instr.op === 'operate') {
    if (instr.operator === 'instanceof') return instr.args.slice(1);
    if (instr.operator === 'in') return instr.args.slice(0, 1);
    return instr.operator === '===' || instr.operator === 'unary typeof' ? [] : instr.args;
  }
  const isComputed = (instr.op === 'load' || instr.op === 'store' || instr.op === 'delete') && instr.key === undefined;
  return isComputed ? instr.args.slice(-1) : [];
}

/** A class with its own `Symbol.hasInstance` may accept null, so that the test narrows nothing. */
function distrustCustomTest(w: World, instr: Instr, classes: ReadonlySet<Value>): void {
  const isCustom = (value: Value): boolean => value.sort === 'object' && w.escapes.defines(value, HAS_INSTANCE);
  if (w.customTests.has(instr) || ![...classes].some(isCustom)) return;
  const { fn } = instr.block;
  const subject = baseOf(fn, instr.args[0] ?? 0);
  w.customTests.add(instr);
  fn.narrowed.forEach(({ base }, index) => {
    if (base === subject) w.solver.flow(w.variable(fn, base), w.variable(fn, fn.defs.length + index));
  });
}
