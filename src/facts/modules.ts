/** The objects of modules, and what importing them gives. */
import { at } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf } from '../ir/instructions.ts';
import { FUNCTION } from '../ir/kinds.ts';
import { instrsOf, type Module } from '../ir/program.ts';
import { usualNameOf } from '../models/index.ts';
import type { Imported } from './link.ts';
import { UNSET } from './nulls.ts';
import { addRead } from './properties.ts';
import { alwaysHappens, happensOnce, originOf } from './structure.ts';
import { Node } from './node.ts';
import type { Value } from './value.ts';
import type { Read, World } from './world.ts';

/** The object that a CommonJS module's `exports` starts as. */
export function firstExports(w: World, module: Module): Value {
  return w.once(module, 'exports', () => singleObject(w, module, 'the exports of a module'));
}

export function moduleObject(w: World, module: Module): Value {
  return w.once(module, 'module', () => {
    const object = Object.assign(singleObject(w, module, 'a module'), { isLive: true });
    const replacing = findReplacement(module);
    // Where it is replaced, only code that runs before the replacement sees the first object: see `settle.ts`.
    if (replacing) w.replacedExports.set(module, replacing);
    w.heap.addAtBirth(object, 'exports', replacing ? new Node() : w.only(firstExports(w, module)));
    for (const key of ['id', 'filename', 'path']) w.heap.addAtBirth(object, key, w.only(w.values.string));
    for (const key of ['parent', 'children', 'paths', 'loaded'])
      w.heap.addAtBirth(object, key, w.foreign(w.values.unknown));
    w.heap.addAtBirth(object, 'require', w.only(w.values.builtin('require')));
    return object;
  });
}

/** `require.cache`, `require.main` and `module.parent` give the objects of other modules, as foreign values. */
export function leadsToModules(w: World, { instr, object, key }: Read): boolean {
  if (key === 'cache' || key === 'main') return object.name === 'require';
  if (key === 'parent' || key === 'children') return object === moduleObject(w, instr.block.fn.module);
  return key === 'mainModule';
}

function singleObject(w: World, module: Module, name: string): Value {
  const origin = at(at(module.functions, 0).blocks, 0).instrs[0];
  return w.newObject(name, 'Object.prototype', origin);
}

/** The first `module.exports = …` that every load of the module makes. */
function findReplacement(module: Module): Instr | undefined {
  const top = at(module.functions, 0);
  for (const instr of instrsOf(top)) {
    if (instr.op !== 'store' || instr.key !== 'exports' || !happensOnce(instr) || !alwaysHappens(instr)) continue;
    const base = originOf(top, at(instr.args, 0));
    if (base?.op === 'ambient' && base.name === 'module') return instr;
  }
  return undefined;
}

function namespaceOf(w: World, module: Module): Value {
  return w.once(module, 'namespace', () => {
    const namespace = Object.assign(w.newObject('a module namespace', undefined), {
      isLive: true,
      namespaceOf: module,
    });
    const { names, isOpen } = w.program.exportsOf(module);
    for (const name of names.keys()) w.heap.markBorn(namespace, name);
    // Put off, since a namespace may hold itself.
    w.solver.watch(w.only(namespace), () => {
      for (const [name, target] of names) {
        addImported(w, undefined, target, w.heap.field(namespace, name));
        if (target.kind === 'cell') w.namespaceCells.set(w.heap.field(namespace, name), target.cell);
      }
      if (isOpen) w.solver.add(w.heap.prototypesOf(namespace), w.values.unknown);
    });
    return namespace;
  });
}

/** What `require` gives. */
export function exportsNode(w: World, module: Module): Node {
  return module.format === 'module' ? w.only(namespaceOf(w, module)) : w.heap.read(moduleObject(w, module), 'exports');
}

export function addImport(w: World, instr: InstrOf<'import'>): void {
  const target = w.program.imports.get(instr);
  if (!target) return;
  if (instr.specifier === '') w.escapes.publishAllModules(instr.style === 'lazy' ? undefined : instr);
  if (target.kind === 'module' && instr.style !== 'binding') {
    const callee = at(target.module.functions, 0);
    w.graph.add({ instr, callee, operands: undefined, receivers: undefined, isLater: instr.style === 'lazy' });
  }
  if (target.kind === 'unread' && instr.style !== 'binding') w.graph.runsOutside.add(instr);
  if (instr.style === 'run') return;
  if (instr.style !== 'lazy') return addImported(w, instr, target, w.result(instr));
  const promise = w.newCollection('Promise', instr);
  w.solver.add(w.result(instr), promise);
  return addImported(w, instr, target, w.heap.field(promise, INDEX));
}

function addImported(w: World, instr: InstrOf<'import'> | undefined, target: Imported, into: Node): void {
  const { solver, values } = w;
  if (target.kind === 'cell') {
    return solver.flow(w.cell(target.cell), into);
  }
  const isWhole = target.name === '*' || target.name === 'default';
  switch (target.kind) {
    case 'dependency':
      return isWhole ? solver.add(into, values.outside) : w.addForeign(into, values.outside);
    case 'unread':
      return target.name === '*' && instr?.style !== 'require'
        ? solver.add(into, values.unknown)
        : w.addForeign(into, values.unknown);
    case 'builtin': {
      const module = values.builtin(usualNameOf(target.owner));
      return isWhole ? solver.add(into, module) : solver.flow(w.heap.read(module, target.name), into);
    }
    case 'module':
      if (target.module.format === 'module' || instr?.style === 'require') {
        solver.flow(exportsNode(w, target.module), into);
        if (instr) w.exportReads.push({ instr, module: target.module, into });
        return;
      }
      return addCommonJs(w, instr, target.module, target.name, into);
  }
}

/** Node gives `module.exports` as the default export; compilers give its `default` property, where it has one. */
function addCommonJs(w: World, instr: Instr | undefined, module: Module, name: string, into: Node): void {
  const { solver, heap } = w;
  const whole = new Node();
  const reader = instr ?? at(at(at(module.functions, 0).blocks, 0).instrs, 0);
  solver.flow(exportsNode(w, module), whole);
  if (instr) w.exportReads.push({ instr, module, into: whole });
  if (name === 'default') {
    solver.flow(whole, into);
    solver.watch(whole, (object) => object.sort === 'object' && solver.flow(heap.field(object, 'default'), into));
    const isCompiled = (object: Value): boolean => object.sort === 'object' && w.escapes.defines(object, '__esModule');
    w.whenAtRest(() => {
      const compiled = whole.values.filter(isCompiled);
      for (const object of compiled) addRead(w, reader, object, 'default', into);
      return compiled.length > 0;
    });
  } else if (name === '*') {
    const namespace = w.once(module, 'namespace', () => {
      const made = Object.assign(w.newObject('a module namespace', undefined), { isLive: true });
      solver.flow(exportsNode(w, module), heap.prototypesOf(made));
      addCommonJs(w, undefined, module, 'default', heap.field(made, 'default'));
      heap.markBorn(made, 'default');
      solver.addNulls(heap.prototypesOf(made), UNSET);
      return made;
    });
    solver.add(into, namespace);
    solver.flow(whole, into, FUNCTION);
  } else {
    // Node gives a namespace only the names that it can find without running the module.
    if (instr?.site) solver.addNulls(into, UNSET);
    solver.watch(whole, (object) => addRead(w, reader, object, name, into));
  }
}
