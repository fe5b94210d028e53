/** Patterns of destructuring and paths of properties, as data for the collector. No probe can stand inside them. */
import type * as ast from 'oxc-parser';
import { literalOf, unwrap } from '../../frontend/syntax.ts';
import { type Link, type Part, type Pattern, UNKNOWN } from '../../runtime/windows/layout.ts';
import type { Context } from './context.ts';

/** `written` is the expression that is taken apart, if there is one. */
export function patternOf(cx: Context, wrapped: ast.Node | null, written?: ast.Node): Pattern {
  const node = wrapped && unwrap(wrapped);
  switch (node?.type) {
    case 'Identifier':
      return cx.targetOf(node);
    case 'TSParameterProperty':
      return patternOf(cx, node.parameter);
    case 'AssignmentPattern':
      return ['default', cx.pointOf(node), patternOf(cx, node.left)];
    case 'RestElement':
      return ['made', cx.pointOf(node), patternOf(cx, node.argument)];
    case 'ArrayPattern':
      return [
        'parts',
        cx.pointOf(unwrap(written ?? node)),
        node.elements.map((element, index): Part => [index, -1, patternOf(cx, element)]),
      ];
    case 'ObjectPattern':
      return ['parts', -1, node.properties.map((part) => partOf(cx, part))];
    default:
      return UNKNOWN;
  }
}

function partOf(cx: Context, part: ast.Node): Part {
  return part.type === 'Property'
    ? [keyOf(part.key, part.computed), cx.pointOf(part.key), patternOf(cx, part.value)]
    : [null, -1, patternOf(cx, part)];
}

/** Null where only running the program could tell. */
export function keyOf(key: ast.Node, isComputed: boolean): string | number | null {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  const value = key.type === 'Identifier' && !isComputed ? key.name : literalOf(key)?.value;
  return typeof value === 'string' || (typeof value === 'number' && Number.isFinite(value)) ? value : null;
}

export function linkOf(cx: Context, { property, computed, optional, object }: ast.MemberExpression): Link {
  const key = property.type === 'PrivateIdentifier' ? null : keyOf(property, computed);
  return optional
    ? [key, -1, cx.pointOf(object)]
    : [key, unwrap(object).type === 'ThisExpression' ? -1 : cx.pointOf(property), -1];
}
