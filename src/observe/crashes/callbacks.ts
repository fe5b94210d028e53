/** Which functions may run after the call that made or scheduled them has returned. */
import type * as ast from 'oxc-parser';
import { type FunctionNode, namesIn, unwrap } from '../../frontend/syntax.ts';
import { isFunction, type Tree } from '../../instrument/rewrite/tree.ts';

/** These have done with their callback when they return. */
const CALLS_AT_ONCE =
  /^(?:Promise|every|filter|find(?:Last)?(?:Index)?|flatMap|forEach|from|map|reduce(?:Right)?|replace(?:All)?|some|sort|toSorted)$/;
/** By name: how many of the first arguments are callbacks, of which nobody asks the identity. */
const SCHEDULERS = new Map([
  ...['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask', 'process.nextTick'].map(
    (name) => [name, 1] as const,
  ),
  ['.then', 2],
  ['.catch', 1],
  ['.finally', 1],
]);

type Call = ast.CallExpression | ast.NewExpression;

const isCall = (node: ast.Node): node is Call => node.type === 'CallExpression' || node.type === 'NewExpression';

function nameOf(callee: ast.Node): string {
  if (callee.type === 'Identifier') return callee.name;
  if (callee.type !== 'MemberExpression' || callee.computed) return '';
  const isOfProcess = callee.object.type === 'Identifier' && callee.object.name === 'process';
  return `${isOfProcess ? 'process' : ''}.${callee.property.name}`;
}

function isHandedOn(node: ast.Node, tree: Tree): boolean {
  const user = tree.userOf(node);
  if (user.type === 'Property') return user.value === tree.dressed(node) && isHandedOn(tree.parentOf(user), tree);
  if (user.type === 'AssignmentExpression') return nameOf(unwrap(user.left)).startsWith('.on');
  if (user.type === 'MemberExpression') return nameOf(user) === '.bind' && isHandedOn(tree.userOf(user), tree);
  return (
    isCall(user) && unwrap(user.callee) !== node && !CALLS_AT_ONCE.test(nameOf(unwrap(user.callee)).replace('.', ''))
  );
}

/** `nodes` are the body of one function. Gives the functions among them that it hands on, at once or by their names. */
export function callbacksAmong(nodes: readonly ast.Node[], tree: Tree): FunctionNode[] {
  const functions = nodes.filter(isFunction);
  if (functions.length === 0) return [];
  const handed = new Set(
    nodes.flatMap((node) => (node.type === 'Identifier' && isHandedOn(node, tree) ? node.name : [])),
  );
  return functions.filter((fn) => {
    const user = tree.userOf(fn);
    const id = fn.type === 'FunctionDeclaration' ? fn.id : user.type === 'VariableDeclarator' ? user.id : null;
    return isHandedOn(fn, tree) || namesIn(id).some(({ name }) => handed.has(name));
  });
}

/** The arguments of timers and promises that name a function from elsewhere. */
export function scheduledAmong(nodes: readonly ast.Node[], fn: FunctionNode, tree: Tree): ast.Node[] {
  const isParameter = (node: ast.Node): boolean =>
    node.type === 'Identifier' && fn.params.flatMap(namesIn).some(({ name }) => name === node.name);
  return nodes.flatMap((node) => {
    if (node.type !== 'CallExpression') return [];
    const name = nameOf(unwrap(node.callee));
    const count = SCHEDULERS.get(name) ?? 0;
    // With more arguments than a promise takes, it is another method, as is Bluebird's `catch(TypeError, handle)`.
    const isOther = name.startsWith('.') ? node.arguments.length > count : tree.declares(name);
    const callbacks = isOther ? [] : node.arguments.slice(0, count);
    return callbacks.filter(
      (callback) => !isFunction(unwrap(callback)) && !isParameter(callback) && callback.type !== 'Literal',
    );
  });
}
