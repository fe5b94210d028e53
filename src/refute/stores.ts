/** The transfer functions of allocation and of stores: strong updates, by hypotheses on aliasing (section 2.1.2). */
import { ANY_KEY } from '../facts/value.ts';
import { at } from '../ir/collections.ts';
import { INDEX, type InstrOf, isIndexKey } from '../ir/instructions.ts';
import { keepingRoot } from './clearing.ts';
import type { Context } from './context.ts';
import {
  type Disjunct,
  doubted,
  inexact,
  LOST,
  lost,
  mentions,
  noted,
  type Place,
  placeOf,
  resolved,
  UNDECIDED,
} from './formula.ts';
import type { Claim } from './predicates.ts';
import { forgetChanged, havoc, isPlain, unsettles } from './havoc.ts';
import { assign, dropWhere, forget, some, substitute } from './rewrite.ts';
import { assume } from './simplify.ts';
import { keysOf, type Path, type Term } from './terms.ts';

const MOST_CASES = 6;

type Store = InstrOf<'store'>;

/** Above an allocation, the object is no other object, and has no properties of its own. */
export function passAllocation(
  cx: Context,
  d: Disjunct,
  made: Term,
  place: Place,
  isBlank: boolean,
): Disjunct | undefined {
  let next: Disjunct | undefined = d;
  for (const path of d.parts) {
    if (!next || path.tag !== 'path' || path.base !== made || !mentions(next, path)) continue;
    const isAbsent =
      isBlank && typeof path.key === 'string' && cx.facts.inheritedBy(made.extent, path.key) === 'nothing';
    next = isAbsent ? unset(cx, next, path, place) : forget(next, path, { place, limit: 'object-state' });
  }
  if (!next) return undefined;
  const isIdentity = (claim: Claim): boolean =>
    claim.tag === 'relation' &&
    (claim.relation === 'same' || claim.relation === '===') &&
    (claim.term === made || claim.other === made);
  const isEqual = (claim: Claim): boolean => claim.tag === 'relation' && claim.term === claim.other;
  if (next.predicates.some((claim) => isIdentity(claim) && claim.tag === 'relation' && claim.holds !== isEqual(claim)))
    return undefined;
  const decided = dropWhere(next, (claim) => isIdentity(claim) || (claim.tag === 'is' && claim.term === made), '');
  return forget(decided, made, { place, limit: 'object-state' });
}

function unset(cx: Context, d: Disjunct, path: Path, place: Place): Disjunct | undefined {
  const next = substitute(cx, d, path, cx.terms.constant(undefined), place);
  if (!next || d.root?.term !== path || typeof path.key !== 'string') return next;
  const how =
    isIndexKey(path.key) || cx.facts.areDictionaries(path.base.extent)
      ? ({ limit: 'collection' } as const)
      : ({ source: { kind: 'unassigned-field', key: path.key, object: path.base } } as const);
  return resolved(next, place, how, d.root.nulls);
}

export function passStore(cx: Context, d: Disjunct, store: Store): Disjunct[] {
  if (!isPlain(cx, store)) return keepingRoot(cx, d, store, havoc(cx, forgetAliases(cx, d, store), store, 'accessor'));
  let disjuncts = [dropWhere(d, (claim) => unsettles(cx, store, claim))];
  for (const path of d.parts) {
    if (path.tag !== 'path' || !mayHit(cx, store, path)) continue;
    // Each path that may be hit can double the disjuncts.
    const pass = (next: Disjunct): Disjunct[] =>
      disjuncts.length < MOST_CASES
        ? update(cx, next, store, path)
        : [forget(next, path, { place: placeOf(store), limit: 'budget' })];
    disjuncts = disjuncts.flatMap((next) => (mentions(next, path) ? pass(next) : [next]));
  }
  return disjuncts;
}

function forgetAliases(cx: Context, d: Disjunct, store: Store): Disjunct {
  const loss = { place: placeOf(store), limit: 'accessor' } as const;
  return d.parts.reduce(
    (next, path) => (path.tag === 'path' && mayHit(cx, store, path) ? forget(next, path, loss) : next),
    d,
  );
}

