/**
 * The state of a program as plain data, for "ReCrash: Making Software Failures Reproducible by Preserving Object States" by Shay
 * Artzi, Sunghun Kim and Michael D. Ernst.
 *
 * A *graph* has a *node* for each object, symbol and scope. A *slot* is a primitive, or the number of a node. A node is first
 * *made* from a few slots, and then filled with its *contents*, which is how cycles close. No node has any code: a function is a
 * *place* in a file (`outline.ts`), and a scope. What loading a module gives anew is *live*, and a test only needs the way to it.
 */

/** `[]` is undefined, `[3]` a node, and `['NaN']` or `['1n']` what JSON lacks. */
export type Slot = string | number | boolean | null | readonly [] | readonly [number] | readonly [string];

/** The flags: `h` hidden from enumeration, `r` read-only, `f` fixed, and `a` for an accessor, whose getter is the value. */
export type Prop<Value = Slot> = readonly [key: Value, value: Value, flags?: string, setter?: Value];

/** With no name, it only says that the object was built by that class, and so has its private methods. */
export type Private = readonly [file: number, place: string, name: string, value: Slot];

/** By kind: what `made` holds, and then what `items` does. */
export const KINDS = {
  object: '',
  arguments: '',
  array: '; the elements, unless there are holes',
  map: '; keys and values in turn',
  set: '; the members',
  weakmap: '; keys and values in turn',
  weakset: '; the members',
  weakref: 'target',
  date: '; the time',
  regexp: 'source, flags',
  error: '',
  boxed: 'primitive',
  remade: 'a class of remade.ts, text',
  bytes: 'class; the bytes in base 64',
  view: 'class, buffer, offset, length; its bytes, where they are not those that the buffer has',
  promise: 'state; the result',
  proxy: 'target, handler',
  symbol: 'description, whether it is registered',
  builtin: 'the path of builtins.ts',
  function: 'file, place, scope, the `this` of an arrow; the names that it mentions',
  bound: 'target, receiver, arguments',
  promisified: 'the function that takes a callback',
  prototype: 'function',
  scope: 'file, the place that owns it, the scope around it, whether it is the outermost of that place',
  'stand-in': 'whether it is a function; the names of its methods',
  /** Of a dependency, or beyond the limit of size. Unless it is found live, a stand-in takes its place. */
  unread: 'whether it is a function',
  exports: 'file',
  'live-scope': 'file, place',
  live: 'holder, and a step of restore/steps.ts',
} as const;

export type Kind = keyof typeof KINDS;

export interface Contents<Value = Slot> {
  /** For a scope, its variables. */
  props?: Prop<Value>[];
  items?: Value[];
}

export interface Node extends Contents {
  is: Kind;
  made?: Slot[];
  /** Left out where it is the usual one of its kind. */
  proto?: Slot;
  /** Its class or its name, for people, and to tell whether a live value is the same thing. */
  label?: string;
  privates?: Private[];
  /** It takes no new properties. */
  isClosed?: boolean;
  /** A file that exports it, as a whole or under a key. */
  exported?: readonly [file: number, key?: string];
  /** Of a live node: the properties to delete. */
  gone?: string[];
  /** Of a live node: its items are added to those that it has, so that a fix can give it more. */
  adds?: boolean;
}

export type Nodes = Readonly<Record<number, Node | undefined>>;

export const UNDEFINED: Slot = [];

export function primitiveSlot(value: unknown): Slot {
  if (value === undefined) return UNDEFINED;
  if (typeof value === 'bigint') return [`${value}n`];
  if (Object.is(value, -0)) return ['-0'];
  return typeof value === 'number' && !Number.isFinite(value) ? [String(value)] : (value as Slot);
}

export function primitiveOf(slot: Slot): string | number | boolean | bigint | null | undefined {
  if (typeof slot !== 'object' || slot === null) return slot;
  const [text] = slot;
  if (typeof text !== 'string') return undefined;
  return text.endsWith('n') ? BigInt(text.slice(0, -1)) : Number(text);
}

export const idOf = (slot: Slot | undefined): number | undefined =>
  typeof slot === 'object' && typeof slot?.[0] === 'number' ? slot[0] : undefined;

export const nodeAt = (nodes: Nodes, slot: Slot | undefined): Node | undefined => nodes[idOf(slot) ?? -1];

export const slotsOfProps = (props: readonly Prop[] = []): Slot[] =>
  props.flatMap(([key, value, , setter]) => (setter === undefined ? [key, value] : [key, value, setter]));

export function slotsOf({ made = [], proto, props, items = [], privates = [] }: Node): Slot[] {
  return [...made, proto ?? null, ...slotsOfProps(props), ...items, ...privates.map((field) => field[3])];
}

/** The numbers of the nodes that the roots lead to. */
export function reachedFrom(roots: readonly Slot[], nodeOf: (id: number) => Node | undefined): Set<number> {
  const reached = new Set(roots.flatMap((slot) => idOf(slot) ?? []));
  for (const id of reached)
    for (const slot of slotsOf(nodeOf(id) ?? { is: 'object' })) {
      const next = idOf(slot);
      if (next !== undefined) reached.add(next);
    }
  return reached;
}

export function pairsOf<Item>(items: readonly Item[] = []): [Item, Item][] {
  return Array.from({ length: items.length >> 1 }, (_, index) => items.slice(2 * index, 2 * index + 2) as [Item, Item]);
}
