import type { Collection, FunctionModel, Owner } from './model.ts';
import { words } from './rows.ts';
import { TABLES } from './tables.ts';

export { type CallFact, narrowed } from './narrowing.ts';

const OWNERS = new Map<string, Owner>(TABLES.flatMap((table) => Object.entries(table)));

const GUESSED = new Map([
  ...methodsOf('Array.prototype', 'at find findLast pop shift filter map flatMap toReversed toSorted toSpliced'),
  ...methodsOf('String.prototype', 'match matchAll split'),
  ...methodsOf('RegExp.prototype', 'exec'),
  ...methodsOf('Element.prototype', 'querySelector closest getAttribute'),
  ...methodsOf('document', 'getElementById'),
]);

const GROWING: readonly Collection[] = ['Array', 'Map', 'WeakMap', 'Set', 'WeakSet'];
const TAKING_CALLBACKS = namesOfMethodsWith('calls', 'keeps');

export function ownerNamed(name: string): Owner | undefined {
  return OWNERS.get(name);
}

/** What a method of this name most probably is, on a value of unknown type. */
export function guessedMethod(name: string): FunctionModel | undefined {
  return GUESSED.get(name);
}

/** The collections that have a method of this name which puts values into them. */
export function collectionsAddedToBy(name: string): Collection[] {
  return GROWING.filter((collection) => {
    const members = ownerNamed(`${collection}.prototype`)?.members ?? {};
    return Object.hasOwn(members, name) && 'adds' in (members[name] ?? {});
  });
}

/** Whether some built-in method of this name calls or keeps a function that it is given. */
export function takesCallbacks(name: string): boolean {
  return TAKING_CALLBACKS.has(name);
}

/** Whether an array's method of this name removes or moves elements. */
export function rearrangingMethod(name: string): boolean {
  const members = ownerNamed('Array.prototype')?.members ?? {};
  return Object.hasOwn(members, name) && 'rearranges' in (members[name] ?? {});
}

/** A module of Node that is a global too, such as `process`, goes by the global's name. */
export function usualNameOf(owner: string): string {
  const bare = owner.replace(/^node:/, '');
  return OWNERS.has(bare) && OWNERS.get(bare) === OWNERS.get(owner) ? bare : owner;
}

function namesOfMethodsWith(...fields: (keyof FunctionModel)[]): Set<string> {
  const members = [...OWNERS.values()].flatMap((owner) => Object.entries(owner.members));
  return new Set(members.filter(([, member]) => fields.some((field) => field in member)).map(([name]) => name));
}

function methodsOf(owner: string, names: string): [string, FunctionModel][] {
  return words(names).map((name) => {
    const member = ownerNamed(owner)?.members[name];
    if (member === undefined || 'value' in member) throw new Error(`${owner} lists no method ${name}`);
    return [name, member];
  });
}
