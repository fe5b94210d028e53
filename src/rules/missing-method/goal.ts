/**
 * The vocabulary of `missing-method`, after Coughlin and Chang, "Fissile Type Analysis: Modular Checking of Almost
 * Everywhere Invariants".
 *
 * An object *responds to* a name if the call in question would find a function under it. So does null, which is another
 * rule's matter. A *goal* is the claim that an object responds to a name at some point. It speaks of *terms*: one for the
 * object, and one for each part of the name. A goal holds if every choice of its object responds to every choice of its
 * name. Where that is too much to ask, the two belong together in pairs, and the goal is traded for goals about the places
 * that the pairs come from. Each such goal is a `respondsTo` refinement of the paper, inferred.
 */
import type { Edge } from '../../facts/graph.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { ANY, type Kinds } from '../../ir/kinds.ts';
import type { Block } from '../../ir/program.ts';
import type { Contract } from './contracts.ts';
import { keyOfTerm, type Term } from './terms.ts';

export interface Pair {
  readonly object: Term;
  /** Joined in this order. */
  readonly name: readonly Term[];
}

/** What tests have shown of the member. */
export interface Known {
  /** The kinds with which it can get as far as the call. */
  readonly passing: Kinds;
  /** At some earlier time it was there; it was a function; its key was one that the object lists. */
  readonly wasThere: boolean;
  readonly wasFunction: boolean;
  readonly isListed: boolean;
}

export const NOTHING_KNOWN: Known = { passing: ANY, wasThere: false, wasFunction: false, isListed: false };

/** A branch has found a variable to be of one of the kinds. */
export interface Outcome {
  readonly variable: Var;
  readonly kinds: Kinds;
  readonly pos: number;
}

/** How a pair gets from the point of a goal to that of its parent. */
export type Step =
  | { readonly kind: 'passed'; readonly edge: Edge }
  /** `sites` are the stores, or the calls of their setters, in the goal's own function. */
  | { readonly kind: 'stored'; readonly stores: readonly Instr[]; readonly sites: readonly Instr[]; readonly by: Basis }
  /** By a call's result, or from a field without its partner: the trail no longer shows what belongs together. */
  | { readonly kind: 'mixed' };

/**
 * `one-store` takes any value for the partner, and `section` follows several stores. So do the last two, but the one is cut
 * short by a throw, and the other rests on a guess about which holders are the same.
 */
export type Basis = 'birth' | 'one-store' | 'section' | 'exception' | 'aliasing';

export interface Goal extends Pair {
  /** At the end of a block, `toward` is where control goes. */
  readonly point: Point & { readonly toward?: Block };
  readonly known: Known;
  /** Of the branches in its function that run at most once. */
  readonly given: readonly Outcome[];
  /** Nothing between its point and the call can change the member. */
  readonly isFresh: boolean;
  /** The pair goes on to a function whose tag asks for it. */
  readonly contract: Contract | undefined;
  readonly parent: Goal | undefined;
  readonly step: Step | undefined;
}

export const termsOf = ({ object, name }: Pair): Term[] => [object, ...name];

export function mapTerms({ object, name }: Pair, change: (term: Term) => Term): Pair {
  return { object: change(object), name: name.map(change) };
}

/** A goal at the same point, unless `changes` say otherwise. */
export const derived = (parent: Goal, pair: Pair, changes: Partial<Goal> = {}): Goal => ({
  ...parent,
  object: pair.object,
  name: pair.name,
  parent,
  step: undefined,
  ...changes,
});

/** The goal first, and that of the call last: the order of execution. */
export function trailOf(goal: Goal): Goal[] {
  const trail: Goal[] = [];
  for (let next: Goal | undefined = goal; next; next = next.parent) trail.push(next);
  return trail;
}

export const restsOn = (goal: Goal, ...bases: Basis[]): boolean =>
  trailOf(goal).some(({ step }) => step?.kind === 'stored' && bases.includes(step.by));

/** Equal for goals that claim the same. */
export function keyOfGoal(goal: Goal): string {
  const { point, known, given, isFresh, contract } = goal;
  const outcomes = given.map(({ variable, kinds }) => `${variable}:${kinds}`);
  const flags = [point.block.serial, point.index, ...Object.values(known), isFresh, contract?.mark.pos];
  return [...flags, ...outcomes, ...termsOf(goal).map(keyOfTerm)].join(' ');
}