function mayHit({ facts }: Context, store: Store, path: Path): boolean {
  const objects = path.base.extent;
  if (store.mode === 'assign' || store.mode === 'field' || store.mode === 'reset') {
    return keysOf(path).some((key) => facts.effects.writesItself(store, objects, key));
  }
  const { key } = store;
  const isList = (name: string): boolean => name === 'length' || isIndexKey(name);
  const mayMatch = (name: string): boolean =>
    key === undefined ||
    name === key ||
    name === ANY_KEY ||
    (isIndexKey(key) && isList(name) && (key === INDEX || !/^\d/.test(name)));
  return keysOf(path).some(mayMatch) && objects.overlaps(facts.ofOperand(store, 0));
}

/** The store's key as a path has it. */
export function keyTermOf(cx: Context, instr: InstrOf<'load' | 'store'>): string | Term {
  return cx.facts.keyOf(instr) ?? cx.terms.variable(instr.block.fn, at(instr.args, instr.args.length - 1));
}

function update(cx: Context, d: Disjunct, store: Store, path: Path): Disjunct[] {
  const { fn } = store.block;
  const place = placeOf(store);
  const key = keyTermOf(cx, store);
  const object = cx.terms.variable(fn, at(store.args, 0));
  if (!isComparable(cx, store, key, path))
    return keepingRoot(cx, d, store, forgetChanged(cx, d, store, path, 'collection'));
  const sameObject: Claim = { tag: 'relation', relation: 'same', term: object, other: path.base, holds: true };
  const asTerm = (name: string | Term): Term => (typeof name === 'string' ? cx.terms.constant(name) : name);
  const sameKey: Claim = { tag: 'relation', relation: 'same', term: asTerm(key), other: asTerm(path.key), holds: true };

  const marked = d.root?.term === path ? noted(d, { kind: 'stored', instr: store }) : d;
  const stored = assign(cx, marked, path, fn, at(store.args, 1), place);
  const hit =
    stored &&
    assume(key === path.key ? stored : d.root?.term === path ? lost(stored) : inexact(stored), cx.mode, sameObject);
  if (key === INDEX || !cx.facts.takesEffect(store))
    return [...some(hit), store.mode === 'reset' ? d : doubted(d, d.root?.term === path ? LOST : UNDECIDED)];
  const misses = key === path.key ? [sameObject] : [sameObject, sameKey];
  return [...some(hit), ...misses.flatMap((claim) => some(assume(d, cx.mode, { ...claim, holds: false })))];
}

/** Whether the store can change the path only by storing into that very property. */
function isComparable({ facts, mode }: Context, store: Store, key: string | Term, path: Path): boolean {
  if (store.mode === 'getter' || store.mode === 'setter') return false;
  const [stored, read] = [typeof key === 'string' ? [key] : key.extent.keys, keysOf(path)];
  const targets = facts.ofOperand(store, 0);
  if (read.some((name) => facts.effects.mayInheritFrom(path.base.extent, name, targets))) return false;
  // No witness rests on a key that happens to be `__proto__`.
  const mayDisinherit = (name: string): boolean => facts.effects.mayDisinherit(store, path.base.extent, name);
  if (mode !== 'hunt' && key !== path.key && read.some(mayDisinherit)) return false;
  const isSpecial = (name: string): boolean => name === 'length' || name === '__proto__';
  if (stored.some(isSpecial) || read.some(isSpecial)) return false;
  return typeof key !== 'string' || typeof path.key !== 'string' || key === path.key || key === INDEX;
}

/** A spread may give the new object any property that it does not spell out later. */
export function passSpread(cx: Context, d: Disjunct, spread: InstrOf<'spread'>): Disjunct {
  const target = cx.facts.ofOperand(spread, 0);
  const loss = { place: placeOf(spread), limit: 'collection' } as const;
  const isCopied = (path: Term): boolean =>
    path.tag === 'path' && path.base.extent.values.some((value) => target.has(value));
  return d.parts.reduce(
    (next, path) => (isCopied(path) ? forget(next, path, loss) : next),
    havoc(cx, d, spread, 'accessor'),
  );
}
