/**
 * The binding graph and its classification, as plain data that can pass between threads.
 *
 * After "Combined Static and Dynamic Mutability Analysis" by Shay Artzi, Adam Kieżun, David Glasser and Michael D. Ernst.
 * A parameter is *mutable* if some call writes, while it runs, through a reference that it got from the parameter by loads
 * and copies. A *root* is a way for state to enter a call: a parameter, `this`, a captured variable, or all that is global.
 * Each root has two *parts*, which are the nodes of the graph: the object itself, and all that lies below it.
 * A *binding* leads from a part to the part of a callee's root that it becomes. It is *sure* if the under-estimate finds it.
 */

export type Mutability = 'mutable' | 'immutable' | 'unknown';

/** Parts are numbered within a function, and across the program, so that a root's two are neighbours. */
export type Part = number;

export const itself = (root: number): Part => 2 * root;
export const below = (root: number): Part => 2 * root + 1;
export const rootOf = (part: Part): number => part >> 1;
export const partsOf = (root: number): Part[] => [itself(root), below(root)];

export interface Spot {
  /** An index into the program's modules. */
  readonly module: number;
  readonly pos: number;
}

/** Why a part may be changed within a function's own body. */
export type Doubt = 'possible-write' | 'outside-code' | 'dynamic-code' | 'too-large';

export interface Binding extends Spot {
  readonly from: Part;
  readonly to: Part;
}

export interface BindingGraph {
  /** What the under-estimate finds written. */
  readonly writes: ReadonlyMap<Part, Spot>;
  readonly doubts: ReadonlyMap<Part, Spot & { readonly doubt: Doubt }>;
  readonly sure: readonly Binding[];
  readonly possible: readonly Binding[];
}
