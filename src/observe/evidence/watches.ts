/** The probes that take more than one edit, or have more than one form. Each says whether it could be placed. */
import type * as ast from 'oxc-parser';
import { unwrap } from '../../frontend/syntax.ts';
import type { Hook, Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { isClass, isFunction, ownNodesOf } from '../../instrument/rewrite/tree.ts';
import type { Probes } from '../../runtime/evidence/main.ts';

/** The hooks of one probe. They get its number, and that of its region if it has one. */
export type Hooks = (name: keyof Probes, ...args: Hook['args']) => Hook;

/** Where the value cannot be had, the run still counts. */
export function watchValue(rewriter: Rewriter, node: ast.Node, hook: Hooks): boolean {
  if (rewriter.show(node, hook('value'))) return true;
  if (node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier') {
    if (rewriter.show(node.object, hook('member', JSON.stringify(node.property.name)))) return true;
  }
  const user = rewriter.tree.userOf(node);
  const isAskedForType = node.type === 'Identifier' && user.type === 'UnaryExpression' && user.operator === 'typeof';
  const isReadable = isAskedForType && rewriter.tree.declares(node.name);
  return rewriter.before(
    node,
    rewriter.call(hook('value'), isReadable ? `typeof ${node.name}=="undefined"?void 0:${node.name}` : '0'),
  );
}

/** The object is held until its key has been computed, which must not wait for other code. */
export function watchMethod(
  rewriter: Rewriter,
  { object, property, computed }: ast.MemberExpression,
  hook: Hooks,
): boolean {
  if (!computed)
    return property.type === 'Identifier' && rewriter.pass(object, hook('receiver', JSON.stringify(property.name)));
  const waits = ownNodesOf(property).some(({ type }) => type === 'AwaitExpression' || type === 'YieldExpression');
  return !waits && rewriter.pass(object, hook('receiver')) && rewriter.pass(property, hook('method'));
}

/** While the block waits, other code runs, and not under it. */
export function watchAttempt(rewriter: Rewriter, block: ast.Node, hook: Hooks): boolean {
  const statement = rewriter.tree.parentOf(block);
  if (statement.type !== 'TryStatement' || !statement.handler) return false;
  const leave = rewriter.call(hook('leave'));
  rewriter.enclose(block, `{${rewriter.call(hook('enter'))};try`, `finally{${leave}}}`);
  rewriter.enclose(statement.handler.body, `{${rewriter.call(hook('fail'))};`, '}');
  for (const node of ownNodesOf(block)) {
    if (node.type === 'ForOfStatement' && node.await) rewriter.pass(node.right, hook('leave'));
    if (node.type !== 'AwaitExpression' && node.type !== 'YieldExpression') continue;
    if (node.argument) rewriter.pass(node.argument, hook('leave'));
    else rewriter.before(node, leave);
    if (!isInAsyncLoop(rewriter, node, block)) rewriter.pass(node, hook('resume'));
  }
  return true;
}

/** Such a loop waits where no hook can be put. */
function isInAsyncLoop({ tree }: Rewriter, start: ast.Node, block: ast.Node): boolean {
  for (let node = start; node !== block; node = tree.parentOf(node))
    if (node.type === 'ForOfStatement' && node.await) return true;
  return false;
}

/** Only a function can catch what an expression throws. */
export function watchOperand(rewriter: Rewriter, operand: ast.Node, hook: Hooks): boolean {
  const nodes = ownNodesOf(operand);
  const assignments = nodes.filter(({ type }) => type === 'AssignmentExpression' || type === 'UpdateExpression');
  for (const node of assignments) rewriter.before(node, rewriter.call(hook('fail')));
  const mustStay = ({ type }: ast.Node): boolean => ['AwaitExpression', 'YieldExpression', 'Super'].includes(type);
  if (nodes.some(mustStay))
    return rewriter.before(operand, [hook('enter'), hook('leave')].map((one) => rewriter.call(one)).join());
  const [open, close] = rewriter.around(hook('operand'));
  rewriter.enclose(operand, `(${open}()=>(`, `)${close}())`);
  return true;
}

export function watchTransfer(rewriter: Rewriter, call: ast.CallExpression, answers: string, hook: Hooks): boolean {
  const [first, last] = [call.arguments[0], call.arguments.at(-1)];
  if (!first || !last) return rewriter.before(call, rewriter.call(hook('value')));
  const [open, close] = rewriter.around(hook('ask', `"${answers}"`));
  rewriter.enclose({ start: first.start, end: last.end }, `...${open}[`, `]${close}`);
  const user = rewriter.tree.userOf(call);
  const isHandled = user.type === 'AwaitExpression' || user.type === 'MemberExpression';
  return answers === 'callback' || ((answers === 'result' || isHandled) && rewriter.pass(call, hook('answer')));
}

/** A class without a constructor gets the one that the language implies. */
export function watchConstructor(rewriter: Rewriter, node: ast.Node, built: Hook): boolean {
  const { tree } = rewriter;
  const method = tree.parentOf(node);
  const owner = method.type === 'MethodDefinition' ? tree.parentOf(tree.parentOf(method)) : node;
  const code = rewriter.call(built, isClass(owner) && owner.id ? owner.id.name : 'new.target');
  if (!isClass(node)) return isFunction(node) && rewriter.atEntry(node, code);
  const isDerived = node.superClass !== null && unwrap(node.superClass).type !== 'Literal';
  const constructor = isDerived ? `constructor(){super(...arguments);${code}}` : `constructor(){${code}}`;
  rewriter.enclose(
    { start: node.body.start, end: node.body.start + 1 },
    '',
    rewriter.isTyped ? constructor.replace('()', '(..._:any[])') : constructor,
  );
  return true;
}
