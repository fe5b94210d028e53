/**
 * The expressions that the compiler may object to as null. They come from the syntax and not from the sites, because in
 * `list[0].size * 2` an error at `list` may mean the operand, which is no site. Overlooking it would give a false proof.
 */
import type * as ast from 'oxc-parser';
import { visitorKeys } from 'oxc-parser';
import type { Syntax } from '../../frontend/parse.ts';
import { append } from '../../ir/collections.ts';

export type Role = 'object' | 'callee' | 'constructor' | 'operand' | 'looped' | 'spread' | 'pattern' | 'key';

export interface Use {
  readonly role: Role;
  /** For a key, its pattern. */
  readonly node: ast.Node;
  /** With the parentheses around the node, which the compiler takes for part of it. */
  readonly start: number;
  readonly end: number;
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
  const widen = parenthesesIn(text, comments);
  const [byStart, starts] = [new Map<number, Use[]>(), new Set<number>()];
  const pending: ast.Node[] = [program];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    starts.add(parent.start);
    for (const [role, node] of usedBy(parent)) {
      const use = { role, node, ...widen(node, parent) };
      append(byStart, use.start, use);
    }
    for (const { start, end } of keysOf(parent)) append(byStart, start, { role: 'key', node: parent, start, end });
    for (const child of childrenOf(parent)) pending.push(child);
  }
  return { byStart, starts };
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
    case 'MemberExpression':
      return node.optional ? [] : [['object', node.object]];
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

type Span = Pick<Use, 'start' | 'end'>;

/** The tree has no parentheses. Those of a node stand right around it and within its parent, comments apart. */
function parenthesesIn(text: string, comments: readonly ast.Comment[]): (node: Span, parent: Span) => Span {
  const commentTo = new Map(comments.map(({ start, end }) => [end, start]));
  const commentFrom = new Map(comments.map(({ start, end }) => [start, end]));
  const isBlank = (offset: number): boolean => /\s/.test(text.charAt(offset));
  return ({ start, end }, parent) => {
    for (;;) {
      let [before, after] = [start, end];
      while (commentTo.has(before) || isBlank(before - 1)) before = commentTo.get(before) ?? before - 1;
      while (commentFrom.has(after) || isBlank(after)) after = commentFrom.get(after) ?? after + 1;
      if (before <= parent.start || text[before - 1] !== '(' || text[after] !== ')') return { start, end };
      [start, end] = [before - 1, after + 1];
    }
  };
}
