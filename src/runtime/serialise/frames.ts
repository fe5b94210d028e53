/** The frames of a crash, with the state that each began in. */
import type { Shadow, ShadowFrame } from '../capture/shadow.ts';
import { isObject, peek } from '../peek.ts';
import { contentsOf, kindOf, propOf } from '../state/contents.ts';
import type { Frame } from '../state/crash.ts';
import { failureOf, positionOf } from '../state/failure.ts';
import type { Contents, Slot } from '../state/graph.ts';
import { namesIn, type Place } from '../state/outline.ts';
import { type Closure, closureOf } from './closures.ts';
import type { Inspector } from './inspector.ts';
import type { Scripts } from './scripts.ts';
import type { Serialiser } from './serialiser.ts';

export interface Chosen {
  readonly frame: ShadowFrame;
  /** In a box: the error that passed through it. */
  readonly thrown?: { readonly error: unknown };
}

const MOST_FRAMES = 48;
const MOST_CAUSES = 3;

/** The trails of the error and of its causes; then their callers and origins. */
export function chooseFrames(shadow: Shadow, error: unknown): Chosen[] {
  const errors = [error];
  while (errors.length <= MOST_CAUSES && isObject(peek(errors[0], 'cause'))) errors.unshift(peek(errors[0], 'cause'));
  const chosen = new Map<ShadowFrame, Chosen>();
  for (const one of errors)
    for (const frame of shadow.trailOf(one)) chosen.set(frame, { frame, thrown: { error: one } });
  if (chosen.size === 0 && shadow.top) chosen.set(shadow.top, { frame: shadow.top });
  const addFrom = (first: ShadowFrame | undefined): void => {
    for (let frame = first; frame && !chosen.has(frame) && chosen.size < MOST_FRAMES; frame = frame.caller)
      chosen.set(frame, { frame });
  };
  for (const [{ caller }] of chosen) addFrom(caller);
  for (const [{ origin }] of chosen) addFrom(origin);
  return [...chosen.values()];
}

interface Context {
  readonly inspector: Inspector;
  readonly scripts: Scripts;
  readonly serialiser: Serialiser;
  readonly root: string;
  readonly error: unknown;
  readonly now: number;
}

/** Fills the serialiser's table. */
export function describeFrames(chosen: readonly Chosen[], context: Context): Frame[] {
  const { inspector, scripts, serialiser } = context;
  const found = chosen.flatMap((one) => {
    const closure = closureOf(inspector.internalsOf(one.frame.witness), scripts, one.frame.plan[0]);
    return closure ? [{ ...one, closure }] : [];
  });
  const begun = found.map((one) => ({
    ...one,
    described: describe(one, one.closure, context),
    changes: changesOf(one.frame, serialiser),
  }));
  serialiser.finish();
  return begun.map((one) => withHistory(one, begun, serialiser));
}

interface Begun {
  readonly frame: ShadowFrame;
  readonly described: Frame;
  readonly changes: readonly (readonly [number, Contents | undefined])[];
}

/** What a frame has no copy of, a later one may have, which is nearer to its start than the crash is. */
function withHistory({ frame, described }: Begun, all: readonly Begun[], serialiser: Serialiser): Frame {
  const isLater = (other: ShadowFrame): boolean => (other.started ?? -1) > (frame.started ?? Infinity);
  const lastFirst = all
    .filter((other) => other.frame === frame || isLater(other.frame))
    .sort((a, b) => (b.frame.started ?? 0) - (a.frame.started ?? 0));
  const changes = new Map(lastFirst.flatMap((other) => other.changes));
  const variables = lastFirst.flatMap((other) => other.described.variables);
  return {
    ...described,
    earlier: [...changes].flatMap(([id, contents]) =>
      contents && serialiser.isPlain(id) ? [[id, { ...contents }] as const] : [],
    ),
    variables: [...new Map(variables.map((one) => [`${one[0]} ${one[1]}`, one])).values()],
  };
}

