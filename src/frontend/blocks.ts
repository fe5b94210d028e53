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
  const declarations = statements.map(declarationOf);
  const variables = declarations.filter((node) => node.type === 'VariableDeclaration');
  b.inScope(scope, () => {
    declareAll(b, scope, namesWithoutInitialiser(variables));
    for (const node of declarations) if (node.type === 'FunctionDeclaration') hoistFunction(b, node);
    const disposables = variables.filter(({ kind }) => kind.endsWith('using'));
    if (disposables.length === 0) work();
    else b.withCleanup(() => disposables.forEach((node) => dispose(b, node)), work);
  });
}

function namesWithoutInitialiser(variables: readonly ast.VariableDeclaration[]): Set<string> {
  const unset = variables.flatMap(({ kind, declarations }) =>
    kind === 'let' ? declarations.filter(({ init }) => !init) : [],
  );
  return new Set(unset.flatMap(({ id }) => namesIn(id)).map(({ name }) => name));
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
