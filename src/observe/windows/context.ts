/** What the probes of one function are written with: its frame, its variables and its scratch slots. */
import type * as ast from 'oxc-parser';
import type { Binding, Scope, Scopes } from '../../frontend/scope.ts';
import { unwrap } from '../../frontend/syntax.ts';
import type { Hook, Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { isFunction } from '../../instrument/rewrite/tree.ts';
import { cached } from '../../ir/collections.ts';
import type { Hooks } from '../../runtime/windows/collector.ts';
import { inVariable, madeAt, type Source, UNKNOWN } from '../../runtime/windows/layout.ts';

export interface File {
  readonly rewriter: Rewriter;
  readonly scopes: Scopes;
  /** The point of its first character. */
  readonly base: number;
}

export class Context {
  /** The name of the variable that holds the frame. */
  readonly frame: string;
  private readonly depth: number;
  private readonly variables = new Map<Binding | ast.Node, number>();
  /** The variables that inner functions use; none if it has no such function. */
  private captured: Set<number> | undefined;
  private slots = 0;
  private classes = 0;

  /** `owner` is a function, a field or the program. */
  constructor(
    readonly file: File,
    readonly owner: ast.Node,
    readonly outer: Context | undefined,
  ) {
    this.depth = outer ? outer.depth + 1 : 0;
    this.frame = `${file.rewriter.handle}f${this.depth}`;
    if (outer) outer.captured ??= new Set();
  }

  pointOf({ start }: ast.Node): number {
    return this.file.base + start;
  }

  /** For code that may be sent elsewhere as text, and leave the variable behind. */
  get frameIfThere(): string {
    return `typeof ${this.frame}=="object"&&${this.frame}`;
  }

  /** What a class extends, its computed keys and its static blocks run in this frame, but are part of the class's text. */
  inClass(visit: () => void): void {
    this.classes++;
    visit();
    this.classes--;
  }

  /** With the frame as the first argument after the value. */
  hook(name: keyof Hooks, ...args: Hook['args']): Hook {
    return { name, args: [this.classes > 0 ? this.frameIfThere : this.frame, ...args] };
  }

  /** For when all of the function has been visited. */
  leave(): Hook {
    return this.captured ? this.hook('leave', `[${[...this.captured].join()}]`) : this.hook('leave');
  }

  /** The first of so many slots, which are free until the statement ends. */
  scratch(count = 1): number {
    return (this.slots += count) - count;
  }

  beginStatement(): void {
    this.slots = 0;
  }

  /** For a binding, or for other state that outlasts a statement. */
  variable(key: Binding | ast.Node): number {
    return cached(this.variables, key, () => this.variables.size);
  }

  /** Nothing for a global, and for what CommonJS gives to a file. */
  bindingOf(node: ast.Node & { name: string }): Binding | undefined {
    const binding = node.name === 'require' ? undefined : this.scopeAt(node)?.lookup(node.name);
    return binding?.kind === 'given' && binding.scope.owner.type === 'Program' && !binding.scope.parent
      ? undefined
      : binding;
  }

  /** `a.b.c` of a global is no dereference to speak of, as a static member is none in Java. */
  isGlobal(wrapped: ast.Node): boolean {
    const node = unwrap(wrapped);
    if (node.type === 'MemberExpression') return !node.computed && this.isGlobal(node.object);
    return (
      node.type === 'MetaProperty' || node.type === 'Super' || (node.type === 'Identifier' && !this.bindingOf(node))
    );
  }

  /** Where an assignment to the name goes. */
  targetOf(node: ast.Node & { name: string }): Source {
    const binding = this.bindingOf(node);
    return !binding || binding.isDynamic ? UNKNOWN : this.find(binding, 0);
  }

  /** A name that declares a function or a class is as good as that. */
  sourceOf(node: ast.Node & { name: string }): Source {
    const binding = this.bindingOf(node);
    const { tree } = this.file.rewriter;
    const id = binding && tree.startingAt(binding.pos).findLast(({ type }) => type === 'Identifier');
    const declaration = id && tree.parentOf(id);
    const value =
      declaration?.type === 'VariableDeclarator' && binding?.kind === 'const' && declaration.id === id
        ? declaration.init
        : declaration;
    const isCode =
      value &&
      /^(?:Class|Function|ArrowFunction|TSEnum)/.test(unwrap(value).type) &&
      !('params' in value && value.params.includes(id as never));
    return isCode || node.name === 'arguments' ? madeAt(this.pointOf(node)) : this.targetOf(node);
  }

  private find(binding: Binding, hops: number): Source {
    if (binding.scope.owner !== this.owner) return this.outer?.find(binding, hops + 1) ?? UNKNOWN;
    const index = this.variable(binding);
    if (hops > 0) this.captured?.add(index);
    return inVariable(index, hops);
  }

  private scopeAt(node: ast.Node): Scope | undefined {
    const { scopes, rewriter } = this.file;
    const parent = rewriter.tree.parentOf(node);
    const isParameter = isFunction(parent) && parent.body !== node;
    const scope = (isParameter ? undefined : scopes.bodies.get(parent)) ?? scopes.of.get(parent);
    return scope ?? (parent.type === 'Program' ? undefined : this.scopeAt(parent));
  }
}
