/** Which list a variable is an element of, where the shape of the code shows it. */
import { at } from '../ir/collections.ts';
import type { Instr, InstrOf } from '../ir/instructions.ts';
import { baseOf, defOf, type Fn } from '../ir/program.ts';
import { type Named, operandOf } from './spans.ts';
import { namesItself, usesOf } from './structure.ts';

/** By method of an array: the parameters in which its callback gets elements, and the one in which it gets the array. */
const VISITORS = new Map<string, { elements: readonly number[]; list: number }>([
  ...'forEach map flatMap filter some every find findLast findIndex findLastIndex'
    .split(' ')
    .map((name): [string, { elements: number[]; list: number }] => [name, { elements: [1], list: 3 }]),
  ['reduce', { elements: [2], list: 4 }],
  ['reduceRight', { elements: [2], list: 4 }],
  ['sort', { elements: [1, 2], list: Infinity }],
  ['toSorted', { elements: [1, 2], list: Infinity }],
]);

export interface Visit {
  readonly list: Named;
  /** The call whose callback gets the element; absent in a loop. */
  readonly during?: InstrOf<'call'>;
}

/** The name of the method that an instruction calls on its receiver. */
export function methodOf(call: Instr): string | undefined {
  if (call.op !== 'call' || call.kind !== 'call' || call.spread) return undefined;
  const { fn } = call.block;
  const load = defOf(fn, at(call.args, 0));
  return load?.op === 'load' && baseOf(fn, at(load.args, 0)) === baseOf(fn, at(call.args, 1)) ? load.key : undefined;
}

/** It holds provided that the list is an array. */
export function visitOf({ fn, variable }: Named): Visit | undefined {
  const def = defOf(fn, variable);
  if (def) {
    const iterator = def.op === 'next' && def.position === undefined ? defOf(fn, at(def.args, 0)) : undefined;
    return iterator?.op === 'iterate' ? { list: operandOf(iterator, 0) } : undefined;
  }
  const during = soleTakerOf(fn);
  const isElement = during && VISITORS.get(methodOf(during) ?? '')?.elements.includes(baseOf(fn, variable));
  return isElement ? { list: operandOf(during, 1), during } : undefined;
}

const namedWithin = new WeakMap<Fn, boolean>();

/** `arguments.callee` names it too. */
function isNamedWithin(fn: Fn): boolean {
  let known = namedWithin.get(fn);
  if (known === undefined) {
    known = namesItself(fn) || (!fn.isStrict && fn.defs.some((def) => def?.op === 'rest' && def.isArguments));
    namedWithin.set(fn, known);
  }
  return known;
}

/** The call whose first argument a function is, if nothing else can get at it. */
function soleTakerOf(fn: Fn): InstrOf<'call'> | undefined {
  const [creation, copy] = fn.creations;
  if (!creation || copy || fn.isAsync || fn.isGenerator || isNamedWithin(fn)) return undefined;
  const [use, other] = usesOf(creation.block.fn, creation.dst);
  const call = use?.instr;
  return call?.op === 'call' && !other && call.args[2] === creation.dst ? call : undefined;
}

/** Whether a call of a method visits the elements of its receiver without showing the receiver to the callback. */
export function visitsDiscreetly(call: Instr): boolean {
  const visitor = VISITORS.get(methodOf(call) ?? '');
  if (!visitor || visitor.list === Infinity) return visitor !== undefined;
  const callback = call.args[2] === undefined ? undefined : defOf(call.block.fn, call.args[2]);
  if (callback?.op !== 'closure') return false;
  return callback.fn.params.length < visitor.list && !callback.fn.defs.some((def) => def?.op === 'rest');
}

/** Whether no code but that in sight can get at a new array, and none adds to it or takes from it. */
export function isOnlyRead({ block: { fn }, dst }: Instr): boolean {
  return usesOf(fn, dst).every(({ instr }) => {
    if (instr?.op === 'iterate' || instr?.op === 'opaque' || instr?.op === 'test' || instr?.op === 'load') return true;
    if (instr?.op !== 'call' || instr.args.slice(2).some((arg) => baseOf(fn, arg) === dst)) return false;
    const method = methodOf(instr) ?? '';
    if (method === 'sort' || method === 'reverse') return isOnlyRead(instr);
    return visitsDiscreetly(instr) || /^(?:slice|toReversed|join|includes|indexOf|concat)$/.test(method);
  });
}
