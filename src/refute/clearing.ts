/**
 * Code that may change the root's property or cell can make it null only by putting a null there. If it does not, the
 * root was null above that code too, and the search goes on. That proves a field which is set once, when first needed.
 */
import { DYNAMIC_NULLS, type Nulls, nullsWithin, UNKNOWN_NULLS } from '../facts/nulls.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Context } from './context.ts';
import { causeOf, type Disjunct, rootOf } from './formula.ts';
import { changes } from './havoc.ts';
import { keysOf, type Term } from './terms.ts';

/** `forgotten` is the disjunct without all that the instruction may change. */
export function keepingRoot(cx: Context, { root, trail }: Disjunct, instr: Instr, forgotten: Disjunct): Disjunct[] {
  const { cause } = forgotten;
  // The effects know nothing of what a literal or a class body defines.
  if (instr.op === 'store' && instr.mode !== 'assign') return [forgotten];
  if (!root || !cause || cx.mode === 'hunt' || root.term.parts.slice(1).some((part) => changes(cx, instr, part)))
    return [forgotten];
  const written = nullsWritten(cx, instr, root.term) & nullsWithin(root.kinds);
  // What is beyond analysis may change in ways that no write shows.
  const blamed = (written & root.nulls || written) | (root.nulls & (UNKNOWN_NULLS | DYNAMIC_NULLS));
  if (blamed === root.nulls) return [forgotten];
  const unchanged = forgotten.headed(root, undefined, trail);
  if (blamed === 0) return [unchanged];
  const lesser = causeOf(cause, cause.place, rootOf(cause.term, cause.kinds, blamed), cause.given, cause.during);
  return [forgotten.headed(forgotten.root, lesser, forgotten.trail), unchanged];
}

function nullsWritten({ facts: { effects } }: Context, instr: Instr, term: Term): Nulls {
  if (term.tag === 'cell') return effects.nullsWrittenToCell(instr, term.cell);
  if (term.tag !== 'path') return ~0;
  return keysOf(term).reduce((nulls, key) => nulls | effects.nullsWrittenTo(instr, term.base.extent, key), 0);
}
