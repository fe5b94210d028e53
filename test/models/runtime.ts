import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { createRequire } from 'node:module';
import { parse } from 'node:path';
import { runInThisContext } from 'node:vm';
import { ownerNamed } from '../../src/models/index.ts';
import type { FunctionModel, Member, Owner } from '../../src/models/model.ts';
import { TABLES } from '../../src/models/tables.ts';

const require = createRequire(import.meta.url);

export const OWNERS: [string, Owner][] = TABLES.flatMap((table) => Object.entries(table));

/** Objects that stand for owners which no path leads to. `live.ts` has those that take more than a call. */
const UNNAMED: Record<string, unknown> = {
  require,
  'require.resolve': require.resolve,
  'import.meta': import.meta,
  'Iterator.prototype': Object.getPrototypeOf((function* () {})()),
  'node:path.parsed': parse('/a/b.c'),
};

/** Instances, for the members that a prototype lacks or cannot give by itself. */
const SAMPLES: Record<string, () => unknown> = {
  Array: () => Object.assign(/(?<a>a)/d.exec('a') ?? [], { raw: ['a'] }),
  Error: () => new Error('a', { cause: 1 }),
  AggregateError: () => new AggregateError([]),
  Function: () => runInThisContext('(function sloppy() {})'),
  RegExp: () => /a/,
  Symbol: () => Object(Symbol('a')),
  Buffer: () => Buffer.alloc(1),
  DataView: () => new DataView(new ArrayBuffer(1)),
  URL: () => new URL('file:///a'),
  File: () => new File([], 'a'),
  Request: () => new Request('file:///a'),
  Event: () => new Event('a'),
  AbortSignal: () => AbortSignal.abort(),
  CompressionStream: () => new CompressionStream('gzip'),
  DecompressionStream: () => new DecompressionStream('gzip'),
  BroadcastChannel: () => new BroadcastChannel('a').unref(),
  'node:crypto.Hash': () => createHash('sha256'),
  'node:http.ServerResponse': () => new ServerResponse(new IncomingMessage(new Socket())),
  'node:fs.Stats': () => statSync(import.meta.filename),
};

/** Makes these objects stand for their owners, or for the instances of their classes. */
export function addSamples(samples: Record<string, unknown>): void {
  for (const [name, sample] of Object.entries(samples)) {
    if (name.endsWith('.prototype')) SAMPLES[name.slice(0, -'.prototype'.length)] = () => sample;
    else UNNAMED[name] = sample;
  }
}

/** The object that the running Node has under an owner's name. */
export function realOwner(name: string): unknown {
  if (Object.hasOwn(UNNAMED, name)) return UNNAMED[name];
  const [root = '', ...path] = name.split('.');
  const start: unknown = root.startsWith('node:') ? require(root) : Reflect.get(globalThis, root);
  return path.reduce((object, key) => (object === undefined ? undefined : Reflect.get(Object(object), key)), start);
}

/** An object on which the owner's values can be read. */
export function realHolder(name: string): unknown {
  if (!name.endsWith('.prototype')) return realOwner(name);
  const className = name.slice(0, -'.prototype'.length);
  return Object.hasOwn(SAMPLES, className)
    ? SAMPLES[className]?.()
    : Reflect.construct(Object(realOwner(className)), []);
}

export function isFunctionModel(member: Member): member is FunctionModel {
  return !('value' in member);
}

/** The row that a member resolves to, through `inherits`. */
export function rowOf(ownerName: string, name: string): Member | undefined {
  const owner = ownerNamed(ownerName);
  if (owner === undefined) return undefined;
  if (Object.hasOwn(owner.members, name)) return owner.members[name];
  return owner.inherits === undefined ? undefined : rowOf(owner.inherits, name);
}

/** Everything nested in the tables, so that a check need not know where flows can stand. */
export function partsOf(part: unknown): Record<string, unknown>[] {
  if (typeof part !== 'object' || part === null) return [];
  return [part as Record<string, unknown>, ...Object.values(part).flatMap(partsOf)];
}
