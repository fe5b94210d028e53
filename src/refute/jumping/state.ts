/** The part of a disjunct that can outlast an event: what it says of one object's fields, or of one call's variables. */
import type { Extent } from '../../facts/extent.ts';
import { isIndexKey, type Var } from '../../ir/instructions.ts';
import type { Cell, Fn } from '../../ir/program.ts';
import type { Context } from '../context.ts';
import { type Disjunct, startingFrom } from '../formula.ts';
import { type Claim, type Predicate, renewed, termsOf } from '../predicates.ts';
import { substitute } from '../rewrite.ts';
import type { Term } from '../terms.ts';
import { isLiveness } from './liveness.ts';

/** A key of the subject, or a cell. */
export type Slot = string | Cell;

export interface State {
  /** The object, as the disjunct named it; absent where the slots are cells of `owner`. */
  readonly subject: Term | undefined;
  readonly owner: Fn | undefined;
  /** It mentions only slots and constants. */
  readonly d: Disjunct;
}

const UNTRACKED = new Set(['length', 'size', '__proto__']);
/** An invariant mostly ties the root to one other slot, and these many are tried. */
const MOST_PAIRS = 3;

export function slotOf(term: Term): Slot | undefined {
  if (term.tag === 'cell') return term.cell;
  const isNamed = term.tag === 'path' && typeof term.key === 'string';
  return isNamed && !isIndexKey(term.key) && !UNTRACKED.has(term.key) ? term.key : undefined;
}

const variablesOf = (claim: Claim): Term[] => termsOf(claim).filter(({ tag }) => tag !== 'constant');

export function slotTermsOf({ d: { root, predicates } }: State): Term[] {
  return [...new Set([...(root ? [root.term] : []), ...predicates.flatMap(variablesOf)])];
}

export const slotsOf = (state: State): Slot[] => slotTermsOf(state).flatMap((term) => slotOf(term) ?? []);

export const objectsOf = ({ subject }: State): Extent | undefined => subject?.extent;

/** `isTracked` says which slots besides the root's may take part. */
export function stateOf(cx: Context, d: Disjunct, isTracked: (term: Term) => boolean): State | undefined {
  const isUsable = (term: Term): boolean => slotOf(term) !== undefined && isTracked(term) && isOrdinary(cx, term);
  const main = d.root?.term ?? d.predicates.flatMap(variablesOf).find(isUsable);
  if (!main || slotOf(main) === undefined || !isOrdinary(cx, main)) return undefined;
  const subject = main.tag === 'path' ? main.base : undefined;
  const owner = main.tag === 'cell' ? main.cell.owner : undefined;
  const belongs = (term: Term): boolean =>
    term === main ||
    (isUsable(term) &&
      (term.tag === 'path' ? term.base === subject : term.tag === 'cell' && term.cell.owner === owner));
  const predicates = d.predicates.filter((claim) => isAboutValues(claim) && variablesOf(claim).every(belongs));
  if (!d.root && predicates.length === 0) return undefined;
  return {
    subject,
    owner,
    d: startingFrom(d.root, cx.mode, renewed(predicates, 0)).headed(d.root, d.cause, undefined),
  };
}

function isAboutValues(claim: Claim): boolean {
  if (claim.tag !== 'relation') return claim.tag === 'is' || isLiveness(claim);
  const isPrimitive = termsOf(claim).some(({ tag }) => tag === 'constant');
  return claim.relation === '===' || (isPrimitive && ['==', '<', '<='].includes(claim.relation));
}

/** A variable of a loop's body has an instance for each turn, which the others do not share. One of an import cycle has no known birth. */
function isOrdinary({ facts }: Context, term: Term): boolean {
  if (term.tag === 'path') return typeof term.key === 'string' && !term.base.extent.isVolatile(term.key);
  if (term.tag !== 'cell' || facts.mayBeReadUnloaded(term.cell)) return false;
  return !facts.isRenewed(term.cell) && !facts.order.isPatched(term.cell);
}

export const withPredicates = (state: State, predicates: readonly Predicate[]): State => ({
  subject: state.subject,
  owner: state.owner,
  d: state.d.given(predicates),
});

/** The state and weaker ones, the strongest first. Each further slot brings writes that have to be refuted too. */
export function weakenings(state: State): State[] {
  const { root, predicates } = state.d;
  const others = slotTermsOf(state).filter((term) => term !== root?.term);
  const keeping = (kept?: Term): State =>
    withPredicates(
      state,
      predicates.filter((claim) => variablesOf(claim).every((term) => term === kept || term === root?.term)),
    );
  const pairs = others.length > 1 ? others.slice(0, MOST_PAIRS).map(keeping) : [];
  return [state, ...pairs, ...(root && others.length > 0 ? [keeping()] : [])];
}

/** The state's disjunct in another function, where `object` is the subject. */
export function restated(
  cx: Context,
  { subject, d }: State,
  fn: Fn,
  object: Var | Term | undefined,
): Disjunct | undefined {
  if (!subject || object === undefined) return d;
  const term = typeof object === 'number' ? cx.terms.variable(fn, object) : object;
  return substitute(cx, d, subject, term, { module: fn.module, pos: fn.pos });
}
