/** The requests that a page's script names. The script is read, and never run. */
import type * as ast from 'oxc-parser';
import { parse } from '../../../frontend/parse.ts';
import { literalOf, stringOf, unwrap } from '../../../frontend/syntax.ts';
import { nodesOf, Tree } from '../../../instrument/rewrite/tree.ts';
import { attempt } from '../../../project/attempt.ts';
import type { Json } from '../../../runtime/visit/request.ts';

/** A text, or a *hole*: an expression, by the last name in it. */
export type Piece = string | { readonly hole: string };

export interface Call {
  readonly method: string;
  readonly url: readonly Piece[];
  /** The keys of the data that it sends, with their values where those are written out. */
  readonly data: readonly (readonly [string, Json | undefined])[];
  readonly isJson: boolean;
}

const METHOD = /^(?:get|post|put|patch|delete)$/i;
const URL_TEXT = /^[\w\0.~%@:=&?+,/[\]-]+$/;
/** With these, a text without a leading slash is a URL too. */
const ASKING = /^(?:fetch|open|ajax|getJSON|post|put|patch|assign|href|location|action|url)$/;

export function callsIn(script: string): Call[] {
  const syntax = attempt(() => parse({ path: 'page.js', text: script, format: 'unknown' }));
  if (!syntax || !('program' in syntax)) return [];
  const tree = new Tree(syntax.program);
  return nodesOf(syntax.program).flatMap((node) => {
    const user = tree.parentOf(node);
    const url = isJoining(user) || user.type.startsWith('Import') ? [] : piecesOf(node);
    // A hole at the start is where the app is mounted.
    const rest = typeof url[0] === 'object' ? url.slice(1) : url;
    const text = rest.map((piece) => (typeof piece === 'string' ? piece : '\0')).join('');
    const isUrl = /^\/[\w\0]/.test(text) || (/^[\w.]/.test(text) && ASKING.test(askerOf(user)) && !METHOD.test(text));
    return isUrl && URL_TEXT.test(text) ? [{ url: rest, ...detailsOf(callAround(node, tree), node) }] : [];
  });
}

const isJoining = (node: ast.Node): boolean =>
  node.type === 'TemplateLiteral' || (node.type === 'BinaryExpression' && node.operator === '+');

function piecesOf(node: ast.Node): Piece[] {
  const partsOf = (part: ast.Node): Piece[] =>
    isJoining(part) || stringOf(part) !== undefined ? piecesOf(part) : [{ hole: nameOf(part) }];
  if (node.type === 'BinaryExpression' && node.operator === '+') return [node.left, node.right].flatMap(partsOf);
  if (node.type !== 'TemplateLiteral')
    return node.type === 'Literal' && typeof node.value === 'string' ? [node.value] : [];
  const pieces = node.quasis.flatMap(({ value }, index) => [
    value.cooked ?? '',
    ...node.expressions.slice(index, index + 1).flatMap(partsOf),
  ]);
  return pieces.filter((piece) => piece !== '');
}

function nameOf(wrapped: ast.Node): string {
  const node = unwrap(wrapped);
  if (node.type === 'MemberExpression') return nameOf(node.property);
  if (node.type === 'CallExpression') return nameOf(node.arguments[0] ?? node.callee);
  return node.type === 'Identifier' ? node.name : (stringOf(node) ?? '');
}

function askerOf(user: ast.Node): string {
  if (user.type === 'CallExpression') return user.callee.type === 'CallExpression' ? '' : nameOf(user.callee);
  return user.type === 'AssignmentExpression' ? nameOf(user.left) : user.type === 'Property' ? nameOf(user.key) : '';
}

/** The URL is an argument, or a property of one. */
function callAround(url: ast.Node, tree: Tree): ast.CallExpression | undefined {
  const user = tree.parentOf(url);
  const call = user.type === 'Property' ? tree.parentOf(tree.parentOf(user)) : user;
  return call.type === 'CallExpression' ? call : undefined;
}

function detailsOf(call: ast.CallExpression | undefined, url: ast.Node): Omit<Call, 'url'> {
  const args = call?.arguments.filter((argument) => argument !== url) ?? [];
  const options = new Map(args.flatMap(propertiesOf));
  const names = [options.get('method'), options.get('type'), ...args].map(stringOf);
  const called = call ? nameOf(call.callee) : '';
  const method = [...names, called].find((name) => METHOD.test(name ?? '')) ?? 'GET';
  const payload =
    options.get('body') ?? options.get('data') ?? options.get('params') ?? (METHOD.test(called) ? args[0] : undefined);
  const inner = payload && 'arguments' in payload ? payload.arguments[0] : payload;
  const isJson = payload?.type === 'CallExpression' && nameOf(payload.callee) === 'stringify';
  const data = (inner ? propertiesOf(inner) : []).map(([key, value]) => [key, literalOf(value)?.value] as const);
  return { method: method.toUpperCase(), data, isJson };
}

function propertiesOf(node: ast.Node): [string, ast.Node][] {
  if (node.type !== 'ObjectExpression') return [];
  return node.properties.flatMap((part) =>
    part.type === 'Property' && !part.computed ? [[nameOf(part.key), part.value]] : [],
  );
}
