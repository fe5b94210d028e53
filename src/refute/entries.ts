/** Where a disjunct goes from the entry of a function: to its callers, to where its closure was made, or to an end. */
import { OUTSIDE_NULLS, OWN_UNDEFINED } from '../facts/nulls.ts';
import type { Edge } from '../facts/graph.ts';
import { soleWrite, usesOf } from '../facts/structure.ts';
import { type Point, precedes } from '../ir/dominators.ts';
import { UNDEFINED } from '../ir/kinds.ts';
import { type Cell, type Fn, isWithin, THIS } from '../ir/program.ts';
import type { Context } from './context.ts';
import {
  type Disjunct,
  doubted,
  inexact,
  type Limit,
  LOST,
  mentions,
  noted,
  placeOf,
  resolved,
  rootOf,
  stepsOf,
  UNSURE_CALL,
} from './formula.ts';
import { termsOf } from './predicates.ts';
import { isDirect, leaveCallee, selectTarget, sharesCell } from './frames.ts';
import { isDeclaredHook, isInTurn } from './jumping/lifecycles.ts';
import { doubtsAtEntry } from './plausible.ts';
import { dropWhere, forget } from './rewrite.ts';
import { passAllocation } from './stores.ts';
import { keysOf, type Term } from './terms.ts';
import type { Start } from './walk.ts';

export interface Onward {
  /** Disjuncts that go no further. Each has a cause. */
  readonly ends: Disjunct[];
  readonly starts: Start[];
}

/** How many calls a hunt goes up from its source, to see whether they rule it out. */
const MOST_CALLERS = 3;

export function leaveFunction(cx: Context, below: Disjunct, fn: Fn): Onward {
  const { root } = below;
  if (!root && !needsCallers(cx, below)) return { ends: [ending(below, fn)], starts: [] };
  const d = root && cx.mode === 'hunt' ? noted(below, { kind: 'received', fn, term: root.term }) : below;
  const { graph } = cx.facts;
  const entry = graph.entries.get(fn);
  const edges = fn.kind === 'module' ? [] : graph.edgesInto(fn);
  const cell = fixedCellOf(cx, d);
  const isLexical =
    !entry && edges.length > 0 && edges.every((edge) => isDirect(edge) && cell && sharesCell(cx, edge, cell));
  if (cell && !(isLexical && !cx.facts.isSingle(cell))) return { ends: [], starts: toCreation(cx, d, fn, cell) };

  // A caller that cannot see the root's variable knows no more of it than a built-in does.
  const leaf = root && leafOf(root.term);
  const callers = edges.filter((edge) => isDirect(edge) && (leaf?.tag !== 'cell' || sharesCell(cx, edge, leaf.cell)));
  const isUncalled = edges.length === 0 && !entry?.isCalled && !entry?.isConstructed;
  const isCalledBack = isUncalled || callers.length < edges.length || entry?.isCalledIndirectly || entry?.isAccessor;
  const isHook = isDeclaredHook(cx, fn);
  const jumped = entry?.isCalled || isCalledBack || isHook ? cx.jumper?.from(cx, d, fn) : undefined;

  const called = jumped ?? (entry?.isCalled ? fromOutside(cx, d, fn) : []);
  const onward: Onward = { ends: [...called, ...(entry?.isConstructed ? fromNew(cx, d, fn) : [])], starts: [] };
  if (isCalledBack && !jumped) onward.ends.push(ending(d, fn, isParameter(d.root?.term) ? 'callback' : 'object-state'));
  for (const edge of callers) if (!(jumped && isHook && isInTurn(edge))) toCaller(cx, d, edge, onward);
  return onward;
}

function fromNew(cx: Context, d: Disjunct, fn: Fn): Disjunct[] {
  const made = passAllocation(cx, d, cx.terms.variable(fn, THIS), { module: fn.module, pos: fn.pos }, true);
  return made ? fromOutside(cx, made, fn) : [];
}

/** Whether callers may yet contradict a disjunct that has its cause. */
function needsCallers({ mode }: Context, { cause, predicates, trail }: Disjunct): boolean {
  if (mode === 'hunt') return stepsOf(trail).filter(({ kind }) => kind === 'entered').length < MOST_CALLERS;
  if (mode === 'narrow' || predicates.length === 0 || !cause) return false;
  return 'source' in cause || predicates.some(({ tag }) => tag === 'bound' || tag === 'finds');
}

const isParameter = (term: Term | undefined): boolean => term?.tag === 'variable';

function ending(d: Disjunct, fn: Fn, limit: Limit = 'object-state'): Disjunct {
  const end = resolved(d, { module: fn.module, pos: fn.pos }, { limit });
  return end.doubts === LOST ? end : doubted(end, doubtsAtEntry(end, fn));
}

