/**
 * Makes a callback for a test out of the text of one that a run passed. The statements that need anything from around it are
 * left out, so `(error, done) => { t.ok(!error); done(); }` becomes `(error, done) => { done(); }`.
 */
import { MagicString } from 'magic-string';
import type * as ast from 'oxc-parser';
import { parse } from '../../frontend/parse.ts';
import { type FunctionNode, namesIn } from '../../frontend/syntax.ts';
import { isClass, isFunction, nodesOf, Tree } from '../../instrument/rewrite/tree.ts';
import type { Callback } from '../../runtime/values/value.ts';

const GLOBALS = new Set(
  `undefined NaN Infinity arguments Array BigInt Boolean Buffer Date Error JSON Map Math Number Object Promise RangeError RegExp Set String
  Symbol TypeError Uint8Array decodeURIComponent encodeURIComponent isFinite isNaN parseFloat parseInt queueMicrotask setImmediate
  setTimeout`.split(/\s+/),
);
const LISTS = new Set(['BlockStatement', 'SwitchCase']);

export const IDLE: Callback = { is: 'callback', form: 'arrow', isAsync: false, params: [], body: [] };

export function callbackFrom(source: string): Callback {
  const text = [`(${source})`, `({${source}})`].find((candidate) => functionIn(candidate));
  const found = text === undefined ? undefined : functionIn(text);
  if (text === undefined || !found?.fn.body) return IDLE;
  const { fn, tree } = found;
  const params = fn.params.map((param, index) => {
    const [name] = namesIn(param);
    if (freeIn(param, tree, new Set()).length === 0) return text.slice(param.start, param.end);
    return name?.start === param.start ? name.name : `argument${index + 1}`;
  });
  const form = fn.generator ? 'function*' : fn.type === 'ArrowFunctionExpression' ? 'arrow' : 'function';
  return { is: 'callback', form, isAsync: fn.async, params, body: bodyOf(found.fn.body, fn, tree, text) };
}

function functionIn(text: string): { fn: FunctionNode; tree: Tree } | undefined {
  const syntax = parse({ path: 'callback.js', text, format: 'module' });
  if (!('program' in syntax)) return undefined;
  const fn = nodesOf(syntax.program).find((node) => isFunction(node) || isClass(node));
  return fn && isFunction(fn) ? { fn, tree: new Tree(syntax.program) } : undefined;
}

function bodyOf(body: ast.Node, fn: FunctionNode, tree: Tree, text: string): string[] {
  const removed = new Set<ast.Node>();
  for (let open = openIn(fn, tree, text, removed); open.length > 0; open = openIn(fn, tree, text, removed)) {
    if (open.includes(fn)) return [];
    for (const statement of open) removed.add(statement);
  }
  const source = new MagicString(text);
  for (const { start, end } of removed) source.remove(start, end);
  if (body.type !== 'BlockStatement') return linesOf(`return ${source.slice(body.start, body.end)};`, 0);
  const kept = body.body.filter((statement) => !removed.has(statement));
  return kept.flatMap(({ start, end }) => {
    const margin = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', start) + 1))?.[0].length ?? 0;
    return linesOf(source.slice(start, end).replace(/(?<![;}])$/, ';'), margin);
  });
}

function linesOf(code: string, margin: number): string[] {
  const lines = code.split(/\r?\n/).filter((line) => line.trim() !== '');
  return lines.map((line) => line.replace(new RegExp(`^[ \\t]{0,${margin}}`), '').trimEnd());
}

/** The statements that cannot stay; the function itself, where there is none around the cause. */
function openIn(fn: FunctionNode, tree: Tree, text: string, removed: ReadonlySet<ast.Node>): ast.Node[] {
  // Its lines get another margin, which would change such a text.
  const isBroken = ({ type, start, end }: ast.Node): boolean =>
    (type === 'Literal' || type === 'TemplateElement') && text.slice(start, end).includes('\n');
  const isForeign = ({ type }: ast.Node): boolean =>
    ['Super', 'MetaProperty', 'ImportExpression'].includes(type) ||
    (type === 'ThisExpression' && fn.type === 'ArrowFunctionExpression');
  const causes = [
    ...freeIn(fn, tree, removed).filter(({ start }) => start >= (fn.body?.start ?? 0)),
    ...nodesOf(fn, removed).filter((node) => isBroken(node) || isForeign(node)),
  ];
  return causes.map((cause) => {
    let node = cause;
    while (node !== fn && !LISTS.has(tree.parentOf(node).type)) node = tree.parentOf(node);
    return node;
  });
}

/** Scopes are not told apart. A callback that is wrong for that fails, and is dropped. */
function freeIn(top: ast.Node, tree: Tree, removed: ReadonlySet<ast.Node>): ast.Node[] {
  const nodes = nodesOf(top, removed);
  const patterns = [
    top,
    ...nodes.flatMap((node) => (node === top && isFunction(node) ? node.params : declaredBy(node))),
  ];
  const declared = new Set(patterns.flatMap(namesIn).map(({ name }) => name));
  return nodes.filter(
    (node) => node.type === 'Identifier' && !declared.has(node.name) && !GLOBALS.has(node.name) && isUse(node, tree),
  );
}

function declaredBy(node: ast.Node): readonly (ast.Node | null)[] {
  if (isFunction(node)) return [node.id, ...node.params];
  if (node.type === 'CatchClause') return [node.param];
  return node.type === 'VariableDeclarator' || isClass(node) ? [node.id] : [];
}

function isUse(name: ast.Node, tree: Tree): boolean {
  const parent = tree.parentOf(name);
  if (parent.type === 'MemberExpression') return parent.computed || parent.property !== name;
  if ('key' in parent && parent.key === name) return 'computed' in parent && parent.computed;
  return !('label' in parent);
}
