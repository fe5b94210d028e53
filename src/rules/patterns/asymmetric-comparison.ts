import type { Method } from '../../facts/classes.ts';
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { defOf, type Fn } from '../../ir/program.ts';
import { ownCalleesOf } from '../null-dereference/evidence/carriers.ts';
import type { Call } from './calls.ts';
import { headOf, instrsIn, type Pattern, type Warning } from './pattern.ts';
import { isBoolean, returnedBy } from './results.ts';
import { arePure } from './side-effects.ts';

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
  const [comparator, other] = facts.ofOperand(sort, 2).values;
  const fn = other ? undefined : comparator?.fn;
  const doubt = fn && doubtAbout(facts, fn);
  if (!fn || !doubt) return [];
  const watch = { sees: 'one-way-order', isPure: arePure(facts, [fn]) } as const;
  const investigate: Warning['investigate'] = (spots) =>
    spots.direct(sort, watch, 'its answers for `a, b` and for `b, a` were not opposite');
  const isInline = defOf(sort.block.fn, at(sort.args, 2))?.op === 'closure' && fn.name === '';
  const span = isInline ? { start: fn.pos, end: fn.end } : headOf(fn);
  return [
    {
      fn,
      pos: span.start,
      span,
      message: `This comparator ${doubt}, so the order depends on the input's`,
      investigate,
    },
  ];
}

function doubtAbout(facts: Facts, fn: Fn): string | undefined {
  const results = returnedBy(fn);
  if (results.some((variable) => isBoolean(facts, fn, variable))) return 'returns a boolean, which is never negative';
  const defs = results.map((variable) => defOf(fn, variable));
  const signs = defs.flatMap((def) => (def?.op === 'const' ? [Math.sign(Number(def.value)) || 0] : []));
  if (signs.length < defs.length || signs.every((sign) => sign === 0)) return undefined;
  if (!signs.includes(-1) || !signs.includes(1)) return 'answers in one direction only';
  return signs.includes(0) ? undefined : 'never says that two items are equal';
}
