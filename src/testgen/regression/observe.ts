/** Runs a sequence to see what it does, and makes checks of that: of results, errors, callbacks, and state. */
import { isDeepStrictEqual } from 'node:util';
import { at } from '../../ir/collections.ts';
import { primitive, type Value } from '../../runtime/values/value.ts';
import type { Outcome, Seen } from '../executor/protocol.ts';
import type { Catalogue } from '../generator/catalogue.ts';
import { scriptOf } from '../sequences/print.ts';
import {
  hoisted,
  type Operation,
  resultOf,
  type Sequence,
  type Step,
  stepsUsedBy,
  VALUE,
} from '../sequences/sequence.ts';
import type { Workshop } from '../workshop.ts';
import { checksOf, isLocal } from './checks.ts';
import type { Check, Draft } from './draft.ts';

/** How many checks a test gets of each sort. */
const MOST = { last: 6, instance: 4, earlier: 2, look: 2, looks: 3, callback: 3 };
const MOST_OBSERVERS = 600;
/** Methods by these names use up or take out what they give. */
const CONSUMING = /^(?:next|read|pop|shift|take|end|close|destroy)$/;

export async function draftOf(given: Sequence, workshop: Workshop): Promise<Draft | undefined> {
  const { catalogue } = workshop;
  const sequence = await withChangedArgumentsNamed(given, workshop);
  const see = async (steps: Sequence, looks: readonly Step[] = []): Promise<Outcome> =>
    at(await workshop.runScripts([{ ...scriptOf(steps, catalogue.bindings, looks), isFresh: true, sees: true }]), 0);
  const { ending, steps, seen, error, offers } = await see(sequence);
  const throws = ending === 'threw' && steps === sequence.length - 1;
  if (!seen || (ending !== 'returned' && !throws)) return undefined;
  // Jest and Vitest cannot tell such an exception from none.
  if (throws && error?.is === 'primitive' && !error.value) return undefined;
  const checks = [...resultChecks(sequence, seen, catalogue), ...callbackChecks(seen, catalogue)];
  const results = seen.results.map((result) =>
    result.is === 'instance' ? { ...result, name: catalogue.spelt(result.name) } : result,
  );
  if (throws) return { sequence, results, checks, error: errorOf(error) };
  const typed = sequence.map((step, index) => ({ ...step, offers: offers.filter((offer) => offer.step === index) }));
  const state = await stateChecks(typed, see, catalogue);
  const all = [...checks, ...state];
  const last = { of: { step: steps - 1 }, path: '', asserts: 'same', expected: primitive(undefined) } as const;
  const returnsNothing = isDeepStrictEqual(seen.results.at(-1), last.expected);
  return { sequence, results, checks: all.length === 0 && returnsNothing ? [last] : all };
}

function errorOf(error: Value | undefined): Draft['error'] {
  const fields = error?.is === 'instance' ? Object.fromEntries(error.entries) : {};
  const textOf = (field: Value | undefined): string | undefined =>
    field?.is === 'primitive' && typeof field.value === 'string' ? field.value : undefined;
  const { name, message } =
    error?.is === 'error' ? error : { name: textOf(fields.name), message: textOf(fields.message) };
  // Node words the messages of its own errors, and may change them.
  const isSteady =
    message &&
    message.length <= 300 &&
    !isLocal(message) &&
    !/ is not valid JSON$|in JSON at|^Expected values to/.test(message);
  return { name, message: isSteady ? message : undefined };
}

/** A literal that the last step changes gets a variable, so that a check can look at it. */
async function withChangedArgumentsNamed(sequence: Sequence, workshop: Workshop): Promise<Sequence> {
  const { catalogue } = workshop;
  const last = at(sequence, sequence.length - 1);
  const params = catalogue.routineOf(last.op)?.params ?? [];
  const position = last.args.findIndex(
    ({ is }, index) => /^(?:object|array|map|set|bytes)$/.test(is) && params[index]?.mutability !== 'immutable',
  );
  if (position < 0 || last.op === VALUE) return sequence;
  const index = sequence.length - 1;
  const named = hoisted(sequence, index, position, params[position]?.name ?? 'input');
  const script = { ...scriptOf(named, catalogue.bindings, [lookAt(resultOf(index))]), isFresh: true, sees: true };
  const { seen } = at(await workshop.runScripts([script]), 0);
  const [before, after] = [seen?.results[index], seen?.looks[0]];
  return after && !isDeepStrictEqual(before, after) ? named : sequence;
}

const lookAt = (value: Value): Step => ({ op: VALUE, args: [value] });

