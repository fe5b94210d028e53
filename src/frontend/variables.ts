/** Declaring, reading and writing variables, wherever they live. */
import type * as ast from 'oxc-parser';
import { NONE } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import type { Cell } from '../ir/program.ts';
import type { Builder } from './builder.ts';
import type { Binding, Imported, Scope } from './scope.ts';

export function scopeOf(scopes: ReadonlyMap<ast.Node, Scope>, node: ast.Node): Scope {
  const scope = scopes.get(node);
  if (!scope) throw new Error(`internal error: no scope for the ${node.type} at ${node.start}`);
  return scope;
}

/** Makes the variables of a scope, as entering it does. `unset` names the `let` variables without an initialiser. */
export function declareAll(b: Builder, scope: Scope, unset?: ReadonlySet<string>): void {
  if (scope.bindings.size === 0) return;
  for (const binding of scope.bindings.values()) {
    if (binding.kind === 'import' || binding.live) continue;
    const startsUndefined = binding.kind === 'var' || unset?.has(binding.name) === true;
    const { name, pos } = binding;
    binding.storage ??= binding.needsCell ? newCell(b, binding, !startsUndefined) : b.newLocal();
    if (typeof binding.storage !== 'number') b.emit({ op: 'declare', cell: binding.storage }, [], pos);
    else if (startsUndefined) b.set(binding.storage, b.implicitUndefined('unassigned', pos, name));
  }
}

function newCell(b: Builder, { name, pos, isExported }: Binding, temporal: boolean): Cell {
  const cell = { id: -1, name, pos, owner: b.fn, temporal, isExported, writes: NONE };
  b.unit.module.cells.push(cell);
  return cell;
}

export function cellOf(binding: Binding | undefined): Cell | undefined {
  return typeof binding?.storage === 'object' ? binding.storage : undefined;
}

function storageOf(b: Builder, binding: Binding): Cell | number {
  const { storage } = binding;
  const isReachable = typeof storage === 'object' || binding.scope.owner === b.scope.owner;
  if (storage === undefined || !isReachable) throw new Error(`internal error: ${binding.name} has no storage here`);
  return storage;
}

export function readVariable(b: Builder, name: string, pos: number): Var {
  const binding = b.scope.lookup(name);
  if (name !== 'this' && (binding?.isDynamic || b.scope.isUncertain(name))) return b.opaque('dynamic', pos);
  if (!binding) return readGlobal(b, name, pos);
  if (binding.imported) return readImport(b, binding.imported, pos);
  if (binding.live) return b.readLive(binding, pos);
  const storage = storageOf(b, binding);
  if (typeof storage !== 'number') return b.emit({ op: 'read', cell: storage }, [], pos);
  return isFixed(binding) ? b.getFixed(storage, pos) : b.get(storage, pos);
}

/** It is set once, and before every use: one that may come earlier makes it a cell. */
const isFixed = ({ kind, name }: Binding): boolean => kind === 'const' || name === 'this';

export const readImport = (b: Builder, { specifier, name }: Imported, pos: number): Var =>
  b.emit({ op: 'import', style: 'binding', specifier, name }, [], pos);

function readGlobal(b: Builder, name: string, pos: number): Var {
  if (name === 'undefined') return b.constant(undefined, pos);
  if (name === '__dirname' || name === '__filename') return b.opaque('string', pos);
  return b.emit({ op: 'load', key: b.interned(name) }, [globalObject(b, pos)], pos);
}

export const globalObject = (b: Builder, pos: number): Var => b.emit({ op: 'ambient', name: 'globalThis' }, [], pos);

export function assignVariable(b: Builder, name: string, value: Var, pos: number): void {
  const binding = b.scope.lookup(name);
  if (b.scope.isUncertain(name)) b.leak(value, pos, 'eval');
  if (!binding) b.emit({ op: 'store', key: name, mode: 'assign' }, [globalObject(b, pos), value], pos);
  else if (binding.live) b.callOutside([value], pos, name);
  // Assigning to a constant throws, or in sloppy code may do nothing; an opaque value has both ways out.
  else if (binding.kind === 'const' || binding.kind === 'import') b.opaque('unknown', pos);
  else writeBinding(b, binding, value, pos);
  if (binding?.kind === 'given') mirrorInArguments(b, binding, value, pos);
}

export function initialiseVariable(b: Builder, name: string, value: Var, pos: number): void {
  const binding = b.scope.lookup(name);
  if (binding) writeBinding(b, binding, value, pos);
}

export function writeBinding(b: Builder, binding: Binding, value: Var, pos: number): void {
  if (binding.isDynamic) b.leak(value, pos, 'eval');
  if (binding.live) return b.leak(value, pos);
  const storage = storageOf(b, binding);
  const isLost = binding.isDynamic && binding.name !== 'this';
  if (typeof storage !== 'number')
    b.emit({ op: 'write', cell: storage }, [isLost ? b.opaque('dynamic', pos) : value], pos);
  else if (isFixed(binding)) b.setFixed(storage, value);
  else b.set(storage, value);
}

/** In sloppy code, `arguments` follows what is assigned to the parameters. */
function mirrorInArguments(b: Builder, binding: Binding, value: Var, pos: number): void {
  const list = binding.scope.bindings.get('arguments');
  if (!list?.isUsed || binding.scope.isStrict || b.scope.lookup('arguments') !== list) return;
  if (!list.needsCell && list.scope.owner !== b.scope.owner) return;
  const array = readVariable(b, 'arguments', pos);
  b.emit({ op: 'store', key: undefined, mode: 'assign' }, [array, value, b.opaque('number', pos)], pos);
}
