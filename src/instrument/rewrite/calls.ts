/** Probes around each call of a function. The runtime keeps what it needs in a *frame*, which the call holds in a variable. */
import type * as ast from 'oxc-parser';
import { type FunctionNode, parametersOf, stringOf, unwrap } from '../../frontend/syntax.ts';
import type { CallHooks } from '../../runtime/calls.ts';
import type { Hook, Rewriter } from './rewriter.ts';
import { isClass, ownNodesOf } from './tree.ts';

const hook = (name: keyof CallHooks<unknown>, ...args: Hook['args']): Hook => ({ name, args });

/** `number` is what the runtime is to call the function. */
export function watchCalls(rewriter: Rewriter, fn: FunctionNode, number: number): void {
  if (!fn.body) return;
  const frame = `${rewriter.handle}f`;
  const isArrow = fn.type === 'ArrowFunctionExpression';
  const isDerived = isDerivedConstructor(rewriter, fn);
  const isClosed = rewriter.mayBecomeBlock(fn);
  const self = isArrow || isDerived ? 'void 0' : 'this';
  const entry = hook('enter', argumentsOf(fn), self, !isArrow && 'new.target!==void 0', isClosed && !fn.generator);
  const leave = rewriter.call(hook('leave', ...(isDerived ? ['()=>this'] : [])), frame);
  const start = `var ${frame}${rewriter.isTyped ? ':any' : ''}=${rewriter.call(entry, String(number))}`;
  rewriter.aroundBody(fn, start, { onThrow: rewriter.call(hook('fail'), frame), atEnd: leave });
  if (isClosed) rewriter.atReturns(fn, hook('result', frame));
  else rewriter.atExits(fn, hook('finish', frame, ...(isDerived ? ['()=>this'] : [])));
  if (fn.async) for (const operand of awaitedIn(fn.body)) rewriter.pass(operand, hook('pause', frame));
}

export function isDerivedConstructor({ tree }: Rewriter, fn: FunctionNode): boolean {
  const method = tree.parentOf(fn);
  if (method.type !== 'MethodDefinition' || method.kind !== 'constructor') return false;
  const owner = tree.parentOf(tree.parentOf(method));
  return isClass(owner) && owner.superClass !== null;
}

/** An arrow has no `arguments`, so they are put together from its parameters. */
function argumentsOf(fn: FunctionNode): string {
  return fn.type === 'ArrowFunctionExpression' ? parameterList(fn, (name) => name) : 'arguments';
}

/** A list of values that would give the parameters those that they have. `read` gives the code for one name. */
export function parameterList(fn: FunctionNode, read: (name: string) => string): string {
  const valueOf = (pattern: ast.Node | null): string => {
    switch (pattern?.type) {
      case 'Identifier':
        return read(pattern.name);
      case 'AssignmentPattern':
        return valueOf(pattern.left);
      case 'RestElement':
        return `...${valueOf(pattern.argument)}`;
      case 'ArrayPattern':
        return `[${pattern.elements.map(valueOf).join()}]`;
      case 'ObjectPattern':
        return `{${pattern.properties.flatMap(entryOf).join()}}`;
      default:
        return 'void 0';
    }
  };
  const entryOf = (property: ast.Node): string[] => {
    if (property.type !== 'Property') return [valueOf(property)];
    const key = unwrap(property.key);
    const name = key.type === 'Identifier' && !property.computed ? key.name : stringOf(key);
    return name === undefined || /[\u2028\u2029]/.test(name)
      ? []
      : [`[${JSON.stringify(name)}]:${valueOf(property.value)}`];
  };
  return `[${parametersOf(fn).map(valueOf).join()}]`;
}

function awaitedIn(body: ast.Node): ast.Node[] {
  return ownNodesOf(body).flatMap((node) => {
    if (node.type === 'AwaitExpression') return [node.argument];
    return node.type === 'ForOfStatement' && node.await ? [node.right] : [];
  });
}
