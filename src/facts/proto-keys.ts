/**
 * Whether a computed key may be `__proto__`. The answer is the undefined that stands for a member lost by it: outside
 * code's where that chooses the key, and none where the key is known to be another.
 */
import { at } from '../ir/collections.ts';
import type { Instr, Var } from '../ir/instructions.ts';
import { REFERENCE, STRING } from '../ir/kinds.ts';
import { baseOf, defOf, type Fn } from '../ir/program.ts';
import { testsAbove } from './counters.ts';
import { listerOf } from './enumeration.ts';
import type { Node } from './node.ts';
import { MISSING, type Nulls, OUTSIDE_UNDEFINED } from './nulls.ts';
import { operandOf } from './spans.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

const PROTO = '__proto__';

/** `instr` is what assigns under the key. */
export function blameForKey(w: World, key: Node, instr: Instr | undefined): Nulls {
  if (instr?.op !== 'store') return blameForValues(w, key.values);
  const variable = at(instr.args, 2);
  const { fn } = instr.block;
  if (!PROTO.startsWith(edgeOf(fn, variable, 0)) || !PROTO.endsWith(edgeOf(fn, variable, 1))) return 0;
  // A list of that one string passes the test, and converts to the key all the same.
  const passing = isRuledOut(instr, variable) ? key.values.filter(({ kinds }) => kinds & REFERENCE) : key.values;
  const blame = blameForValues(w, passing);
  const lister = blame === 0 ? undefined : listerOf(operandOf(instr, 2));
  return lister ? blameForListing(w, w.variable(lister.fn, lister.variable)) : blame;
}

/** For a key that one of the objects has, or inherits, as an enumerable property. */
export function blameForListing(w: World, objects: Node): Nulls {
  const { heap } = w;
  const holders = new Set(objects.values);
  let blame = 0;
  for (const holder of holders) {
    if (holder.sort === 'foreign') blame |= blameForValues(w, holder.alone);
    // Such as `process.env`.
    if (holder.sort === 'builtin' && objects.has(holder)) blame |= OUTSIDE_UNDEFINED;
    if (holder.sort !== 'object') continue;
    const fields = heap.fieldsOf(holder);
    if (fields.get(PROTO)?.kinds) blame |= MISSING;
    if (fields.get(ANY_KEY)?.kinds) blame |= blameForUnknownKeys(w, holder);
    for (const { values } of [heap.prototypesOf(holder), ...heap.copiesOf(holder).map(({ source }) => source)])
      for (const value of values) holders.add(value);
  }
  return blame;
}

function blameForUnknownKeys(w: World, object: Value): Nulls {
  const births = (w.computedBirths.get(object) ?? []).map((birth) => w.operand(birth, 2));
  const hasSetter = (holder: Value): boolean =>
    holder.sort === 'builtin' || (holder.sort === 'object' && w.heap.prototypesOf(holder).nulls === 0);
  const isOnlyAssigned = births.length === 0 && !object.definesUnknownKeys && !object.isExposed;
  // An assignment makes no own `__proto__` until another has taken the setter away.
  if (isOnlyAssigned && w.escapes.ancestorsOf(object).every(hasSetter))
    return w.disinheriting.blameOn(object) | (object.isOverwritten ? OUTSIDE_UNDEFINED : 0);
  const keys = [...births, ...(object.unknownKeys ?? [])];
  if (keys.length === 0) return object.isOverwritten ? OUTSIDE_UNDEFINED : MISSING;
  return keys.reduce((blame, { values }) => blame | blameForValues(w, values), 0);
}

function blameForValues({ values }: World, keys: readonly Value[]): Nulls {
  let blame = 0;
  for (const key of keys) {
    if (key === values.outside || key === values.foreignString) blame |= OUTSIDE_UNDEFINED;
    else if (key.text === undefined ? key.kinds & (STRING | REFERENCE) : key.text === PROTO) blame |= MISSING;
  }
  return blame;
}

/** The text that a string is sure to begin with, for side 0, or to end with. */
function edgeOf(fn: Fn, variable: Var, side: 0 | 1): string {
  let def = defOf(fn, variable);
  while (def?.op === 'operate' && def.args.length === 2 && (def.operator === '+' || def.operator === 'join'))
    def = defOf(fn, at(def.args, side));
  return def?.op === 'const' && typeof def.value === 'string' ? def.value : '';
}

/** Whether the store stands below a comparison that has found its key to differ. */
function isRuledOut(store: Instr, key: Var): boolean {
  const { fn } = store.block;
  const isKey = (arg: Var): boolean => baseOf(fn, arg) === baseOf(fn, key);
  const isProto = (arg: Var): boolean => {
    const def = defOf(fn, arg);
    return def?.op === 'const' && def.value === PROTO;
  };
  return testsAbove(store).some(
    ({ test, holds }) =>
      !holds &&
      test.op === 'operate' &&
      /^===?$/.test(test.operator) &&
      test.args.some(isKey) &&
      test.args.some(isProto),
  );
}
