/** The paper's strategies of copying. A *copy* is what an object held at one moment; the object itself stays its identity. */
import { Map } from '../kept.ts';
import { isObject, peek } from '../peek.ts';
import { contentsOf, kindOf, sizeOf } from '../state/contents.ts';
import type { Contents } from '../state/graph.ts';
import type { Plan, Settings } from './settings.ts';

/** A larger collection is kept by reference, and so is all that a call reaches after this many objects. */
const MOST_ITEMS = 5000;
const MOST_OBJECTS = 20_000;

export type Copies = Map<object, Contents<unknown>>;

/** `more` are the values of the outer variables and private fields that the function may change. */
export function copyCall(
  [, copied, rest]: Plan,
  receiver: unknown,
  args: readonly unknown[],
  more: readonly unknown[],
  { depth, usedFields }: Pick<Settings, 'depth' | 'usedFields'>,
): Copies {
  let level: unknown[] = [...(usedFields ? more : []), ...(rest < 0 ? [] : args.slice(rest))];
  for (const [index, ...fields] of copied) {
    const value = index < 0 ? receiver : args[index];
    if (!isObject(value)) continue;
    level.push(value);
    if (usedFields) for (const field of fields) level.push(peek(value, field));
  }
  const copies: Copies = new Map();
  for (let left = depth; left > 0 && level.length > 0; left--) level = copyAll(level, copies, left > 1);
  return copies;
}

/** With `goesOn`, gives what the objects hold. */
function copyAll(values: readonly unknown[], copies: Copies, goesOn: boolean): unknown[] {
  const next: unknown[] = [];
  for (const value of values) {
    const contents = copies.size < MOST_OBJECTS && !copies.has(value as object) ? copyOf(value) : undefined;
    if (!contents) continue;
    copies.set(value as object, contents);
    if (!goesOn) continue;
    for (const prop of contents.props ?? []) next.push(prop[1]);
    for (const item of contents.items ?? []) next.push(item);
  }
  return next;
}

function copyOf(value: unknown): Contents<unknown> | undefined {
  if (typeof value !== 'object' || value === null || value === globalThis || value === process) return undefined;
  const kind = kindOf(value);
  if (kind === 'proxy' || kind === 'promise' || kind === 'weakmap' || kind === 'weakset') return undefined;
  try {
    return sizeOf(value, kind) > MOST_ITEMS ? undefined : contentsOf(value, kind);
  } catch {
    // A detached buffer, or the namespace of a module that has not yet run.
    return undefined;
  }
}
