/** Makes the syntax for what a framework's compiler adds. None of it is a dereference that gets a verdict. */
import type * as ast from 'oxc-parser';
import type { Span } from '../../ir/program.ts';
import type { StandIn } from '../stand-ins.ts';

export const at = (pos: number): Span => ({ start: pos, end: pos });

export function make<Node extends ast.Node = ast.Node>(type: Node['type'], span: Span, fields: object): Node {
  return { ...fields, type, start: span.start, end: span.end } as Node;
}

export const identifier = (name: string, span: Span): ast.Node => make('Identifier', span, { name });

export const literal = (value: string, span: Span): ast.Node => make('Literal', span, { value });

/** Outside a chain, `optional` does nothing but leave out the site. */
export const call = (callee: ast.Node, args: readonly ast.Node[], span: Span): ast.Node =>
  make('CallExpression', span, { callee, arguments: args, optional: true });

export const standIn = (name: StandIn, span: Span, ...args: ast.Node[]): ast.Node =>
  call(identifier(name, span), args, span);

/** Without a key, it has any. */
export function member(object: ast.Node, key: string | undefined, span: Span): ast.Node {
  const property = key === undefined ? standIn('%outside', span) : identifier(key, span);
  return make('MemberExpression', span, { object, property, computed: key === undefined, optional: true });
}

export const assignment = (left: ast.Node, right: ast.Node, span: Span): ast.Node =>
  make('AssignmentExpression', span, { operator: '=', left, right });

export const statement = (expression: ast.Node): ast.Node => make('ExpressionStatement', expression, { expression });

export const returning = (argument: ast.Node): ast.Node => make('ReturnStatement', argument, { argument });

export function declaration(kind: 'let' | 'const', id: ast.Node, init: ast.Node | null): ast.Node {
  return make('VariableDeclaration', id, { kind, declarations: [make('VariableDeclarator', id, { id, init })] });
}

export const block = (body: readonly ast.Node[], span: Span): ast.Node => make('BlockStatement', span, { body });

/** Hands outside code a function, which it may run at any time and any number of times. */
export function published(name: string, body: readonly ast.Node[], span: Span, isAsync = false): ast.Node {
  const fields = { id: identifier(name, span), params: [], body: block(body, span), async: isAsync, generator: false };
  return standIn('%leak', span, make('ArrowFunctionExpression', span, fields));
}
