/** What the probes call. Each hook gives its first argument back. */
import { call, compare, lookUp } from './branches.ts';
import type { Place } from './containers.ts';
import type { Accessor } from './memory.ts';
import type { Constant, Operation, Test } from './terms.ts';
import type { Tracker } from './tracker.ts';
import type { Watch } from './watch.ts';

const { isNativeError } = process.getBuiltinModule('node:util').types;
const { URLSearchParams } = process.getBuiltinModule('node:url');

export type Hooks = Record<HookName | 'at' | 'keep' | 'threw' | 'given' | 'container' | 'parsed', Hook>;

type HookName = 'hold' | 'compare' | 'test' | 'cases' | 'derive' | 'convert' | 'key' | 'table' | 'argument' | 'cookie';
type Hook = (value: unknown, ...args: never[]) => unknown;

export function hooksFor(watch: Watch): Hooks {
  /** By site: the first operand, until the second has been evaluated. */
  const held = new Map<number, unknown>();
  const tracking =
    <Args extends unknown[]>(look: (tracker: Tracker, value: unknown, ...args: Args) => unknown) =>
    (value: unknown, ...args: Args): unknown => {
      if (watch.tracker) look(watch.tracker, value, ...args);
      return value;
    };
  return {
    at: (point) => watch.statement(point as number),
    // A function that runs for a request has no variables that outlast it, as a rule.
    keep: (list, isFile: boolean) => (isFile || !watch.request) && watch.memory.add((list as () => Accessor[])()),
    threw: (error) => (watch.threw(error, 'caught'), error),
    given: (value) => isNativeError(value) && watch.threw(value, 'caught'),
    container: (value, place: Place) => watch.containers?.watched(value, place) ?? value,
    parsed: (value, site: number) => {
      const place = placeOf(watch, held.get(site));
      return (place && watch.containers?.watched(value, place)) ?? value;
    },
    hold: tracking((_, value, site: number) => held.set(site, value)),
    compare: tracking((tracker, right, site: number, operator: string) =>
      compare(tracker, site, held.get(site), operator, right),
    ),
    test: tracking((tracker, value, site: number, test: Test) => tracker.test(value, site, test)),
    cases: tracking((tracker, value, site: number, labels: Constant[]) => {
      if (!tracker.has(value)) return;
      const taken = labels.indexOf(value);
      for (const label of taken < 0 ? labels : labels.slice(0, taken + 1)) tracker.test(value, site, ['===', label]);
    }),
    derive: tracking((tracker, value, operation: Operation) => {
      if (operation[0] !== '+' || typeof value === 'number') tracker.derive(value, operation);
    }),
    convert: tracking((tracker, value, site: number, operation: Operation) => {
      if (typeof value === 'string') tracker.test(value, site, ['numeric']);
      tracker.derive(value, operation);
    }),
    key: tracking((tracker, key, site: number) => lookUp(tracker, site, held.get(site), key)),
    table: tracking((tracker, table, site: number) => lookUp(tracker, site, table, held.get(site))),
    argument: tracking((tracker, argument, site: number, method: string) => {
      const receiver = held.get(site);
      if (!(receiver instanceof URLSearchParams)) return call(tracker, site, receiver, method, argument);
      const place = placeOf(watch, receiver);
      if (place && typeof argument === 'string') tracker.read(place, argument, receiver.has(argument));
    }),
    cookie: tracking((tracker, name) => typeof name === 'string' && tracker.read('cookie', name, false)),
  };
}

/** The part of the request that a text is, or that search parameters were made from. */
function placeOf({ request, tracker }: Watch, source: unknown): Place | undefined {
  if (!request || !tracker) return undefined;
  const { texts, inputs = [] } = request;
  if (source instanceof URLSearchParams) {
    const isAlike = (place: Place): boolean => new URLSearchParams(texts[place]).toString() === source.toString();
    const isPosted = inputs.findLast(({ variable }) => variable.place === 'method')?.value !== 'GET';
    return (isPosted ? (['body', 'query'] as const) : (['query'] as const)).find(isAlike);
  }
  const text = Buffer.isBuffer(source) && source.length < 2 ** 20 ? source.toString() : source;
  if (text === texts.body) return 'body';
  return (['query', 'cookie'] as const).find((place) => text !== '' && text === texts[place]);
}
