/** Vue's compiler macros, and the options that a plain script exports. */
import type * as ast from 'oxc-parser';
import { plainKeyOf } from '../literals.ts';
import { isNamed, namesIn, unwrap } from '../syntax.ts';
import { declaratorsIn, type Instance, liveAs, notifyOfWrites, withoutModuleSyntax } from './instance.ts';
import { assignment, at, declaration, identifier, literal, make, standIn, statement } from './nodes.ts';
import { pathOf } from './paths.ts';
import { OPTIONS } from './template-code.ts';
import { nodesBelow, replaceBelow } from './tree.ts';
import { expandComputed } from './vue-computed.ts';

const PROPS_MACRO = /^(?:defineProps|withDefaults)$/;
const MACRO = /^define(?:Emits|Expose|Model|Options|Slots)$/;

export function vueInstance(script: ast.Program, shared: ast.Program): Instance {
  for (const part of [script, shared]) notifyOfWrites(part, reactiveTargetsIn(part));
  const live = declaratorsIn(script.body)
    .filter(({ id, init }) => id.type === 'ObjectPattern' && init && PROPS_MACRO.test(calleeOf(unwrap(init))))
    .flatMap(({ id }) => namesIn(id));
  replaceBelow(script, (node) => {
    if (node.type !== 'CallExpression') return node;
    if (PROPS_MACRO.test(calleeOf(node))) return standIn('%props', node, ...node.arguments);
    return MACRO.test(calleeOf(node)) ? standIn('%made', node, ...node.arguments) : node;
  });
  return {
    body: script.body.flatMap(withoutModuleSyntax),
    live: [...liveAs('prop', live), ...expandComputed(shared)],
    after: [],
  };
}

/**
 * A write into a ref or a reactive object changes what `computed` gives, and one to a model only asks the parent for the change.
 * What the instance itself holds is followed, unless a watcher runs at once.
 */
function reactiveTargetsIn(script: ast.Program): (target: ast.Node) => boolean {
  const hasSyncWatcher = nodesBelow(script).some((node) => plainKeyOf(node).includes('flush'));
  return (target) => target.type === 'MemberExpression' && (hasSyncWatcher || target.object.type !== 'ThisExpression');
}

const calleeOf = (node: ast.Node): string =>
  node.type === 'CallExpression' && node.callee.type === 'Identifier' ? node.callee.name : '';

/** The statements, with what they export as the component kept in `OPTIONS` instead. Undefined if they export none. */
export function withOptions(statements: readonly ast.Node[]): ast.Node[] | undefined {
  const exporting = statements.find((node) => exportedBy(node));
  const exported = exporting && exportedBy(exporting);
  if (!exporting || !exported) return undefined;
  const keep = (value: ast.Node): ast.Node =>
    assignment(identifier(OPTIONS, at(value.start)), standIn('%component', value, value), value);
  const isWrapped = keepArgument(initialiserOf(exported, statements), keep);
  const replace = (): ast.Node[] => {
    if (exporting.type === 'ExportNamedDeclaration') {
      exporting.specifiers = exporting.specifiers.filter(({ local }) => local !== exported);
      return [exporting];
    }
    return isNamedDeclaration(exported) ? [exported] : [];
  };
  const value = isNamedDeclaration(exported) ? identifier(exported.id.name, at(exported.end)) : asExpression(exported);
  const handing = statement(standIn('%leak', value, isWrapped ? value : keep(value)));
  // `export { App as default }` may stand above the declaration.
  const isLast = exporting.type === 'ExportNamedDeclaration';
  return [
    declaration('let', identifier(OPTIONS, at(0)), standIn('%object', at(0))),
    ...statements.flatMap((node) => (node === exporting ? [...replace(), ...(isLast ? [] : [handing])] : [node])),
    ...(isLast ? [handing] : []),
  ];
}

function exportedBy(node: ast.Node): ast.Node | undefined {
  if (node.type === 'ExportDefaultDeclaration') return node.declaration;
  if (node.type === 'ExportNamedDeclaration' && !node.source)
    return node.specifiers.find(({ exported }) => isNamed(exported, 'default'))?.local;
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') return undefined;
  const { root, steps } = pathOf(node.expression.left);
  return root === 'module' && steps.join() === 'exports' ? node.expression.right : undefined;
}

const isNamedDeclaration = (node: ast.Node): node is ast.Node & { id: ast.BindingIdentifier } =>
  (node.type === 'ClassDeclaration' || node.type === 'FunctionDeclaration') && node.id !== null;

const asExpression = (node: ast.Node): ast.Node =>
  node.type.endsWith('Declaration')
    ? ({ ...node, type: node.type.replace('Declaration', 'Expression') } as ast.Node)
    : node;

function initialiserOf(exported: ast.Node, statements: readonly ast.Node[]): ast.Node {
  const node = unwrap(exported);
  if (node.type !== 'Identifier') return node;
  return unwrap(declaratorsIn(statements).find(({ id }) => isNamed(id, node.name))?.init ?? node);
}

/** In `defineComponent({…})` and its like, the options are the argument. */
function keepArgument(node: ast.Node, keep: (value: ast.Node) => ast.Node): boolean {
  if (node.type !== 'CallExpression') return false;
  const args: ast.Node[] = node.arguments;
  const [first] = args;
  if (!first || !['ObjectExpression', 'Identifier'].includes(unwrap(first).type)) return false;
  args[0] = keep(first);
  return true;
}

/** What `<script src>` and `export { default } from` come to. */
export function forwarding(specifier: string, pos: number): ast.Node[] {
  const span = at(pos);
  const [source, local] = [literal(specifier, span), identifier('%source', span)];
  return [
    make('ImportDeclaration', span, { source, specifiers: [make('ImportDefaultSpecifier', span, { local })] }),
    make('ExportDefaultDeclaration', span, { declaration: local }),
  ];
}

/** Takes `export { default } from` apart, so that the options can be kept. */
export function withoutForwarding(statements: readonly ast.Node[]): ast.Node[] {
  return statements.flatMap((node) => {
    if (node.type !== 'ExportNamedDeclaration' || !node.source) return [node];
    const others = node.specifiers.filter((it) => !isNamed(it.local, 'default') || !isNamed(it.exported, 'default'));
    if (others.length === node.specifiers.length) return [node];
    return [{ ...node, specifiers: others }, ...forwarding(node.source.value, node.start)];
  });
}
