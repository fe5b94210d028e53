import type * as ast from 'oxc-parser';
import { TooLarge } from '../ir/limits.ts';
import type { Cell } from '../ir/program.ts';
import { figure, MOST_SCOPES } from './limits.ts';

/** Names that no program can spell, for what classes and methods close over. */
export const HOME = '%home';
export const PARENT = '%parent';
export const DEFAULT_EXPORT = '%default';
export const fieldKeyName = (field: ast.Node): string => `%key${field.start}`;

export interface Binding {
  readonly name: string;
  /** `var` starts as undefined; `given` is set before any code runs; `let` and `const` have a dead zone. */
  readonly kind: 'var' | 'given' | 'let' | 'const' | 'import';
  readonly scope: Scope;
  readonly pos: number;
  /** Where its dead zone ends. */
  readyAt: number;
  isUsed: boolean;
  needsCell: boolean;
  /** Something that the analysis cannot follow may assign to it: `eval`, `with` or `arguments`. */
  isDynamic: boolean;
  /** A component's compiler turns it into a getter, so it may change whenever anything else does. */
  live: Live | undefined;
  isExported: boolean;
  imported: Imported | undefined;
  /** Set where it is initialised by `createRequire(…)`. */
  isRequire: boolean;
  /** Where lowering keeps it. */
  storage: Cell | number | undefined;
}

/** Who gives a live variable its value. */
export type Live = 'prop' | 'outside';

export interface Imported {
  readonly specifier: string;
  readonly name: string;
}

/** In deep nests, one scope in so many remembers look-ups, so that not each goes all the way out. */
const REMEMBER_EVERY = 64;

/** Most blocks declare nothing. */
const NO_BINDINGS = new Map<string, Binding>();

export class Scope {
  private declared = NO_BINDINGS;
  privateNames: Set<string> | undefined;
  /** Whether `var` declarations stop here. */
  holdsVars = false;
  /** Names that are not declared below this scope may be properties of a `with` object, or declared by `eval`. */
  private isOpen = false;
  /** Shared by the scopes of a file. Few files have an open one. */
  private readonly file: { hasOpenScope: boolean; isComplete: boolean };
  /** What names mean in the scopes around this one, as far as they have been looked up. */
  private outer: Map<string, Binding | undefined> | undefined;
  isStrict: boolean;
  private readonly depth: number;

  /** `owner` is the syntax of the function whose frame holds the scope's variables. */
  constructor(
    readonly parent: Scope | undefined,
    readonly owner: ast.Node,
  ) {
    this.isStrict = parent?.isStrict ?? false;
    this.depth = parent ? parent.depth + 1 : 0;
    if (this.depth > MOST_SCOPES)
      throw new TooLarge(`the code is nested too deeply (more than ${figure(MOST_SCOPES)} scopes)`, owner.start);
    this.file = parent?.file ?? { hasOpenScope: false, isComplete: false };
  }

  get bindings(): ReadonlyMap<string, Binding> {
    return this.declared;
  }

  declare(name: string, kind: Binding['kind'], pos: number): Binding {
    return this.declared.get(name) ?? this.add(newBinding(this, name, kind, pos));
  }

  add(binding: Binding): Binding {
    if (this.declared === NO_BINDINGS) this.declared = new Map();
    this.declared.set(binding.name, binding);
    return binding;
  }

  lookup(name: string): Binding | undefined {
    const own = this.declared === NO_BINDINGS ? undefined : this.declared.get(name);
    if (own || !this.parent) return own;
    return this.file.isComplete && this.depth % REMEMBER_EVERY === 0 ? this.recall(name) : this.parent.lookup(name);
  }

  private recall(name: string): Binding | undefined {
    this.outer ??= new Map();
    if (!this.outer.has(name)) this.outer.set(name, this.parent?.lookup(name));
    return this.outer.get(name);
  }

  /** No scope of the file gets another declaration. */
  markComplete(): void {
    this.file.isComplete = true;
  }

  markOpen(): this {
    this.isOpen = this.file.hasOpenScope = true;
    return this;
  }

  /** Whether a `with` or an `eval` stands between this scope and the declaration of a name. */
  isUncertain(name: string): boolean {
    if (!this.file.hasOpenScope || this.declared.has(name) || name === 'this' || name.startsWith('%')) return false;
    return this.isOpen || (this.parent?.isUncertain(name) ?? false);
  }

  varScope(): Scope {
    return this.holdsVars || !this.parent ? this : this.parent.varScope();
  }

  /** The class that declares a private name. */
  privateScope(name: string): Scope {
    return this.privateNames?.has(name) || !this.parent ? this : this.parent.privateScope(name);
  }
}

function newBinding(scope: Scope, name: string, kind: Binding['kind'], pos: number): Binding {
  return {
    name,
    kind,
    scope,
    pos,
    readyAt: 0,
    isUsed: false,
    needsCell: false,
    isDynamic: false,
    live: undefined,
    isExported: false,
    imported: undefined,
    isRequire: false,
    storage: undefined,
  };
}

export interface ClassScopes {
  /** Holds the class's own name, its parent and its computed keys. */
  readonly outer: Scope;
  /** Around the instance methods, and around the static ones. Each holds its `HOME`. */
  readonly instance: Scope;
  readonly statics: Scope;
  /** Field initialisers run in the constructor's frame, static ones in the frame around the class. */
  readonly fields: Scope;
  readonly staticFields: Scope;
}

export interface Scopes {
  /** A function maps to the scope of its parameters; a class, to that of its implicit constructor. */
  readonly of: Map<ast.Node, Scope>;
  /** The scope of the statements of a function or a module. */
  readonly bodies: Map<ast.Node, Scope>;
  readonly classes: Map<ast.Class, ClassScopes>;
  /** The `var` that sloppy code also assigns a function declared in a block to. */
  readonly hoisted: Map<ast.Node, Binding>;
  /** The JSDoc comment of each function that has one. */
  readonly docs: Map<ast.Node, string>;
  /** By function, the live variables that it uses. */
  readonly live: Map<ast.Node, Set<Binding>>;
  /** Whether the file has an `import * as`. */
  hasNamespaces: boolean;
}
