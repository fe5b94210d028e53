import type * as ast from 'oxc-parser';
import type { Cell } from '../ir/program.ts';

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
  isExported?: boolean;
  imported?: { specifier: string; name: string };
  /** Set where it is initialised by `createRequire(…)`. */
  isRequire?: boolean;
  /** Where lowering keeps it. */
  storage?: Cell | number;
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  readonly privateNames = new Set<string>();
  /** Whether `var` declarations stop here. */
  holdsVars = false;
  /** Names that are not declared below this scope may be properties of a `with` object, or declared by `eval`. */
  isOpen = false;
  isStrict: boolean;

  /** `owner` is the syntax of the function whose frame holds the scope's variables. */
  constructor(
    readonly parent: Scope | undefined,
    readonly owner: ast.Node,
  ) {
    this.isStrict = parent?.isStrict ?? false;
  }

  declare(name: string, kind: Binding['kind'], pos: number): Binding {
    const known = this.bindings.get(name);
    if (known) return known;
    const binding = { name, kind, scope: this, pos, readyAt: 0, isUsed: false, needsCell: false, isDynamic: false };
    this.bindings.set(name, binding);
    return binding;
  }

  lookup(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.lookup(name);
  }

  /** Whether a `with` or an `eval` stands between this scope and the declaration of a name. */
  isUncertain(name: string): boolean {
    if (this.bindings.has(name) || name === 'this' || name.startsWith('%')) return false;
    return this.isOpen || (this.parent?.isUncertain(name) ?? false);
  }

  varScope(): Scope {
    return this.holdsVars || !this.parent ? this : this.parent.varScope();
  }

  /** The class that declares a private name. */
  privateScope(name: string): Scope {
    return this.privateNames.has(name) || !this.parent ? this : this.parent.privateScope(name);
  }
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
}
