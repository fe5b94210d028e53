/** Calls of the methods that take a regular expression get one row for each pattern that flows there. */
import { at } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import { STRING } from '../ir/kinds.ts';
import type { Fn } from '../ir/program.ts';
import { isMatchingMethod, type MatchingMethod, matchingRow } from '../models/core/matching.ts';
import type { FunctionModel } from '../models/model.ts';
import { type Pattern, readPattern } from '../models/patterns.ts';
import type { Match } from '../models/refinements.ts';
import { argumentAt, type Call } from './calls.ts';
import { type FlowContext, nodeOfFlows } from './flows.ts';
import { MISSING } from './nulls.ts';
import { isSettled, originOf } from './structure.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

/** To `split` and `replace`, a string is a pattern without groups. */
const TEXT = { any: readPattern({ pattern: 'x?', flags: '' }), filled: readPattern({ pattern: 'x', flags: '' }) };

export function matchingMethodOf(builtin: string): MatchingMethod | undefined {
  const name = /^(?:String|RegExp)\.prototype\.(\w+)$/.exec(builtin)?.[1];
  return name !== undefined && isMatchingMethod(name) ? name : undefined;
}

/** Calls `apply` once with each row that the call needs, and with undefined if that is the general one. */
export function eachMatchingRow(
  w: World,
  method: MatchingMethod,
  call: Call,
  apply: (row: FunctionModel | undefined) => void,
): void {
  const applied = new Set<FunctionModel | undefined>();
  const use = (pattern: Pattern | undefined): true => {
    const row = pattern && matchingRow(method, pattern, call.args.length > 1 || call.rest !== undefined);
    if (applied.size < applied.add(row).size) apply(row);
    return true;
  };
  const patterns = method === 'exec' ? call.receiver : argumentAt(w, call, 0);
  w.solver.watch(patterns, (value) => use(value.pattern ?? textPattern(method, call, value)));
  w.whenAtRest(
    () =>
      (patterns.nulls !== 0 || patterns.values.some(({ pattern, shrinks }) => pattern && shrinks)) && use(undefined),
  );
}

function textPattern(method: MatchingMethod, { instr, operands }: Call, { kinds, text }: Value): Pattern | undefined {
  if (kinds !== STRING || method === 'exec' || method === 'match' || method === 'matchAll') return undefined;
  return (text ?? (instr && textOf(instr.block.fn, operands?.args[0]))) ? TEXT.filled : TEXT.any;
}

/** `compile` gives a regular expression another pattern, and an `exec` of its own another meaning. */
function mayBeAltered({ heap, values }: World, regexp: Value): boolean {
  const foreign = regexp.isEscaped ? [values.outside, values.unknown, values.blurred] : [];
  return (
    regexp.shrinks ||
    heap.lookupsOf(regexp).has(ANY_KEY) ||
    heap.copiesOf(regexp).length > 0 ||
    heap.prototypesOf(regexp).values.length > 1 ||
    [...heap.fieldsOf(regexp)].some(([key, { kinds }]) => key !== 'lastIndex' && kinds !== 0) ||
    (regexp.isEscaped && heap.field(values.outside, 'exec').kinds !== 0) ||
    foreign.some((value) => heap.lookupsOf(value).has('compile'))
  );
}

function textOf(fn: Fn, variable: Var | undefined): string | undefined {
  const origin =
    variable === undefined ? undefined : originOf(fn, variable, (cell) => cell.temporal && isSettled(cell));
  return origin?.op === 'const' && typeof origin.value === 'string' ? origin.value : undefined;
}

/** The result of `new RegExp('constant')`. */
export function constantRegExp(w: World, { instr, operands, construct }: Call): Value | undefined {
  if (!instr || !operands || operands.isOpen || operands.args.length === 0 || construct === 'super') return undefined;
  const { fn } = instr.block;
  const source = textOf(fn, at(operands.args, 0));
  const flags = operands.args.length > 1 ? textOf(fn, operands.args[1]) : '';
  // A slash would end the literal that the text is read as.
  const pattern = source?.replaceAll(/\\.|\//gs, (found) => (found === '/' ? '\\/' : found));
  const known = pattern && flags !== undefined ? readPattern({ pattern, flags }) : undefined;
  return known && w.once(instr, 'regexp', () => newRegExp(w, instr, known));
}

export function newRegExp(w: World, origin: Value['origin'], pattern: Pattern | undefined): Value {
  const regexp = Object.assign(w.newObject('a regular expression', 'RegExp.prototype', origin), { pattern });
  w.whenAtRest(() => {
    if (!mayBeAltered(w, regexp)) return false;
    regexp.shrinks = true;
    w.solver.changes++;
    return true;
  });
  return regexp;
}

/** Gives the array of a match the properties that it has besides its elements. */
export function completeMatch(w: World, list: Value, { named }: Match, context: FlowContext): void {
  const { heap, values } = w;
  heap.addAtBirth(list, 'index', w.only(values.count));
  heap.addAtBirth(list, 'input', w.only(values.string));
  if (named.size === 0) return heap.addAtBirth(list, 'groups', w.nodeOf(undefined, MISSING));
  const groups = w.once(list, 'groups', () => w.newObject('the groups of a match', undefined, list.origin));
  groups.isSingle = false;
  for (const [name, flows] of named) heap.addAtBirth(groups, name, nodeOfFlows(w, flows, context));
  return heap.addAtBirth(list, 'groups', w.only(groups));
}
