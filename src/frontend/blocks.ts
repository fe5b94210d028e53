/** Lists of statements with a scope of their own: hoisting, and the disposal of `using` declarations. */
import type * as ast from 'oxc-parser';
import type { Builder } from './builder.ts';
import { lowerClosure } from './functions.ts';
import { DEFAULT_EXPORT, type Scope } from './scope.ts';
import { lowerStatement } from './statements.ts';
import { lowerAwait } from './suspensions.ts';
import { declarationOf, namesIn } from './syntax.ts';
import { declareAll, initialiseVariable, writeBinding } from './variables.ts';

export function lowerBody(b: Builder, scope: Scope, statements: readonly ast.Node[]): void {
  withinScope(b, scope, statements, () => {
    for (const statement of statements) lowerStatement(b, statement);
  });
}

/** Enters the scope in which `statements` declare their names, and runs `work` there. */
export function withinScope(b: Builder, scope: Scope, statements: readonly ast.Node[], work: () => void): void {
  const { functions, unset, disposables } = declarationsIn(statements);
  const outer = b.scope;
  b.scope = scope;
  declareAll(b, scope, unset.length === 0 ? undefined : new Set(unset));
  for (const node of functions) hoistFunction(b, node);
  if (disposables.length === 0) work();
  else b.withCleanup(() => disposables.forEach((node) => dispose(b, node)), work);
  b.scope = outer;
}

interface Declarations {
  readonly functions: ast.Function[];
  /** The `let` variables without an initialiser. */
  readonly unset: string[];
  readonly disposables: ast.VariableDeclaration[];
}

function declarationsIn(statements: readonly ast.Node[]): Declarations {
  const found: Declarations = { functions: [], unset: [], disposables: [] };
  for (const statement of statements) {
    const node = declarationOf(statement);
    if (node.type === 'FunctionDeclaration') found.functions.push(node);
    if (node.type !== 'VariableDeclaration') continue;
    if (node.kind === 'using' || node.kind === 'await using') found.disposables.push(node);
    if (node.kind !== 'let') continue;
    for (const { id, init } of node.declarations) if (!init) found.unset.push(...namesIn(id).map(({ name }) => name));
  }
  return found;
}

export function hoistFunction(b: Builder, node: ast.Function): void {
  const closure = lowerClosure(b, node, 'default');
  initialiseVariable(b, node.id?.name ?? DEFAULT_EXPORT, closure, node.start);
  const outer = b.unit.scopes.hoisted.get(node);
  if (outer) writeBinding(b, outer, closure, node.start);
}

/** The resource was handed to outside code when it was declared, so that code stands in for its disposer. */
function dispose(b: Builder, node: ast.VariableDeclaration): void {
  const result = b.callOutside([], node.start, 'dispose');
  if (node.kind === 'await using') lowerAwait(b, result, node.start);
}
