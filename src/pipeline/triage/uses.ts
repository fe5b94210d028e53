/**
 * The expressions that the compiler may object to as null. In `list[0].size * 2`, an error at `list` may mean either
 * object or the operand. Overlooking one would give a false proof.
 */
import type * as ast from 'oxc-parser';
import { visitorKeys } from 'oxc-parser';
import type { Span } from '../../ir/program.ts';
import type { Syntax } from '../../frontend/parse.ts';
import { append } from '../../ir/collections.ts';
import { type Handover, handoversIn } from './handovers.ts';

/** A `key` is that of a pattern, and an `index` that of an access. A `name` is any identifier. */
export type Role =
  | 'object'
  | 'callee'
  | 'constructor'
  | 'looped'
  | 'spread'
  | 'pattern'
  | 'key'
  | 'operand'
  | 'index'
  | 'name'
  | Handover['role'];

export interface Use {
  readonly role: Role;
  /** For a key, its pattern. */
  readonly node: ast.Node;
  /** Where an error about it stands. The compiler takes the parentheses around an object or an operand for part of it. */
  readonly start: number;
  /** Where the error's underline ends; undefined where that is not the end of the node, or differs between compilers. */
  readonly end: number | undefined;
}

export interface Uses {
  /** By the offset at which an error about them stands. */
  readonly byStart: ReadonlyMap<number, readonly Use[]>;
  /** Where any piece of syntax begins. */
  readonly starts: ReadonlySet<number>;
}

const TAKES_NULL = new Set(['==', '!=', '===', '!==', '=', '&&=', '||=', '??=']);
const NUMERIC_SIGNS = new Set(['+', '-', '~']);

export function findUses(text: string, { program, comments }: Syntax): Uses {
  const layersOf = parenthesesIn(text, comments);
  const [byStart, starts] = [new Map<number, Use[]>(), new Set<number>()];
  const pending: [node: ast.Node, isInAsync: boolean][] = [[program, false]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, isInAsync] = next;
    const isAsync = 'async' in node ? node.async : isInAsync;
    starts.add(node.start);
    for (const use of usesIn(node, isAsync, layersOf)) append(byStart, use.start, use);
    for (const child of childrenOf(node)) pending.push([child, isAsync]);
  }
  return { byStart, starts };
}

function usesIn(parent: ast.Node, isAsync: boolean, layersOf: Layers): Use[] {
  if (parent.type === 'Identifier') return [{ role: 'name', node: parent, start: parent.start, end: undefined }];
  const checked = usedBy(parent).map(([role, node]): Use => {
    const { start, end } = layersOf(node, parent).at(-1) ?? node;
    // A pattern's node takes in its type.
    return { role, node, start, end: role === 'pattern' ? undefined : end };
  });
  const keys = keysOf(parent).map(({ start }): Use => ({ role: 'key', node: parent, start, end: undefined }));
  const handedOver = handoversIn(parent, isAsync).flatMap(({ role, value, at }) =>
    startsOf(at, parent, layersOf).map((start): Use => ({ role, node: value, start, end: undefined })),
  );
  return [...checked, ...keys, ...handedOver];
}

/** Whether the compiler looks through parentheses and `satisfies` depends on its version, and on JSDoc casts. */
function startsOf(node: ast.Node, parent: ast.Node, layersOf: Layers): number[] {
  const inner = node.type === 'TSSatisfiesExpression' ? startsOf(node.expression, parent, layersOf) : [];
  return [...layersOf(node, parent).map(({ start }) => start), ...inner];
}

export function keysOf(node: ast.Node): ast.Node[] {
  if (node.type !== 'ObjectPattern') return [];
  return node.properties.flatMap((property) => (property.type === 'Property' ? [property.key] : []));
}

function childrenOf(node: ast.Node): ast.Node[] {
  const fields = node as unknown as Record<string, ast.Node | null | undefined | (ast.Node | null)[]>;
  return (visitorKeys[node.type] ?? []).flatMap((key) => fields[key]).filter((child) => !!child);
}

function usedBy(node: ast.Node): [Role, ast.Node][] {
  switch (node.type) {
    case 'MemberExpression': {
      const index: [Role, ast.Node][] = node.computed ? [['index', node.property]] : [];
      return node.optional ? index : [['object', node.object], ...index];
    }
    case 'JSXMemberExpression':
      return [['object', node.object]];
    case 'CallExpression':
      return node.optional ? [] : [['callee', node.callee]];
    case 'TaggedTemplateExpression':
      return [['callee', node.tag]];
    case 'NewExpression':
      return [['constructor', node.callee]];
    case 'BinaryExpression':
    case 'AssignmentExpression':
      if (node.operator === 'instanceof') return [['operand', node.right]];
      return TAKES_NULL.has(node.operator) ? [] : [node.left, node.right].map((operand) => ['operand', operand]);
    case 'UnaryExpression':
      return NUMERIC_SIGNS.has(node.operator) ? [['operand', node.argument]] : [];
    case 'UpdateExpression':
      return [['operand', node.argument]];
    case 'ForOfStatement':
      return [['looped', node.right]];
    case 'SpreadElement':
      return [['spread', node.argument]];
    case 'YieldExpression':
      return node.delegate && node.argument ? [['spread', node.argument]] : [];
    case 'ObjectPattern':
    case 'ArrayPattern':
      return [['pattern', node]];
    default:
      return [];
  }
}

/** The span of a node, and then that with each pair of parentheses around it. */
type Layers = (node: Span, parent: Span) => Span[];

/** The tree has no parentheses. Those of a node stand right around it and within its parent, comments apart. */
function parenthesesIn(text: string, comments: readonly ast.Comment[]): Layers {
  const commentTo = new Map(comments.map(({ start, end }) => [end, start]));
  const commentFrom = new Map(comments.map(({ start, end }) => [start, end]));
  const isBlank = (offset: number): boolean => /\s/.test(text.charAt(offset));
  const layersOf: Layers = (span, parent) => {
    let [before, after] = [span.start, span.end];
    while (commentTo.has(before) || isBlank(before - 1)) before = commentTo.get(before) ?? before - 1;
    while (commentFrom.has(after) || isBlank(after)) after = commentFrom.get(after) ?? after + 1;
    if (before <= parent.start || text[before - 1] !== '(' || text[after] !== ')') return [span];
    return [span, ...layersOf({ start: before - 1, end: after + 1 }, parent)];
  };
  return layersOf;
}
