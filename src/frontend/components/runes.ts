/** Svelte's runes, which look like calls and are syntax. */
import type * as ast from 'oxc-parser';
import { literalOf, namesIn, unwrap } from '../syntax.ts';
import { liveAs, type LiveName } from './instance.ts';
import { block, identifier, make, published, returning, standIn, statement } from './nodes.ts';
import { pathOf } from './paths.ts';
import { nodesBelow, replaceBelow } from './tree.ts';

const RUNE = /^\$(?:state|derived|props|bindable|effect|inspect|host)$/;
const DERIVED = /^\$derived(?:\.by)?$/;

/** Rewrites them, and gives the declarations of the variables that become getters. `state` names what `$state` holds. */
export function expandRunes(script: ast.Program, state: ReadonlySet<string>): LiveName[] {
  const nodes = nodesBelow(script);
  const live = [...liveAs('prop', declaredBy(nodes, /^\$props$/)), ...liveAs('outside', declaredBy(nodes, DERIVED))];
  const derivedFields = new Set(
    nodes.filter((it) => it.type === 'PropertyDefinition' && DERIVED.test(runeOf(it.value))),
  );
  replaceBelow(script, (node) => {
    if (node.type === 'PropertyDefinition' && derivedFields.has(node)) return asGetter(node);
    if (node.type === 'AssignmentExpression' && state.has(pathOf(node.left).root ?? ''))
      return { ...node, right: proxied(node.right) } as ast.Node;
    return node.type === 'CallExpression' ? expanded(node) : node;
  });
  return live;
}

export const stateNamesIn = (nodes: readonly ast.Node[]): string[] =>
  declaredBy(nodes, /^\$state$/).map(({ name }) => name);

const declaredBy = (nodes: readonly ast.Node[], rune: RegExp): ast.BindingIdentifier[] =>
  nodes
    .filter((node) => node.type === 'VariableDeclarator')
    .flatMap(({ id, init }) => (rune.test(runeOf(init)) ? namesIn(id) : []));

/** Such as `$state.raw`. Empty for what is no call of a rune. */
function runeOf(wrapped: ast.Node | null): string {
  const node = wrapped && unwrap(wrapped);
  if (node?.type !== 'CallExpression') return '';
  const { root = '', steps } = pathOf(node.callee);
  return RUNE.test(root) && steps.length <= 1 && typeof steps[0] !== 'number' ? [root, ...steps].join('.') : '';
}

function expanded(node: ast.CallExpression): ast.Node {
  const [first = identifier('undefined', node)] = node.arguments;
  switch (runeOf(node)) {
    case '':
      return node;
    case '$state':
      return proxied(first);
    case '$state.raw':
    case '$bindable':
      return first;
    case '$derived':
      return standIn('%outside', node, published('$derived', [returning(first)], node));
    case '$derived.by':
    case '$state.snapshot':
    case '$state.eager':
      return standIn('%outside', node, first);
    case '$props':
      return standIn('%props', node);
    case '$host':
    case '$inspect':
      return standIn('%made', node, ...node.arguments);
    default:
      return standIn('%outside', node, standIn('%made', node, ...node.arguments));
  }
}

/** A proxy keeps its writes from the object that it was made of. That shows only if other code has that object. */
function proxied(wrapped: ast.Node): ast.Node {
  const node = unwrap(wrapped);
  if (node.type === 'ArrayExpression')
    return { ...node, elements: node.elements.map((it) => it && proxied(it)) } as ast.Node;
  if (node.type === 'ObjectExpression') return { ...node, properties: node.properties.map(proxied) } as ast.Node;
  if (node.type === 'Property') return { ...node, value: proxied(node.value) } as ast.Node;
  const isFresh = literalOf(node) || /^(?:New|Function|ArrowFunction|Unary|Binary|Template|Spread)/.test(node.type);
  return isFresh || (node.type === 'Identifier' && node.name === 'undefined') ? node : standIn('%proxy', node, node);
}

function asGetter(field: ast.PropertyDefinition): ast.Node {
  const [value, span] = [field.value ?? identifier('undefined', field), field.value ?? field];
  const body = block([statement(value), returning(standIn('%outside', span))], span);
  const getter = make('FunctionExpression', span, { id: null, params: [], body, async: false, generator: false });
  return make('MethodDefinition', field, { ...field, kind: 'get', value: getter });
}
