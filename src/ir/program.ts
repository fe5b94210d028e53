import { at, NONE } from './collections.ts';
import type { Instr, InstrOf, Phi, Terminator, Var } from './instructions.ts';
import type { Constant, Kinds } from './kinds.ts';
import { THROW } from './layout.ts';

export interface Module {
  readonly path: string;
  readonly text: string;
  readonly format: 'module' | 'commonjs';
  /** Whether it is TypeScript. */
  readonly typed: boolean;
  /** The top level comes first. */
  readonly functions: Fn[];
  readonly sites: Site[];
  /** By their `pos`. */
  readonly marks: Map<number, Mark>;
  readonly cells: Cell[];
  readonly exports: Map<string, Export>;
  /** The specifiers of `export * from`. */
  readonly starExports: string[];
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Syntax that makes no difference to the instructions, but does to a rule. */
export type Mark = Span & { readonly pos: number } & (
    | /** A `catch` clause with nothing in it. Its `try` block has one handler for each copy of a `finally` around it. */
      { readonly kind: 'empty-catch'; readonly tried: Span; readonly handlers: Block[] }
    /** `&` or `|`, whose instruction has the same `pos`. */
    | { readonly kind: 'bitwise'; readonly right: Span }
    | { readonly kind: 'void' }
    /** A `@respondsTo` tag in the JSDoc of a function, with what follows it on its line. */
    | { readonly kind: 'responds-to'; readonly fn: Fn; readonly words: readonly string[] }
    /** A comment that is addressed to us. `covers` is an offset in the line that it is about. */
    | { readonly kind: 'directive'; readonly words: string; readonly covers: number }
  );

/** `name` is `*` for a whole namespace. */
export type Export = { cell: Cell } | { specifier: string; name: string };

/** `this` is variable 0, and the parameters follow. */
export const THIS: Var = 0;
export const parameterVar = (index: number): Var => index + 1;

export interface Fn {
  /** Its index in the whole program, given by linking. */
  id: number;
  readonly module: Module;
  readonly parent: Fn | undefined;
  readonly kind: 'module' | 'function' | 'arrow' | 'method' | 'constructor';
  readonly name: string;
  readonly pos: number;
  readonly end: number;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  readonly isStrict: boolean;
  readonly params: readonly Param[];
  readonly usesThis: boolean;
  /** Its name or its modifier asks outside code not to call it. That has no bearing on proofs. */
  isInternal: boolean;
  /** It is the constructor of a class with `extends`. */
  isDerived: boolean;
  /** In reverse post-order, the entry first. */
  blocks: readonly Block[];
  /** Those of its blocks, in order. */
  instrs: readonly Instr[];
  /** By variable: what defines it; nothing for `this` and the parameters. Narrowed variables come after these. */
  defs: (Instr | Phi | undefined)[];
  narrowed: readonly Narrowed[];
  /** The instructions that make closures of it: several where a `finally` block was copied, none in dead code. */
  creations: readonly InstrOf<'closure'>[];
}

export interface Param {
  readonly name: string;
  readonly pos: number;
  /** What JSDoc or a type annotation says. `anything` is `any`, `unknown` or `*`. */
  readonly declared: 'optional' | 'anything' | undefined;
  /** The kinds that its declared type allows. */
  readonly kinds: Kinds;
  /** Its declared type, where that is a union of literals. */
  readonly literals: readonly Constant[] | undefined;
}

/** A variable as seen below a test or a dereference. It has the value of `base`, known to be of one of `kinds`. */
export interface Narrowed {
  readonly base: Var;
  /** What it narrows further: `base`, or another narrowed variable. */
  readonly from: Var;
  readonly kinds: Kinds;
  /** Set below an `instanceof`; `of` is the class. */
  readonly classTest?: { readonly of: Var; readonly holds: boolean };
  readonly by: 'test' | 'dereference';
  readonly pos: number;
}

export interface Block {
  /** Its index in `Fn.blocks`. */
  id: number;
  /** Its index in the whole program, given by linking. */
  serial: number;
  readonly fn: Fn;
  phis: readonly Phi[];
  instrs: readonly Instr[];
  end: Terminator;
  preds: readonly Block[];
  /** The blocks that it immediately dominates, and its own immediate dominator. */
  children: readonly Block[];
  dominator: Block | undefined;
  /** The interval of its subtree in a walk of the dominator tree. */
  first: number;
  last: number;
  inLoop: boolean;
  /** It begins a `catch` clause. */
  catches: boolean;
}

/** A variable that lives outside its function's frame, mostly because a closure or another module sees it. */
export interface Cell {
  /** Its index in the whole program, given by linking. */
  id: number;
  readonly name: string;
  readonly pos: number;
  readonly owner: Fn;
  /** Reading it before its first write throws, instead of giving undefined. */
  readonly temporal: boolean;
  /** By a module or a namespace. */
  readonly isExported: boolean;
  writes: readonly InstrOf<'write'>[];
}

/** A dereference in the source; or, with the access `other`, an expression that lowering was asked to probe. */
export interface Site {
  readonly module: Module;
  readonly access: 'member' | 'call' | 'destructure' | 'iterate' | 'other';
  readonly isWrite: boolean;
  readonly pos: number;
  /** The span of the expression whose value is in question. */
  readonly start: number;
  readonly end: number;
  readonly property: string | undefined;
  /** None in dead code; several in a `finally` block. */
  instrs: readonly Instr[];
}

export function newBlock(fn: Fn): Block {
  return {
    id: -1,
    serial: -1,
    fn,
    phis: NONE,
    instrs: NONE,
    end: THROW,
    preds: NONE,
    children: NONE,
    dominator: undefined,
    first: 0,
    last: 0,
    inLoop: false,
    catches: false,
  };
}

export function narrowingOf(fn: Fn, variable: Var): Narrowed | undefined {
  return variable < fn.defs.length ? undefined : fn.narrowed[variable - fn.defs.length];
}

export const baseOf = (fn: Fn, variable: Var): Var => narrowingOf(fn, variable)?.base ?? variable;

export const defOf = (fn: Fn, variable: Var): Instr | Phi | undefined => fn.defs[baseOf(fn, variable)];

export const instrsOf = (fn: Fn): readonly Instr[] => fn.instrs;

export const exitsOf = (fn: Fn): Block[] => fn.blocks.filter((block) => block.end.op === 'return');

export function isWithin(fn: Fn, outer: Fn): boolean {
  let current: Fn | undefined = fn;
  while (current && current !== outer) current = current.parent;
  return current === outer;
}

/** The innermost that has the offset. */
export function functionAt({ functions }: Module, pos: number): Fn {
  const around = functions.filter((fn) => fn.pos <= pos && pos < fn.end);
  return around.reduce((inner, fn) => (fn.end - fn.pos <= inner.end - inner.pos ? fn : inner), at(functions, 0));
}
