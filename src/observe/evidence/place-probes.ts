/** Turns each probe into edits. A probe that cannot be placed without changing the program sees nothing. */
import { createHash } from 'node:crypto';
import type * as ast from 'oxc-parser';
import { type FunctionNode, parametersOf, unwrap } from '../../frontend/syntax.ts';
import type { Hook, Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { isClass, isFunction, ownNodesOf } from '../../instrument/rewrite/tree.ts';
import type { Probes } from '../../runtime/evidence/main.ts';
import type { Planned } from './plan.ts';
import { nodeAt } from './spots.ts';

type Hooks = (name: keyof Probes, ...args: Hook['args']) => Hook;

export function placeProbes(rewriter: Rewriter, probes: readonly Planned[]): void {
  probes.forEach((probe, number) => {
    const node = nodeAt(rewriter.tree, probe.at);
    const hook: Hooks = (name, ...args) => ({ name, args: [number, ...args] });
    if (!node) return;
    if (probe.at.is === 'function') placeInFunction(rewriter, node, probe, hook);
    else placeAtNode(rewriter, node, probe, hook);
  });
}

function placeAtNode(rewriter: Rewriter, node: ast.Node, probe: Planned, hook: Hooks): void {
  const region = probe.regionNumber === undefined ? [] : [probe.regionNumber];
  const first = node.type === 'CallExpression' || node.type === 'NewExpression' ? node.arguments[0] : undefined;
  switch (probe.sees) {
    case 'tripwire':
      return void rewriter.show(node, hook('tripwire'));
    case 'null':
      return watchValue(rewriter, wholeOf(rewriter, node), hook);
    case 'arrival':
      return void rewriter.before(node, rewriter.call(hook('arrive', ...region)));
    case 'attempt':
      return watchAttempt(rewriter, node, (name) => hook(name, ...region));
    case 'operand':
      return watchOperand(rewriter, node, (name) => hook(name, ...region));
    case 'rejection':
      return void rewriter.pass(wholeOf(rewriter, node), hook('promise'));
    case 'one-way-order':
      return void (first && rewriter.pass(first, hook('comparator', probe.isPure)));
    case 'equatable':
      return void (first && rewriter.pass(first, hook('equatable', probe.isList)));
    case 'object-key':
      return void (node.type === 'MemberExpression' && rewriter.pass(node.property, hook('key')));
    case 'short-count':
      return node.type === 'CallExpression' ? watchTransfer(rewriter, node, probe.answers, hook) : undefined;
  }
}

function placeInFunction(rewriter: Rewriter, node: ast.Node, probe: Planned, hook: Hooks): void {
  if (probe.sees === 'fresh-clone') return watchConstructor(rewriter, node, hook('built', 'arguments', probe.isPure));
  if (!isFunction(node)) return;
  const fn = node as FunctionNode;
  switch (probe.sees) {
    case 'null-result':
      return void rewriter.atExits(fn, hook('value'));
    case 'null-argument': {
      const name =
        parameterName(fn, probe.index) ??
        (fn.type === 'ArrowFunctionExpression' ? undefined : `arguments[${probe.index}]`);
      return void (name && rewriter.atEntry(fn, rewriter.call(hook('value'), name)));
    }
    case 'arrival':
      return void rewriter.atEntry(
        fn,
        rewriter.call(hook('arrive', ...(probe.regionNumber === undefined ? [] : [probe.regionNumber]))),
      );
    case 'failure':
      if (probe.rejects) rewriter.atExits(fn, hook('promise'));
      return void (probe.throws && rewriter.onThrow(fn, rewriter.call(hook('fail'))));
    case 'wrong-class':
      return void rewriter.atExits(fn, hook('cloned', 'this'));
    case 'one-way-equality': {
      const pair = `"${createHash('sha256').update(probe.pair).digest('hex').slice(0, 12)}"`;
      const other = parameterName(fn, 0);
      return void (other && rewriter.atEntry(fn, rewriter.call(hook('equals', other, pair, probe.isPure), 'this')));
    }
  }
}

/** The last link of an optional chain has the value of the chain. */
function wholeOf({ tree }: Rewriter, node: ast.Node): ast.Node {
  const user = tree.userOf(node);
  return user.type === 'ChainExpression' ? user : node;
}

function parameterName(fn: FunctionNode, index: number): string | undefined {
  let param: ast.Node | undefined = parametersOf(fn)[index];
  if (param?.type === 'TSParameterProperty') param = param.parameter;
  if (param?.type === 'AssignmentPattern') param = param.left;
  return param?.type === 'Identifier' ? param.name : undefined;
}

/** Where the value cannot be had, the run still counts. */
function watchValue(rewriter: Rewriter, node: ast.Node, hook: Hooks): void {
  if (rewriter.show(node, hook('value'))) return;
  const key =
    node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier'
      ? node.property.name
      : undefined;
  if (key !== undefined && rewriter.pass((node as ast.MemberExpression).object, hook('member', JSON.stringify(key))))
    return;
  const isAskedForType = node.type === 'Identifier' && rewriter.tree.userOf(node).type === 'UnaryExpression';
  rewriter.before(
    node,
    rewriter.call(hook('value'), isAskedForType ? `typeof ${node.name}=="undefined"?void 0:${node.name}` : '0'),
  );
}

/** While the block waits, other code runs, and not under it. */
function watchAttempt(rewriter: Rewriter, block: ast.Node, hook: (name: keyof Probes) => Hook): void {
  const statement = rewriter.tree.parentOf(block);
  if (statement.type !== 'TryStatement' || !statement.handler) return;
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
}

/** Such a loop waits where no hook can be put. */
function isInAsyncLoop({ tree }: Rewriter, start: ast.Node, block: ast.Node): boolean {
  for (let node = start; node !== block; node = tree.parentOf(node))
    if (node.type === 'ForOfStatement' && node.await) return true;
  return false;
}

/** Only a function can catch what an expression throws. */
function watchOperand(rewriter: Rewriter, operand: ast.Node, hook: (name: keyof Probes) => Hook): void {
  const nodes = ownNodesOf(operand);
  for (const node of nodes)
    if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression')
      rewriter.before(node, rewriter.call(hook('fail')));
  const mustStay = ({ type }: ast.Node): boolean =>
    type === 'AwaitExpression' || type === 'YieldExpression' || type === 'Super';
  if (nodes.some(mustStay))
    return void rewriter.before(operand, `${rewriter.call(hook('enter'))},${rewriter.call(hook('leave'))}`);
  const [open, close] = rewriter.around(hook('operand'));
  rewriter.enclose(operand, `(${open}()=>(`, `)${close}())`);
}

function watchTransfer(rewriter: Rewriter, call: ast.CallExpression, answers: string, hook: Hooks): void {
  const [first, last] = [call.arguments[0], call.arguments.at(-1)];
  if (!first || !last) return void rewriter.before(call, rewriter.call(hook('value')));
  const [open, close] = rewriter.around(hook('ask', `"${answers}"`));
  rewriter.enclose({ start: first.start, end: last.end }, `...${open}[`, `]${close}`);
  const user = rewriter.tree.userOf(call);
  const isHandled = user.type === 'AwaitExpression' || user.type === 'MemberExpression';
  if (answers === 'result' || (answers === 'promise' && isHandled)) rewriter.pass(call, hook('answer'));
}

/** A class without a constructor gets the one that the language implies. */
function watchConstructor(rewriter: Rewriter, node: ast.Node, built: Hook): void {
  const { tree } = rewriter;
  const method = tree.parentOf(node);
  const owner = method.type === 'MethodDefinition' ? tree.parentOf(tree.parentOf(method)) : node;
  const name = isClass(owner) && owner.id ? owner.id.name : 'new.target';
  const code = rewriter.call(built, name);
  if (!isClass(node)) return void rewriter.atEntry(node as FunctionNode, code);
  const constructor =
    node.superClass && unwrap(node.superClass).type !== 'Literal'
      ? `constructor(...a){super(...a);${code}}`
      : `constructor(){${code}}`;
  rewriter.enclose({ start: node.body.start, end: node.body.start + 1 }, '', constructor);
}
