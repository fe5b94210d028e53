/** An element hands its component, properties and children to a framework, and runs none of them itself. */
import type * as ast from 'oxc-parser';
import type { Var } from '../ir/instructions.ts';
import type { Builder } from './builder.ts';
import { lowerExpression } from './expressions.ts';
import { readVariable } from './variables.ts';

export function lowerJsx(b: Builder, node: ast.JSXElement | ast.JSXFragment): Var {
  const handOver = (value: Var): void => b.leak(value, node.start);
  if (node.type === 'JSXElement') {
    const { name, attributes } = node.openingElement;
    if (name.type === 'JSXMemberExpression' || (name.type === 'JSXIdentifier' && !/^[a-z]/.test(name.name))) {
      handOver(lowerName(b, name));
    }
    for (const attribute of attributes) {
      lowerPart(b, attribute.type === 'JSXAttribute' ? attribute.value : attribute.argument).forEach(handOver);
    }
  }
  for (const child of node.children) lowerPart(b, child).forEach(handOver);
  return b.opaque('object', node.start);
}

function lowerName(b: Builder, node: ast.JSXIdentifier | ast.JSXMemberExpression): Var {
  if (node.type === 'JSXIdentifier') return readVariable(b, node.name, node.start);
  const { name, start } = node.property;
  return b.emit(
    { op: 'load', key: name },
    [lowerName(b, node.object)],
    start,
    b.site('member', start, node.object, name),
  );
}

function lowerPart(b: Builder, node: ast.Node | null): Var[] {
  if (!node || node.type === 'JSXText' || node.type === 'JSXEmptyExpression') return [];
  const isContainer = node.type === 'JSXExpressionContainer' || node.type === 'JSXSpreadChild';
  return isContainer ? lowerPart(b, node.expression) : [lowerExpression(b, node)];
}
