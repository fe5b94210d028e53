/** Svelte's runes, which look like calls and are syntax. */
import type * as ast from 'oxc-parser';
import type { Span } from '../../ir/program.ts';
import { literalOf, namesIn, unwrap } from '../syntax.ts';
import { liveAs, type LiveName } from './instance.ts';
import { at, block, identifier, make, published, returning, standIn, statement } from './nodes.ts';
import { pathOf } from './paths.ts';
import { nodesBelow, replaceBelow } from './tree.ts';

const RUNE = /^\$(?:state|derived|props|bindable|effect|inspect|host)$/;
const DERIVED = /^\$derived(?:\.by)?$/;

/** What a file keeps in `$state`. */
export interface State {
  readonly names: ReadonlySet<string>;
  readonly isUsed: boolean;
}

export const stateIn = (nodes: readonly ast.Node[]): State => ({
  names: new Set(declaredBy(nodes, /^\$state$/).map(({ name }) => name)),
  isUsed: nodes.some((node) => runeOf(node) === '$state'),
});

/** Rewrites the runes that are not `kept`, and gives the declarations of the variables that become getters. */
export function expandRunes(script: ast.Program, state: State, kept?: RegExp): LiveName[] {
  const nodes = nodesBelow(script);
  const live = [...liveAs('prop', declaredBy(nodes, /^\$props$/)), ...liveAs('outside', declaredBy(nodes, DERIVED))];
  for (const node of nodes)
    if (node.type === 'ClassBody') node.body = node.body.flatMap(withAccessors) as ast.ClassElement[];
  replaceBelow(script, (node) => {
    if (node.type === 'AssignmentExpression' && mayBeState(unwrap(node.left), state))
      return { ...node, right: proxied(node.right) } as ast.Node;
    return node.type === 'CallExpression' && !kept?.test(runeOf(node)) ? expanded(node) : node;
  });
  return live;
}

/** The state of a module serves templates whose conditions are not read, so it stays the result of a dependency. */
export const expandModuleRunes = (script: ast.Program): LiveName[] =>
  expandRunes(script, stateIn(nodesBelow(script)), /^\$state/);

/** Any object may be a part of the state under another name. */
const mayBeState = (target: ast.Node, { names, isUsed }: State): boolean =>
  target.type === 'Identifier' ? names.has(target.name) : isUsed && target.type === 'MemberExpression';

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

/** A derived field is a pair of accessors, also where the constructor declares it. */
function withAccessors(element: ast.Node): ast.Node[] {
  if (element.type === 'PropertyDefinition')
    return element.value && DERIVED.test(runeOf(element.value)) ? accessors(element, element.value) : [element];
  if (element.type !== 'MethodDefinition' || element.kind !== 'constructor') return [element];
  const fields = nodesBelow(element).flatMap((node) => {
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return [];
    const { property: key, computed, start, end } = node.left;
    return DERIVED.test(runeOf(node.right)) ? [{ key, computed, start, end, static: false, decorators: [] }] : [];
  });
  return [element, ...fields.flatMap((field) => accessors(field, identifier('undefined', field)))];
}

function accessors(field: Span, value: ast.Node): ast.Node[] {
  const accessor = (kind: string, span: Span, params: ast.Node[], body: ast.Node[]): ast.Node => {
    const fields = { id: null, params, body: block(body, span), async: false, generator: false };
    return make('MethodDefinition', field, { ...field, kind, value: make('FunctionExpression', span, fields) });
  };
  const start = at(field.start);
  return [
    accessor('get', value, [], [statement(value), returning(standIn('%outside', value))]),
    accessor(
      'set',
      start,
      [identifier('value', start)],
      [statement(standIn('%leak', start, identifier('value', start)))],
    ),
  ];
}
