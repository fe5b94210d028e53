import type { Method } from '../../facts/classes.ts';
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, parameterVar } from '../../ir/program.ts';
import { ownCalleesOf } from '../null-dereference/evidence/carriers.ts';
import { type Call, callbacksOf, isUnused } from './calls.ts';
import { headOf, instrsIn, type Pattern, type Warning } from './pattern.ts';
import { isBoolean, returnedBy } from './results.ts';
import { arePure, sideEffectsOf } from './side-effects.ts';

export const asymmetricComparison: Pattern = {
  rule: 'asymmetric-comparison',
  clue: 'the two ways disagree',
  hint: 'Make the answer for `a, b` the mirror of that for `b, a`.',
  find: (facts) => [
    ...warnOfEquals(facts),
    ...instrsIn(facts.program.modules, isSorting).flatMap((sort) => warnOfComparator(facts, sort)),
  ],
};

function warnOfEquals(facts: Facts): Warning[] {
  const methods = facts.classes.methodsNamed('equals').filter(({ fn }) => fn.instrs.some(isClassTest));
  return methods.flatMap((method) => {
    const parents = methods.filter(({ owner, fn }) => fn !== method.fn && facts.classes.extends(method.owner, owner));
    return parents.length > 0 ? [warnOfOverride(facts, method, parents)] : [];
  });
}

const isClassTest = (instr: Instr): boolean => instr.op === 'operate' && instr.operator === 'instanceof';

function warnOfOverride(facts: Facts, { fn }: Method, parents: readonly Method[]): Warning {
  const investigate: Warning['investigate'] = (spots) => {
    const { file, start } = spots.function(fn);
    const all = [fn, ...parents.map((parent) => parent.fn)];
    const watch = { sees: 'one-way-equality', pair: `${file}:${start}`, isPure: arePure(facts, all) } as const;
    const clues = all.flatMap((method) => spots.clue(method, watch, '`a.equals(b)` and `b.equals(a)` disagreed'));
    return { places: clues.map(({ probe }) => probe), clues };
  };
  const span = headOf(fn);
  const message =
    'This `equals` and that of the parent class test for different classes, so the answer depends on which is asked';
  return { fn, pos: span.start, span, message, investigate };
}

const isSorting = (instr: Instr): instr is Call =>
  instr.op === 'call' &&
  (instr.text === 'sort' || instr.text === 'toSorted') &&
  instr.args.length === 3 &&
  !instr.spread;

function warnOfComparator(facts: Facts, sort: Call): Warning[] {
  // A `sort` of the project may take another sort of function.
  if (ownCalleesOf(facts, sort).length > 0 && facts.graph.builtinsAt(sort).length === 0) return [];
  const comparators = callbacksOf(facts, sort);
  const [doubt, other] = comparators.flatMap((fn) => doubtAbout(facts, fn) ?? []);
  // A sign would not tell which of two is at fault.
  if (!doubt || other) return [];
  const { fn, fault, isOneSided } = doubt;
  const { values } = facts.ofOperand(sort, 2);
  const investigate: Warning['investigate'] = (spots) => {
    const watch = {
      sees: 'one-way-order',
      isPure: values.length === comparators.length && arePure(facts, comparators),
      isOneSided: isOneSided && values.length === 1 && sideEffectsOf(facts, fn.instrs, fn).length === 0,
    } as const;
    return spots.direct(sort, watch, 'its answers for `a, b` and for `b, a` were not opposite');
  };
  const span = fn.name === '' ? { start: fn.pos, end: fn.end } : headOf(fn);
  const message = `This comparator ${fault}, so the result of the sort depends on the engine and on the order before`;
  return [{ fn, pos: span.start, span, message, investigate }];
}

interface Doubt {
  readonly fn: Fn;
  readonly fault: string;
  /** No answer of it is the opposite of another, unless that is 0. */
  readonly isOneSided: boolean;
}

function doubtAbout(facts: Facts, fn: Fn): Doubt | undefined {
  const results = returnedBy(fn);
  const booleans = results.filter((result) => isBoolean(facts, fn, result)).length;
  if (booleans > 0)
    return { fn, fault: 'returns a boolean, which is never negative', isOneSided: booleans === results.length };
  if (ignoresSecond(fn)) return { fn, fault: 'looks at only one of the two items', isOneSided: false };
  const each = results.map((result) => signsOf(facts, fn, result));
  const signs = new Set(each.flat());
  if (each.some(({ length }) => length === 0) || !(signs.has(-1) || signs.has(1))) return undefined;
  if (!signs.has(-1) || !signs.has(1)) return { fn, fault: 'answers in one direction only', isOneSided: true };
  return signs.has(0) ? undefined : { fn, fault: 'never says that two items are equal', isOneSided: false };
}

const ignoresSecond = (fn: Fn): boolean =>
  fn.params.length === 1 && !isUnused(fn, parameterVar(0)) && !fn.instrs.some(({ op }) => op === 'rest');

/** None where they are not known. */
function signsOf(facts: Facts, fn: Fn, result: Var): number[] {
  const def = defOf(fn, result);
  if (def?.op === 'const') return [Math.sign(Number(def.value)) || 0];
  if (def?.op === 'operate' && def.operator === 'unary +') return isBoolean(facts, fn, at(def.args, 0)) ? [0, 1] : [];
  if (def?.op !== 'call' || def.args.length < 3) return [];
  const name = facts.graph.builtinsAt(def)[0]?.callee.name;
  return name === 'Math.abs' || (name === 'Number' && isBoolean(facts, fn, at(def.args, 2))) ? [0, 1] : [];
}
