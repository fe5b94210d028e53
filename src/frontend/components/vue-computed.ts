/** A computed property of Vue's options is a getter on the instance, so `this.total` is read as a live variable. */
import type * as ast from 'oxc-parser';
import { plainKeyOf } from '../literals.ts';
import { unwrap } from '../syntax.ts';
import { liveAs, type LiveName } from './instance.ts';
import { at, declaration, identifier, make, standIn } from './nodes.ts';
import { targetsOf } from './paths.ts';
import { nodesBelow, replaceBelow } from './tree.ts';

/** The options that may give an instance getters under any name. */
const OPEN = ['mixins', 'extends', 'setup'];

/** Changes the script, and gives the variables that it declares there. */
export function expandComputed(script: ast.Program): LiveName[] {
  const nodes = nodesBelow(script);
  const variables = gettersAmong(nodes);
  if (variables.size === 0) return [];
  const kept = new Set(nodes.flatMap((node) => ('callee' in node ? [node.callee] : targetsOf(node))).map(unwrap));
  replaceBelow(script, (node) => {
    const variable = variables.get(node);
    if (variable === undefined || kept.has(node))
      return isSetting(node, variables) ? standIn('%notify', node, node) : node;
    return make('SequenceExpression', node, {
      expressions: [standIn('%leak', node, node), identifier(variable, node)],
    });
  });
  const ids = [...new Set(variables.values())].map((name) => identifier(name, at(script.start)));
  const first = script.body.findIndex((node) => !('directive' in node) || typeof node.directive !== 'string');
  (script.body as ast.Node[]).splice(first, 0, ...ids.map((id) => declaration('let', id, null)));
  return liveAs('outside', ids);
}

const isSetting = (node: ast.Node, variables: ReadonlyMap<ast.Node, string>): boolean =>
  node.type.endsWith('Expression') && targetsOf(node).some((target) => variables.has(unwrap(target)));

/** The accesses of the instance that may run a getter or a setter, each with the name of its variable. */
function gettersAmong(nodes: readonly ast.Node[]): Map<ast.Node, string> {
  const objects = nodes.filter((node) => node.type === 'ObjectExpression');
  const computed = new Set(objects.flatMap((it) => propertiesOf(optionOf(it, 'computed')).flatMap(plainKeyOf)));
  const open = objects.filter(isOpen);
  const inOpen = new Set(open.flatMap(nodesBelow));
  const plain = new Set(open.flatMap(plainKeysOf));
  const aliases = new Set(nodes.flatMap(aliasesOfThis));
  const variables = new Map<ast.Node, string>();
  for (const node of nodes) {
    if (node.type !== 'MemberExpression' || node.computed) continue;
    const [holder, key] = [holderOf(unwrap(node.object), aliases), node.property.name];
    const isGetter = computed.has(key) || (inOpen.has(node) && !plain.has(key) && !key.startsWith('$'));
    if (holder !== undefined && isGetter) variables.set(node, `%computed ${holder}.${key}`);
  }
  return variables;
}

function optionOf(options: ast.ObjectExpression, key: string): ast.Node | undefined {
  const property = options.properties.find((it) => plainKeyOf(it).includes(key));
  return property?.type === 'Property' ? unwrap(property.value) : undefined;
}

const propertiesOf = (node: ast.Node | undefined): readonly ast.Node[] =>
  node?.type === 'ObjectExpression' ? node.properties : [];

/** Whether it may have getters that its text does not name, as from `...mapState(…)`. */
function isOpen(options: ast.ObjectExpression): boolean {
  const group = optionOf(options, 'computed');
  const isListed = group?.type === 'ObjectExpression' && group.properties.every((it) => plainKeyOf(it).length > 0);
  return (group !== undefined && !isListed) || OPEN.some((key) => optionOf(options, key));
}

/** The names of its methods, and those of the outermost objects in its `data`. */
function plainKeysOf(options: ast.ObjectExpression): string[] {
  const data = optionOf(options, 'data');
  const objects = data ? [data, ...nodesBelow(data)].filter(({ type }) => type === 'ObjectExpression') : [];
  const inner = new Set(objects.flatMap(nodesBelow));
  return [optionOf(options, 'methods'), ...objects.filter((it) => !inner.has(it))]
    .flatMap(propertiesOf)
    .flatMap(plainKeyOf);
}

/** As in `const vm = this`. */
function aliasesOfThis(node: ast.Node): string[] {
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || !node.init) return [];
  return unwrap(node.init).type === 'ThisExpression' ? [node.id.name] : [];
}

function holderOf(node: ast.Node, aliases: ReadonlySet<string>): string | undefined {
  if (node.type === 'ThisExpression') return 'this';
  return node.type === 'Identifier' && aliases.has(node.name) ? node.name : undefined;
}
