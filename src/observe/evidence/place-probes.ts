/** Turns each probe into edits. A probe that cannot be placed without changing the program sees nothing. */
import type * as ast from 'oxc-parser';
import { type FunctionNode, parametersOf } from '../../frontend/syntax.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { isFunction } from '../../instrument/rewrite/tree.ts';
import { digestOf } from '../../project/digest.ts';
import type { Planned } from './plan.ts';
import { nodeAt } from './spots.ts';
import {
  type Hooks,
  watchAttempt,
  watchConstructor,
  watchMethod,
  watchOperand,
  watchTransfer,
  watchValue,
} from './watches.ts';

export function placeProbes(rewriter: Rewriter, probes: readonly Planned[]): void {
  probes.forEach((probe, number) => {
    const node = nodeAt(rewriter.tree, probe.at);
    const region = probe.regionNumber === undefined ? [] : [probe.regionNumber];
    const hook: Hooks = (name, ...args) => ({ name, args: [number, ...region, ...args] });
    if (!node) return;
    if (probe.sees === 'fresh-clone') watchConstructor(rewriter, node, hook('built', 'arguments', probe.isPure));
    else if (probe.at.is !== 'function') placeAtNode(rewriter, node, probe, hook);
    else if (isFunction(node)) placeInFunction(rewriter, node, probe, hook);
  });
}

/** Whether it could be placed. */
function placeAtNode(rewriter: Rewriter, node: ast.Node, probe: Planned, hook: Hooks): boolean {
  const args = node.type === 'CallExpression' || node.type === 'NewExpression' ? node.arguments : [];
  const argument = args[('index' in probe && probe.index) || 0];
  switch (probe.sees) {
    case 'tripwire':
      return rewriter.show(node, hook('tripwire'));
    case 'null':
      return watchValue(rewriter, wholeOf(rewriter, node), hook);
    case 'null-argument':
      return argument !== undefined && rewriter.show(argument, hook('value'));
    case 'no-method':
      return node.type === 'MemberExpression' && watchMethod(rewriter, node, hook);
    case 'arrival':
      return rewriter.before(node, rewriter.call(hook('arrive')));
    case 'attempt':
      return watchAttempt(rewriter, node, hook);
    case 'operand':
      return watchOperand(rewriter, node, hook);
    case 'rejection':
      return rewriter.pass(wholeOf(rewriter, node), hook('promise'));
    case 'one-way-order':
      return argument !== undefined && rewriter.pass(argument, hook('comparator', probe.isPure, probe.isOneSided));
    case 'equatable':
      return argument !== undefined && rewriter.pass(argument, hook('equatable', `"${probe.given}"`));
    case 'object-key': {
      const key = keyOf(node) ?? argument;
      return key !== undefined && rewriter.pass(key, hook('key'));
    }
    case 'short-count':
      return node.type === 'CallExpression' && watchTransfer(rewriter, node, probe.answers, hook);
    default:
      return false;
  }
}

function placeInFunction(rewriter: Rewriter, fn: FunctionNode, probe: Planned, hook: Hooks): boolean {
  switch (probe.sees) {
    case 'null-result':
      return rewriter.atExits(fn, hook('value'));
    case 'null-argument': {
      const name = argumentOf(fn, probe.index);
      return name !== undefined && rewriter.atEntry(fn, rewriter.call(hook('value'), name));
    }
    case 'arrival':
      return rewriter.atEntry(fn, rewriter.call(hook('arrive')));
    case 'failure':
      if (probe.rejects) rewriter.atExits(fn, hook('promise'));
      return !probe.throws || rewriter.onThrow(fn, rewriter.call(hook('fail')));
    case 'wrong-class':
      return rewriter.atExits(fn, hook('cloned', 'this'));
    case 'one-way-equality': {
      const pair = `"${digestOf(probe.pair).slice(0, 12)}"`;
      const other = argumentOf(fn, 0);
      return (
        other !== undefined && rewriter.atEntry(fn, rewriter.call(hook('equals', other, pair, probe.isPure), 'this'))
      );
    }
    default:
      return false;
  }
}

function keyOf(node: ast.Node): ast.Node | undefined {
  if (node.type === 'MemberExpression') return node.property;
  if (node.type === 'Property') return node.key;
  return node.type === 'BinaryExpression' ? node.left : undefined;
}

/** The last link of an optional chain has the value of the chain. */
function wholeOf({ tree }: Rewriter, node: ast.Node): ast.Node {
  const user = tree.userOf(node);
  return user.type === 'ChainExpression' ? user : node;
}

function argumentOf(fn: FunctionNode, index: number): string | undefined {
  let param: ast.Node | undefined = parametersOf(fn)[index];
  if (param?.type === 'TSParameterProperty') param = param.parameter;
  if (param?.type === 'AssignmentPattern') param = param.left;
  if (param?.type === 'Identifier') return param.name;
  return fn.type === 'ArrowFunctionExpression' ? undefined : `arguments[${index}]`;
}