function fromOutside(cx: Context, d: Disjunct, fn: Fn): Disjunct[] {
  const { root } = d;
  const leaf = root && leafOf(root.term);
  const index = leaf?.tag === 'variable' ? leaf.variable - 1 : -1;
  const param = fn.params[index];
  if (!root || !param) return [ending(d, fn, root?.term === leaf && isParameter(leaf) ? 'argument' : 'object-state')];
  const place = { module: fn.module, pos: param.pos };
  const trusted = resolved(
    d,
    place,
    { limit: root.term === leaf ? 'argument' : 'outside-data' },
    nullsFromOutside(cx, root.term, root.nulls),
  );
  if (root.term !== leaf || param.declared !== 'optional' || fn.isInternal || (root.kinds & UNDEFINED) === 0)
    return [ending(trusted, fn)];
  const omitted = d.saying(rootOf(root.term, UNDEFINED, root.nulls));
  const witness = resolved(omitted, place, { source: { kind: 'optional-argument', fn, index } }, OWN_UNDEFINED);
  return [ending(witness, fn), ending(trusted, fn)];
}

const leafOf = (term: Term): Term => (term.tag === 'path' ? leafOf(term.base) : term);

/** In an argument from outside, only the nulls that the project stores into foreign objects are its own. */
function nullsFromOutside({ facts }: Context, term: Term, nulls: number): number {
  const stored =
    term.tag === 'path' ? keysOf(term).reduce((all, key) => all | facts.outside.property(key).nulls, 0) : 0;
  return (nulls & stored) | OUTSIDE_NULLS;
}

export function toCaller(cx: Context, entry: Disjunct, edge: Edge, onward: Onward): void {
  if (!isDirect(edge)) return;
  const { instr } = edge;
  const visible = entry.parts.reduce((d, term) => {
    if (term.tag !== 'cell' || sharesCell(cx, edge, term.cell)) return d;
    return forget(d, term, {
      place: placeOf(instr),
      limit: 'callback',
      freeAs: term.extent.isForeign ? '' : undefined,
    });
  }, entry);
  const isCarried = visible.root && !isParameter(visible.root.term);
  const kind = isCarried ? 'called' : 'entered';
  const above = leaveCallee(cx, isCarried || !visible.root ? noted(visible, { kind, edge }) : visible, edge, new Map());
  const d = above && selectTarget(cx, above, edge);
  if (d) onward.starts.push({ block: instr.block, index: instr.index, d });
  else cx.onRefuted?.({ place: placeOf(instr), by: 'caller' });
}

/** The cell that the root hangs on, if neither it nor anything on the way from it can change. */
function fixedCellOf({ facts }: Context, { root }: Disjunct): Cell | undefined {
  const leaf = root && leafOf(root.term);
  return leaf?.tag === 'cell' && root && isConstant(facts, root.term) ? leaf.cell : undefined;
}

function isConstant(facts: Context['facts'], term: Term): boolean {
  return term.parts.every((part) => {
    if (part.tag === 'cell') return facts.isFixed(part.cell);
    if (part.tag !== 'path') return part.tag === 'constant';
    return keysOf(part).every((key) => facts.effects.isConstant(part.base.extent, key));
  });
}

/** A value that cannot change is, whenever a closure runs, what it was when the closure was first put to use. */
function toCreation(cx: Context, entry: Disjunct, fn: Fn, cell: Cell): Start[] {
  const write = soleWrite(cell);
  if (!write) return [];
  const isLost = (term: Term): boolean => !isConstant(cx.facts, term);
  const isFree = entry.predicates.every((claim) =>
    termsOf(claim).every((term) => !isLost(term) || (term.extent.isForeign && leafOf(term).tag !== 'cell')),
  );
  // Where the project calls the closure itself, it may do so only when the value is there.
  const isCalledHere = cx.facts.graph.edgesInto(fn).some(isDirect) && !cx.facts.graph.entries.get(fn)?.isCalled;
  const d = dropWhere(
    isCalledHere ? doubted(entry, UNSURE_CALL) : entry,
    (claim) =>
      termsOf(claim).some(isLost) ||
      claim.tag === 'finds' ||
      (claim.tag === 'relation' && claim.relation.startsWith('in')),
    isFree ? '' : undefined,
  );
  const afterWrite = (): Start => {
    const rest = dropWhere(d, (claim) =>
      termsOf(claim).some((term) => !mentions(d.given([]), leafOf(term)) && term.tag !== 'constant'),
    );
    return { block: write.block, index: write.index + 1, d: cell.owner.kind === 'module' ? rest : inexact(rest) };
  };
  const { parent } = fn;
  if (!parent || !isWithin(parent, cell.owner) || fn.creations.length === 0) return [afterWrite()];
  return firstUses(fn).map((point) =>
    parent === cell.owner && !precedes(write, point) ? afterWrite() : { block: point.block, index: point.index, d },
  );
}

/** A closure that is kept in a cell may be used by anyone who sees the cell. */
export function firstUses(fn: Fn): Point[] {
  return fn.creations.flatMap((creation) => {
    const uses = usesOf(creation.block.fn, creation.dst);
    const isLocal = uses.length > 0 && uses.length <= 4 && uses.every(({ instr }) => instr && instr.op !== 'write');
    return isLocal ? uses : [creation];
  });
}
