/** What operators give. Joining a constant to a known name gives a known name, so that `on${event}` can serve as a key. */
import type { InstrOf, Var } from '../ir/instructions.ts';
import { BIGINT, BOOLEAN, NUMBER } from '../ir/kinds.ts';
import { defOf } from '../ir/program.ts';
import { isLength } from './counters.ts';
import type { Node } from './node.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

const COMPARISON = /^(?:[<>]=?|===?|in|instanceof)$/;
const WHOLE_FOR_WHOLE = /^(?:\+\+?|--?|numeric|unary -|<<|>>|[&|^])$/;

export function addOperator(w: World, instr: InstrOf<'operate'>): true {
  const { solver, values } = w;
  const { operator, args, block } = instr;
  const into = w.result(instr);
  const [prefix, suffix] = args.map((arg) => {
    const def = operator === '+' || operator === 'join' ? defOf(block.fn, arg) : undefined;
    return def?.op === 'const' && typeof def.value === 'string' ? def.value : undefined;
  });
  if (prefix !== undefined) addJoined(w, w.operand(instr, 1), (text) => prefix + text, into);
  else if (suffix !== undefined) addJoined(w, w.operand(instr, 0), (text) => text + suffix, into);
  else if (operator === 'join' || operator === 'unary typeof') solver.add(into, values.string);
  else if (COMPARISON.test(operator)) solver.add(into, values.boolean);
  else addArithmetic(w, instr);
  if (operator !== '+' || prefix !== undefined || suffix !== undefined) return true;
  for (const arg of args) {
    solver.watch(
      w.variable(block.fn, arg),
      ({ kinds }) => kinds & ~(NUMBER | BOOLEAN | BIGINT) && solver.add(into, values.string),
    );
  }
  return true;
}

/** Sums of counts are counts, and sums and differences of whole numbers are whole. */
function addArithmetic(w: World, instr: InstrOf<'operate'>): void {
  const { solver, values } = w;
  const into = w.result(instr);
  if (instr.operator === '>>>') return solver.add(into, values.count);
  if (!WHOLE_FOR_WHOLE.test(instr.operator)) return solver.add(into, values.number);
  const keepsSign = /^(?:\+\+?|numeric)$/.test(instr.operator);
  const operands = instr.args.map((_, index) => w.operand(instr, index));
  // Sums can overflow, and one infinity less another is NaN.
  const isFinite = (arg: Var): boolean =>
    defOf(instr.block.fn, arg)?.op === 'const' || isLength(defOf(instr.block.fn, arg));
  const mayCancel = (instr.operator === '+' || instr.operator === '-') && !instr.args.some(isFinite);
  const resultFor = (value: Value): Value => {
    if (value === values.count && keepsSign) return value;
    return (value === values.count || value === values.whole) && !mayCancel ? values.whole : values.number;
  };
  solver.add(into, values.count);
  for (const operand of operands) solver.watch(operand, (value) => solver.add(into, resultFor(value)));
  return w.whenAtRest(() => {
    if (operands.some(({ nulls }) => nulls !== 0)) solver.add(into, values.number);
    return into.has(values.number);
  });
}

function addJoined(w: World, part: Node, join: (text: string) => string, into: Node): void {
  const { solver, values } = w;
  if (values.literal(join('x')) === values.string) return solver.add(into, values.string);
  solver.watch(part, ({ text }) => solver.add(into, text === undefined ? values.string : values.literal(join(text))));
  return w.whenAtRest(() => {
    if (part.nulls !== 0) solver.add(into, values.string);
    return into.has(values.string);
  });
}
