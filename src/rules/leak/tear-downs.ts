/** Which functions end an object, or a call that has set something up. */
import type { Facts } from '../../facts/facts.ts';
import { originOf, usesOf } from '../../facts/structure.ts';
import { symbolKey, type Value } from '../../facts/value.ts';
import type { Var } from '../../ir/instructions.ts';
import { type Fn, instrsOf, THIS } from '../../ir/program.ts';
import {
  HANDLER_MAKING,
  NAMING,
  REVERSING,
  STARTING,
  SUBSCRIBING,
  TEAR_DOWNS,
  UNDOING,
} from '../../models/lifetimes.ts';
import { CANCELLERS, REMOVING } from '../../models/scheduling.ts';
import { returnedBy } from '../patterns/results.ts';

export type Methods = ReadonlyMap<string, readonly Fn[]>;

const KEYS = [...TEAR_DOWNS].map((name) => (name.startsWith('@') ? symbolKey(name.slice(1)) : name));

export const named = (methods: Methods, keys: Iterable<string>): Fn[] =>
  [...keys].flatMap((key) => methods.get(key) ?? []);

export function tearDownsOf(facts: Facts, object: Value, methods: Methods): Fn[] {
  const isReversed = (key: string): boolean => [...methods.keys()].some((other) => REVERSING.get(key)?.test(other));
  const endsItsObject = ({ params: [first] }: Fn): boolean => !first || !NAMING.test(first.name);
  return [
    ...named(
      methods,
      KEYS.filter((key) => methods.has(key) && !isReversed(key)),
    ).filter(endsItsObject),
    ...named(methods, lastHooksOf(facts, object)),
    ...named(methods, STARTING).flatMap((start) => tearDownsReturnedBy(facts, start)),
  ];
}

/** In a declared lifecycle, those that nothing follows. */
function lastHooksOf({ order, program }: Facts, object: Value): string[] {
  const declared =
    program.lifecycles.length > 0 ? order.lifecyclesOf(object).filter(({ isDeclared }) => isDeclared) : [];
  return declared.flatMap((lifecycle) =>
    Object.values(lifecycle.order)
      .flat()
      .filter((hook) => !lifecycle.order[hook]?.length),
  );
}

/** A new function that undoes something, or the tear-down methods of a new literal. */
export function tearDownsReturnedBy(facts: Facts, fn: Fn): Fn[] {
  return returnedBy(fn).flatMap((result) => {
    const made = originOf(fn, result);
    if (!made || made.block.fn !== fn) return [];
    if (made.op === 'closure') return undoes(made.fn, fn) ? [made.fn] : [];
    const stores =
      made.op === 'object' ? usesOf(fn, made.dst).flatMap(({ instr }) => (instr?.op === 'store' ? instr : [])) : [];
    return stores
      .filter((store) => KEYS.includes(facts.keyOf(store) ?? ''))
      .flatMap((store) => functionsAmong(facts, fn, store.args[1] ?? THIS));
  });
}

export const functionsAmong = (facts: Facts, fn: Fn, variable: Var): Fn[] =>
  facts.ofVariable(fn, variable).values.flatMap((value) => value.fn ?? []);

function undoes(closure: Fn, maker: Fn): boolean {
  if (closure.params.length > 0 || closure.isGenerator || closure.defs.some((def) => def?.op === 'rest')) return false;
  const isUndoing = (text: string): boolean => REMOVING.has(text) || CANCELLERS.has(text) || UNDOING.test(text);
  return (
    UNDOING.test(closure.name) ||
    SUBSCRIBING.test(maker.name) ||
    (!HANDLER_MAKING.test(maker.name) &&
      instrsOf(closure).some((instr) => instr.op === 'call' && isUndoing(instr.text)))
  );
}
