/** An element of an array or a string is absent only if its index is out of range, which the search may be able to refute. */
import type { Extent } from '../facts/extent.ts';
import { MISSING, nullsWithin, OUTSIDE_UNDEFINED } from '../facts/nulls.ts';
import { distanceFromEnd } from '../facts/ranges.ts';
import { methodOf } from '../facts/visits.ts';
import { at } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf, type Var } from '../ir/instructions.ts';
import { NUMBER } from '../ir/kinds.ts';
import { defOf, type Fn } from '../ir/program.ts';
import { isList, stepOf } from './bounds.ts';
import type { Context } from './context.ts';
import { type Disjunct, placeOf, resolved, rootOf } from './formula.ts';
import type { Bound, Claim } from './predicates.ts';
import { wasFoundIn, wasPushedTo } from './filled.ts';
import { forget, some } from './rewrite.ts';
import { assume } from './simplify.ts';
import type { Term } from './terms.ts';

/** The two ways in which a root that is an element can be undefined. */
export interface Cases {
  /** What was stored there is; the root goes on, without the blame for absence. */
  readonly stored: Disjunct | undefined;
  /** The index is out of range. These hold above the instruction. */
  readonly absent: (above: (d: Disjunct) => Disjunct[]) => Disjunct[];
}

/** Whether all that may lack an element here is a list. Foreign values bring nulls of their own. */
const areLists = ({ values }: Extent): boolean =>
  values.every(
    (value) => isList(value) || value.sort === 'foreign' || (value.owner === undefined && value.sort === 'builtin'),
  );

export function splitIndexing(cx: Context, d: Disjunct, load: InstrOf<'load'>, result: Term): Cases | undefined {
  const { fn } = load.block;
  const lists = cx.facts.ofOperand(load, 0);
  if (d.root?.term !== result || (d.root.nulls & MISSING) === 0 || !areLists(lists)) return undefined;
  const key = load.key ?? at(load.args, 1);
  const whole =
    typeof key === 'string' ? (/^(?:0|[1-9]\d{0,8})$/.test(key) ? 'always' : undefined) : wholeness(cx, fn, key);
  if (!whole) return undefined;
  const index = typeof key === 'string' ? cx.terms.constant(Number(key)) : cx.terms.variable(fn, key);
  const trusted = whole === 'always' ? 0 : OUTSIDE_UNDEFINED;
  const stored = cx.facts.storedNulls(lists, typeof key === 'string' ? key : INDEX) | trusted;
  const [list, minusOne] = [at(load.args, 0), cx.terms.constant(-1)];
  if (typeof key !== 'string' && wasFoundIn(cx.facts, load, key)) {
    const notFound: Claim = { tag: 'relation', relation: '===', term: index, other: minusOne, holds: true };
    return split(cx, d, load, list, stored, undefined, [notFound]);
  }
  const below: Bound = { tag: 'bound', term: index, other: minusOne, offset: 0, isStrict: false };
  const isCount = typeof key !== 'string' && cx.facts.ofVariable(fn, key).isCount;
  return split(cx, d, load, list, stored, index, isCount ? [] : [below]);
}

/** `pop` and `shift` find nothing only in an empty array, and `at` only in one that is too short. */
export function splitTaking(cx: Context, d: Disjunct, call: InstrOf<'call'>, result: Term): Cases | undefined {
  const { graph } = cx.facts;
  if (d.root?.term !== result || (d.root.nulls & MISSING) === 0 || graph.edgesFrom(call).length > 0) return undefined;
  const lists = cx.facts.ofOperand(call, 1);
  const method = methodOf(call) ?? '';
  const isThat = graph.builtinsAt(call).every(({ callee, operands }) => operands && callee.name.endsWith(method));
  const distance = isThat ? distanceFromEnd(method, call) : undefined;
  if (distance === undefined || !areLists(lists) || (graph.isRoundabout.has(call) && !lists.isForeign))
    return undefined;
  const stored = cx.facts.storedNulls(lists, INDEX) | (result.extent.nulls & ~MISSING);
  return split(cx, d, call, at(call.args, 1), stored, cx.terms.constant(distance), []);
}

/** `index` is undefined where it cannot be beyond the end. */
function split(
  cx: Context,
  d: Disjunct,
  instr: Instr,
  list: Var,
  stored: number,
  index: Term | undefined,
  others: Claim[],
): Cases | undefined {
  const { root } = d;
  const length = cx.terms.path(cx.terms.variable(instr.block.fn, list), 'length');
  if (!root || !length || stored & MISSING) return undefined;
  const place = placeOf(instr);
  const nulls = stored & nullsWithin(root.kinds);
  const isNumber: Claim = { tag: 'is', term: length, kinds: NUMBER };
  const known: Claim[] = wasPushedTo(cx.facts, instr, list)
    ? [isNumber, { tag: 'relation', relation: '<=', term: cx.terms.constant(1), other: length, holds: true }]
    : [];
  const beyond: Claim[][] = index
    ? [[{ tag: 'bound', term: length, other: index, offset: 0, isStrict: false, isCount: true }, isNumber]]
    : [];
  const gone = forget(resolved(d, place, { limit: 'collection' }, MISSING), root.term, { place, limit: 'collection' });
  const outOfRange = (next: Disjunct): Disjunct[] =>
    [...beyond, ...others.map((claim) => [claim])].flatMap((claims) =>
      some(assume(next, cx.mode, ...claims, ...known)),
    );
  return {
    stored: nulls === 0 ? undefined : d.saying(rootOf(root.term, root.kinds, nulls)),
    absent: (above) => above(gone).flatMap(outOfRange),
  };
}

/** Whether a variable is a whole number: always, or provided that outside data has ordinary lengths. */
function wholeness(cx: Context, fn: Fn, start: Var): 'always' | 'trusted' | undefined {
  const pending = new Set([start]);
  let isTrusted = false;
  for (const variable of pending) {
    if (cx.facts.ofVariable(fn, variable).isWhole) continue;
    const def = defOf(fn, variable);
    const step = def?.op === 'operate' ? stepOf(def) : undefined;
    if (def?.op === 'load' && def.key === 'length' && areLists(cx.facts.ofOperand(def, 0))) {
      isTrusted ||= !cx.facts.ofOperand(def, 0).values.every(isList);
    } else if (def?.op === 'phi' || step) {
      for (const arg of step ? [step.operand] : (def?.args ?? [])) pending.add(arg);
    } else if (def?.op !== 'const' || !Number.isSafeInteger(def.value)) return undefined;
  }
  return isTrusted ? 'trusted' : 'always';
}