function resultChecks(sequence: Sequence, { results }: Seen, catalogue: Catalogue): Check[] {
  const used = new Set(sequence.flatMap(stepsUsedBy));
  return results.flatMap((result, step) => {
    const { op, isAwaited } = at(sequence, step);
    const isLast = step === sequence.length - 1;
    const isNothing = result.is === 'primitive' && result.value === undefined && op.does !== 'get';
    if (isNothing || op.does === 'set' || (op === VALUE && !isAwaited)) return [];
    if (!isLast && (used.has(step) || result.is === 'result' || op.does === 'new')) return [];
    return checksOf(
      { step },
      result,
      !isLast ? MOST.earlier : result.is === 'instance' ? MOST.instance : MOST.last,
      catalogue,
    );
  });
}

function callbackChecks({ calls }: Seen, catalogue: Catalogue): Check[] {
  const checks = calls.flatMap(({ args, prompt }, callback) => {
    const count = args.is === 'array' ? args.items.length : 0;
    if (count === 0) return [];
    return [checksOf({ callback, late: count > prompt ? count : undefined }, args, MOST.callback, catalogue)];
  });
  return checks.slice(-2).flat();
}

/** What the observers show that the last step has changed; or, of an object that it has made, whatever they show. */
async function stateChecks(
  sequence: Sequence,
  see: (steps: Sequence, looks: readonly Step[]) => Promise<Outcome>,
  catalogue: Catalogue,
): Promise<Check[]> {
  const index = sequence.length - 1;
  const last = at(sequence, index);
  const changes = last.op.does !== 'get' && catalogue.routineOf(last.op)?.self !== 'immutable';
  const given = [...(changes && last.target ? [last.target] : []), ...last.args].filter(({ is }) => is === 'result');
  const touched = given.filter(
    (object, position) => given.findIndex((other) => isDeepStrictEqual(other, object)) === position,
  );
  const ofOld = touched.flatMap((object) => observersOf(object, sequence, catalogue, true));
  const ofNew = observersOf(resultOf(index), sequence, catalogue, false);
  if (ofOld.length + ofNew.length === 0) return [];
  const before = ofOld.length > 0 ? (await see(sequence.slice(0, -1), ofOld)).seen?.looks : [];
  const looks = [...ofOld, ...ofNew];
  const after = (await see(sequence, looks)).seen?.looks ?? [];
  const telling = after.flatMap((value, position) => {
    const isChanged = position < ofOld.length;
    const isEmpty =
      value.is === 'function' || (value.is === 'primitive' && (value.value === undefined || value.value === ''));
    if (isChanged ? isDeepStrictEqual(value, before?.[position]) : isEmpty) return [];
    const checks = checksOf({ look: at(looks, position), isChanged }, value, MOST.look, catalogue);
    const isField = at(looks, position).op.fn === undefined && at(looks, position).op !== VALUE;
    // What lies deeper in a field is hardly meant for users.
    const shallow = isField ? checks.filter(({ path }) => path === '' || path === '.length') : checks;
    return shallow.length > 0 ? [{ checks: shallow, isField }] : [];
  });
  const observed = telling.filter(({ isField }) => !isField);
  return (observed.length > 0 ? observed : telling).slice(0, MOST.looks).flatMap(({ checks }) => checks);
}

/** The methods that leave `this` as it is, the getters, and with `hasFields` the public fields. */
function observersOf(object: Value, sequence: Sequence, catalogue: Catalogue, hasFields: boolean): Step[] {
  if (object.is !== 'result') return [];
  const made = at(sequence, object.step);
  if (made.op === VALUE && hasFields && object.path.length === 0) return [lookAt(object)];
  const type = catalogue.types.get(made.offers?.find(({ path }) => path.join() === object.path.join())?.type ?? '');
  const [key] = hasFields ? at(sequence, sequence.length - 1).args.filter(({ is }) => is === 'primitive') : [];
  const observers = catalogue.operationsOn(type?.key ?? '').flatMap((op): Step[] => {
    if (!isObserver(op, catalogue)) return [];
    if (op.arity === 0) return [{ op, target: object, args: [] }];
    // What was stored under a key is asked for by that key.
    return op.arity === 1 && key ? [{ op, target: object, args: [key] }] : [];
  });
  const fields = (hasFields ? (type?.fields ?? []) : []).map((name): Step => {
    return { op: catalogue.operationFor({ name, does: 'get', fn: undefined, arity: 0 }), target: object, args: [] };
  });
  return [...observers, ...fields].slice(0, MOST_OBSERVERS);
}

function isObserver(op: Operation, catalogue: Catalogue): boolean {
  const routine = catalogue.routineOf(op);
  if (op.does === 'get') return routine?.self !== 'mutable' && op.member !== 'then';
  const isQuiet = routine?.self === 'immutable' && !routine.isAsync && routine.isQuery;
  return op.does === 'call' && op.member !== undefined && isQuiet && !CONSUMING.test(op.member);
}
