/** The lifecycles that an object has, and what their graphs say of the order of two hooks. */
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { baseOf, type Fn, instrsOf, type Module } from '../../ir/program.ts';
import { type Lifecycle, LIFECYCLES, START } from '../../models/lifecycles.ts';
import { usesOf } from '../structure.ts';
import type { Value } from '../value.ts';
import type { World } from '../world.ts';
import { importedName } from './imported.ts';

/** The names of an object's class and of all that this extends, as a lifecycle gives them. */
export const classNamesOf = (w: World, object: Value): Set<string> =>
  new Set(w.escapes.ancestorsOf(object).flatMap((holder) => namesOf(w, holder)));

export function findLifecycles(w: World, object: Value): Lifecycle[] {
  const names = classNamesOf(w, object);
  const declared = w.program.lifecycles.map(({ class: name, order, afterFailure }) => ({
    classes: [name],
    order,
    afterFailure,
    isDeclared: true,
  }));
  const isReplaced = (option: string): boolean =>
    w.values.all.some(
      (it) =>
        it.sort === 'object' &&
        w.heap
          .fieldsOf(it)
          .get(option)
          ?.values.some(({ fn }) => fn),
    );
  const found: Lifecycle[] = [...declared, ...LIFECYCLES].filter(({ classes }) =>
    classes.some((name) => names.has(name)),
  );
  return found.filter(({ replacedBy }) => replacedBy === undefined || !isReplaced(replacedBy));
}

function namesOf(w: World, holder: Value): string[] {
  if (holder.owner) return [holder.owner.replace(/\.prototype$/, '')];
  const isMixed = holder.isComponent && ['mixins', 'extends'].some((key) => w.heap.isBorn(holder, key));
  if (holder.isComponent) return isMixed ? [] : ['vue:defineComponent'];
  const classes = holder.isPrototype ? (w.heap.fieldsOf(holder).get('constructor')?.values ?? []) : [];
  return classes.flatMap(({ fn }) => (fn ? [fn.name, ...importsAround(fn)] : []));
}

/** What a class extends or is decorated with, where that is a dependency's. */
function importsAround({ creations }: Fn): string[] {
  return creations.flatMap(({ block: { fn }, dst }) => {
    const parent = usesOf(fn, dst).find(({ instr }) => instr?.op === 'inherit')?.instr;
    const decorators = [...instrsOf(fn)].flatMap((instr) =>
      instr.op === 'call' && fn.module.text[instr.pos - 1] === '@' ? [importedName(fn, at(instr.args, 0))] : [],
    );
    return [parent && importedName(fn, at(parent.args, 1)), ...decorators].filter((name) => name !== undefined);
  });
}

/** Whether a method is kept under its own name alone, and is read only to be called. */
export function isOnlyHook(w: World, fn: Fn): boolean {
  const isCalled = ({ block, dst }: Instr): boolean =>
    usesOf(block.fn, dst).every(({ instr }) => instr?.op === 'call' && baseOf(block.fn, at(instr.args, 0)) === dst);
  const isStored = ({ block, dst }: Instr): boolean =>
    usesOf(block.fn, dst).every(({ instr }) => instr?.op === 'store' && instr.key === fn.name);
  const value = w.functionValue(fn);
  return fn.creations.every(isStored) && w.reads.every(({ instr, result }) => !result.has(value) || isCalled(instr));
}

/** As in `<a @click="user = null">`. A template in a file of its own is outside code. */
export function isAssignedInTemplate({ functions }: Module, key: string): boolean {
  const assigns = (text: string): boolean =>
    text.includes('<') && [...text.matchAll(/([\w$]+)\s*=\s*(?:null|undefined)\b/g)].some(([, name]) => name === key);
  return [...instrsOf(at(functions, 0))].some(
    (it) => it.op === 'const' && typeof it.value === 'string' && assigns(it.value),
  );
}

const successorsOf = ({ order }: Lifecycle, hook: string): readonly string[] =>
  Object.hasOwn(order, hook) ? (order[hook] ?? []) : [];

export const isHookOf = (lifecycle: Lifecycle, name: string): boolean => following(lifecycle, START).has(name);

/** The hooks that may come after one, on the ways that do not go on from `stop`. */
export function following(lifecycle: Lifecycle, hook: string, stop?: string): Set<string> {
  const found = new Set(successorsOf(lifecycle, hook));
  for (const next of found) if (next !== stop) for (const later of successorsOf(lifecycle, next)) found.add(later);
  return found;
}

/** The hooks that every way to a hook passes. */
export function dominatorsOf(lifecycle: Lifecycle, hook: string): string[] {
  const all = [...following(lifecycle, START)];
  return all.filter((other) => other !== hook && !following(lifecycle, START, other).has(hook)).reverse();
}

/** The hooks that may start after the latest start of `first`, and before `last`. */
export function hooksBetween(lifecycle: Lifecycle, first: string, last: string): string[] {
  return [...following(lifecycle, first, first)].filter(
    (hook) => hook !== first && following(lifecycle, hook, first).has(last),
  );
}

export function hasEndedBefore(lifecycle: Lifecycle, first: string, last: string): boolean {
  const onTheWay = new Set([...hooksBetween(lifecycle, first, last), last]);
  return !successorsOf(lifecycle, first).some((next) => onTheWay.has(next) && lifecycle.afterFailure.includes(next));
}
