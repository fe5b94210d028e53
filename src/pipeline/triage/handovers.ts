/** The values that are passed, stored or returned, and where the compiler stands an error that one does not fit. */
import type * as ast from 'oxc-parser';
import { plainKeyOf } from '../../frontend/literals.ts';
import { unwrap } from '../../frontend/syntax.ts';

export interface Handover {
  /** `indirect` is for an error that may be about another value than this: what it resolves to, or what overrides it. */
  readonly role: 'argument' | 'stored' | 'indirect';
  readonly value: ast.Node;
  /** The error stands at the start of this. */
  readonly at: ast.Node;
}

const STORING = new Set(['=', '&&=', '||=', '??=']);

/** `isAsync` is said of the function that the node is, or else is in. */
export function handoversIn(node: ast.Node, isAsync: boolean): Handover[] {
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression':
      return node.arguments.map(passed);
    case 'TaggedTemplateExpression':
      return node.quasi.expressions.map(passed);
    case 'VariableDeclarator':
      return node.init && node.id.type === 'Identifier' ? [stored(node.init, node.id)] : [];
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return node.value ? [stored(node.value, node.key)] : [];
    case 'AssignmentExpression':
      return STORING.has(node.operator) && !node.left.type.endsWith('Pattern') ? [stored(node.right, node.left)] : [];
    case 'ObjectExpression':
      return propertiesOf(node);
    case 'ArrayExpression':
      return elementsOf(node);
    case 'JSXOpeningElement':
      return attributesOf(node);
    case 'ReturnStatement':
      return node.argument ? [result(node.argument, node, isAsync), ...branchesOf(node.argument, isAsync)] : [];
    case 'YieldExpression':
      if (!node.argument) return [];
      return [
        node.delegate ? stored(node.argument, node.argument, true) : result(node.argument, node.argument, isAsync),
      ];
    case 'ArrowFunctionExpression':
      return [...defaultsOf(node.params), ...(node.expression ? resultsOf(node.body, isAsync) : [])];
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      return defaultsOf(node.params);
    default:
      return [];
  }
}

const passed = (value: ast.Node): Handover => ({ role: 'argument', value, at: value });

function stored(value: ast.Node, at: ast.Node, isIndirect = false): Handover {
  return { role: isIndirect ? 'indirect' : 'stored', value, at };
}

/** An async function's result is awaited first: a promise that is there may still bring a null. */
function result(value: ast.Node, at: ast.Node, isAsync: boolean): Handover {
  return stored(value, at, isAsync && unwrap(value).type !== 'AwaitExpression');
}

function resultsOf(value: ast.Node, isAsync: boolean): Handover[] {
  return [result(value, value, isAsync), ...branchesOf(value, isAsync)];
}

/** Since 5.8, the compiler checks each branch of a returned conditional by itself. */
function branchesOf(value: ast.Node, isAsync: boolean): Handover[] {
  const node = unwrap(value);
  if (node.type !== 'ConditionalExpression') return [];
  return [node.consequent, node.alternate].flatMap((branch) => resultsOf(branch, isAsync));
}

/** Not those within a pattern, where an error at the name may as well be about the value that is taken apart. */
function defaultsOf(params: readonly ast.Node[]): Handover[] {
  return params.flatMap((param) => {
    const inner = param.type === 'TSParameterProperty' ? param.parameter : param;
    return inner.type === 'AssignmentPattern' && inner.left.type === 'Identifier' ? [stored(inner.right, param)] : [];
  });
}

/** The compiler blames a property for what a later spread, or a later one of the same name, puts in its place. */
function propertiesOf({ properties }: ast.ObjectExpression): Handover[] {
  const keys = properties.map((property) => plainKeyOf(property)[0]);
  const last = new Map(keys.map((key, index) => [key, index]));
  return properties.flatMap((property, index) => {
    if (property.type !== 'Property' || property.kind !== 'init') return [];
    const mayBeReplaced = (last.get(undefined) ?? -1) >= index || last.get(keys[index]) !== index;
    return [stored(property.value, property.key, mayBeReplaced)];
  });
}

/** Beside a spread, the compiler may blame an element for those that are spread. */
function elementsOf({ elements }: ast.ArrayExpression): Handover[] {
  const hasSpread = elements.some((element) => element?.type === 'SpreadElement');
  return elements.flatMap((element) => (element ? [stored(element, element, hasSpread)] : []));
}

function attributesOf({ attributes }: ast.JSXOpeningElement): Handover[] {
  const lastSpread = attributes.findLastIndex(({ type }) => type === 'JSXSpreadAttribute');
  return attributes.flatMap((attribute, index) => {
    if (attribute.type !== 'JSXAttribute' || attribute.value?.type !== 'JSXExpressionContainer') return [];
    const isChildren = attribute.name.name === 'children';
    return [stored(attribute.value.expression, attribute.name, index < lastSpread || isChildren)];
  });
}
