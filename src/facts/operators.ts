/** What operators give. Joining a constant to a known name gives a known name, so that `on${event}` can serve as a key. */
import type { InstrOf } from '../ir/instructions.ts';
import { BIGINT, BOOLEAN, NUMBER } from '../ir/kinds.ts';
import { defOf } from '../ir/program.ts';
import type { Node } from './solver.ts';
import type { World } from './world.ts';

const COMPARISON = /^(?:[<>]=?|===?|in|instanceof)$/;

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
  else solver.add(into, COMPARISON.test(operator) ? values.boolean : values.number);
  if (operator !== '+' || prefix !== undefined || suffix !== undefined) return true;
  for (const arg of args) {
    solver.watch(
      w.variable(block.fn, arg),
      ({ kinds }) => kinds & ~(NUMBER | BOOLEAN | BIGINT) && solver.add(into, values.string),
    );
  }
  return true;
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