function describe({ frame, thrown }: Chosen, closure: Closure, context: Context): Frame {
  const { table } = context.serialiser;
  const { root, scripts, serialiser } = context;
  const real = realFunctionOf(frame, closure, serialiser);
  return {
    name: nameOf(closure.place),
    at: positionOf(root, closure.script.spotAt(closure.place.node.start)),
    parameters: parametersOf(closure.place, frame.args.length),
    fn: real ? table.slotOf(real) : likeFunctionOf(frame, closure, serialiser),
    receiver: frame.newTarget ? [] : table.slotOf(frame.receiver),
    args: frame.args.map(table.slotOf),
    newTarget: frame.newTarget ? table.slotOf(frame.newTarget) : undefined,
    failure: thrown && thrown.error !== context.error ? failureOf(thrown.error, root, scripts.locate) : undefined,
    isBefore: thrown ? undefined : true,
    age: frame.started === undefined ? undefined : Math.ceil(context.now - frame.started),
    earlier: [],
    variables: variablesOf(frame, (real && serialiser.closures.of(real)) ?? closure, serialiser),
  };
}

/** The very function, where it is easily found. */
function realFunctionOf(frame: ShadowFrame, closure: Closure, serialiser: Serialiser): object | undefined {
  const { place, scopes } = closure;
  if (place.isArrow) return undefined;
  const candidates = [
    ...membersNamed(frame.receiver, place.label.replace(/^[gs]et /, '')),
    ...scopes.map(({ variables }) => variables.get(place.label)),
    ...classesFrom(frame.newTarget),
  ];
  const real = candidates.filter(isFunction).find((fn) => {
    const other = serialiser.closures.of(fn);
    return other && serialiser.functions.areAlike(closure, other);
  });
  // A function that has replaced one of Node's passes for that.
  return serialiser.isBuiltIn(real) ? undefined : real;
}

/** One of the same place and scope. */
function likeFunctionOf({ receiver }: ShadowFrame, closure: Closure, { functions, table }: Serialiser): Slot {
  const self = closure.self ?? (closure.place.isArrow && receiver !== undefined ? { value: receiver } : undefined);
  return [table.add({ ...functions.nodeOf({ ...closure, self }), label: closure.place.label })];
}

const isFunction = (value: unknown): value is object => isObject(value) && kindOf(value) === 'function';

const classesFrom = (type: unknown): object[] =>
  isFunction(type) ? [type, ...classesFrom(Object.getPrototypeOf(type))] : [];

/** Those that it overrides too, and both halves of an accessor. */
function membersNamed(holder: unknown, name: string): unknown[] {
  if (!isObject(holder) || kindOf(holder) === 'proxy') return [];
  return [...propOf(holder, name), ...membersNamed(Object.getPrototypeOf(holder), name)];
}

function variablesOf(
  { variables = {}, receiver }: ShadowFrame,
  closure: Closure,
  { table, functions }: Serialiser,
): Frame['variables'] {
  return Object.entries(variables).flatMap(([name, value]) => {
    if (!name.startsWith('#')) {
      const found = functions.variableOf(closure, name, value);
      return found ? [[found[0], name, found[1]] as const] : [];
    }
    const id = table.idOf(receiver);
    return id === undefined ? [] : [[id, name, table.slotOf(value)] as const];
  });
}

/** By node: what a copy has, or nothing where it is still so. */
function changesOf({ copies }: ShadowFrame, { table }: Serialiser): [number, Contents | undefined][] {
  return Array.from(copies ?? [], ([object, copy]): [number, Contents | undefined] => {
    const [id] = table.slotOf(object) as [number];
    return [id, isSame(copy, object) ? undefined : table.slotsOf(copy)];
  });
}

function isSame(copy: Contents<unknown>, object: object): boolean {
  const flat = ({ props = [], items = [] }: Contents<unknown>): unknown[] => [...props.flat(), ...items];
  try {
    const [before, after] = [flat(copy), flat(contentsOf(object, kindOf(object)))];
    return before.length === after.length && before.every((value, index) => Object.is(value, after[index]));
  } catch {
    // Its buffer has been handed to another thread.
    return false;
  }
}

function nameOf({ label, isMethod, parent, holder }: Place): string {
  const owner = isMethod && holder?.type === 'MethodDefinition' ? parent?.label : '';
  if (label.endsWith(')')) return `the callback of ${label.replace('()', '')}`;
  return owner ? `${owner}.${label}` : label || 'an anonymous function';
}

/** A rest parameter gives its name to each of its arguments. */
function parametersOf(place: Place, count: number): string[] {
  const { node } = place.children.find((child) => child.isConstructor) ?? place;
  return ('params' in node ? node.params : []).flatMap((pattern, index) => {
    const [name = ''] = namesIn(pattern);
    if (pattern.type === 'RestElement') return Array.from({ length: count - index }, () => name);
    return pattern.type === 'Identifier' || pattern.type === 'AssignmentPattern' ? name : '';
  });
}
