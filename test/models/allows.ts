import { Writable } from 'node:stream';
import { types } from 'node:util';
import type { Flow } from '../../src/models/model.ts';
import { realOwner } from './runtime.ts';

/** One real call, as it stood before the function ran. */
export interface Call {
  readonly receiver: unknown;
  readonly args: readonly unknown[];
  /** What the callbacks have returned so far. */
  readonly results: readonly unknown[];
  /** The receiver's elements, which the call may since have removed. */
  readonly elements: readonly unknown[];
  /** What each promise among the inputs and the result was fulfilled with. */
  readonly settled: ReadonlyMap<unknown, unknown>;
}

export const NO_CALL: Call = { receiver: undefined, args: [], results: [], elements: [], settled: new Map() };

export function allows(flows: readonly Flow[], actual: unknown, call: Call): boolean {
  return flows.some((flow) => matches(flow, actual, call));
}

export function elementsOf(list: unknown): unknown[] {
  return isIterable(list) ? [...list] : [];
}

export function isIterable(list: unknown): list is Iterable<unknown> {
  return Symbol.iterator in Object(list);
}

function matches(flow: Flow, actual: unknown, call: Call): boolean {
  if (typeof flow === 'string') return matchesKind(flow, actual, call);
  if ('present' in flow) return actual !== null && actual !== undefined && matches(flow.present, actual, call);
  if ('builtin' in flow) return actual === realOwner(flow.builtin);
  if ('instance' in flow) return isInstance(flow.instance, actual);
  if ('symbol' in flow) {
    const [, key] = /^for (.*)/.exec(flow.symbol) ?? [];
    return actual === (key === undefined ? Reflect.get(Symbol, flow.symbol.replace('Symbol.', '')) : Symbol.for(key));
  }
  if ('first' in flow) {
    if (!Array.isArray(actual) || actual.length === 0) return false;
    return Array.from(actual).every((element, index) => allows(index === 0 ? flow.first : flow.others, element, call));
  }
  if ('tuple' in flow) {
    const { tuple } = flow;
    return Array.isArray(actual) && actual.length === tuple.length && tuple.every((f, i) => allows(f, actual[i], call));
  }
  if ('fresh' in flow) return matchesFresh(flow, actual, call);
  return valuesOf(flow, call).some((candidate) => isSame(candidate, actual));
}

function matchesKind(kind: Flow & string, actual: unknown, call: Call): boolean {
  switch (kind) {
    case 'unknown':
    case 'outside':
      return true;
    case 'void':
    case 'undefined':
    case 'missing':
    case 'hole':
      return actual === undefined;
    case 'null':
      return actual === null;
    case 'object':
      return Object(actual) === actual || typeof actual === 'symbol';
    case 'this':
    case 'result':
      return valuesOf(kind, call).includes(actual);
    default:
      return typeof actual === kind;
  }
}

function isInstance(prototype: string, actual: unknown): boolean {
  if (Object(actual) !== actual) return false;
  if (!prototype.endsWith('.prototype')) return true;
  // A duplex stream has what a writable one has, without descending from it.
  if (prototype === 'node:stream.Writable.prototype') return actual instanceof Writable;
  return Object.prototype.isPrototypeOf.call(realOwner(prototype), Object(actual));
}

function matchesFresh(flow: Extract<Flow, { fresh: unknown }>, actual: unknown, call: Call): boolean {
  const holds = (element: unknown): boolean => allows(flow.holding, element, call);
  if (actual === call.receiver) return false;
  switch (flow.fresh) {
    case 'Promise':
      return types.isPromise(actual) && (!call.settled.has(actual) || holds(call.settled.get(actual)));
    case 'Map':
      return (
        types.isMap(actual) && [...actual].every(([key, held]) => allows(flow.keys ?? [], key, call) && holds(held))
      );
    case 'Iterator':
      return 'next' in Object(actual) && elementsOf(actual).every(holds);
    case 'Array':
      return Array.isArray(actual) && elementsOf(actual).every(holds);
    default:
      return actual instanceof globalThis[flow.fresh] && elementsOf(actual).every(holds);
  }
}

/** The pairs of a map are made anew by each iteration. */
function isSame(candidate: unknown, actual: unknown): boolean {
  if (Object.is(candidate, actual)) return true;
  if (!Array.isArray(candidate) || !Array.isArray(actual) || candidate.length !== 2 || actual.length !== 2)
    return false;
  return candidate.every((part, index) => Object.is(part, actual[index]));
}

/** The values of a flow that is made of the call's own inputs. */
function valuesOf(flow: Flow, call: Call): unknown[] {
  const through = (inner: Flow, step: (from: unknown) => unknown[]): unknown[] => valuesOf(inner, call).flatMap(step);
  if (flow === 'this') return [call.receiver];
  if (flow === 'result') return [...call.results];
  if (typeof flow === 'string') return [];
  if ('argument' in flow) return call.args.slice(flow.argument, flow.argument + 1);
  if ('argumentsFrom' in flow) return call.args.slice(flow.argumentsFrom);
  if ('elementsOf' in flow)
    return flow.elementsOf === 'this' ? [...call.elements] : through(flow.elementsOf, elementsOf);
  if ('keysOf' in flow) return through(flow.keysOf, (map) => (types.isMap(map) ? [...map.keys()] : []));
  if ('valuesOf' in flow) return through(flow.valuesOf, (map) => (types.isMap(map) ? [...map.values()] : []));
  if ('propertiesOf' in flow) return through(flow.propertiesOf, (object) => Object.values(Object(object)));
  if ('at' in flow) return through(flow.of, (list) => [Reflect.get(Object(list), flow.at)]);
  if ('flattened' in flow) return through(flow.flattened, (list) => (Array.isArray(list) ? [...list] : [list]));
  if ('awaited' in flow) return through(flow.awaited, (one) => [call.settled.has(one) ? call.settled.get(one) : one]);
  return [];
}
