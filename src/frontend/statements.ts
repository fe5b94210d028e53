import type * as ast from 'oxc-parser';
import { NONE } from '../ir/collections.ts';
import { bindPattern } from './assignments.ts';
import { hoistFunction, lowerBody } from './blocks.ts';
import type { Builder } from './builder.ts';
import { lowerClass } from './classes.ts';
import { lowerCondition } from './conditions.ts';
import { lowerExpression } from './expressions.ts';
import { lowerJump, lowerLabelled, lowerLoop, lowerSwitch } from './loops.ts';
import { markHandler } from './marks.ts';
import { lowerModuleItem } from './modules.ts';
import { lowerAwait } from './suspensions.ts';
import { isAmbient } from './syntax.ts';
import { declareAll, initialiseVariable, scopeOf } from './variables.ts';

export function lowerStatement(b: Builder, node: ast.Node, labels: readonly string[] = NONE): void {
  if (isAmbient(node)) return;
  switch (node.type) {
    case 'ExpressionStatement':
      lowerExpression(b, node.expression);
      return;
    case 'VariableDeclaration':
      return lowerVariables(b, node);
    case 'ClassDeclaration':
      if (node.id) initialiseVariable(b, node.id.name, lowerClass(b, node), node.id.start);
      return;
    case 'BlockStatement':
      return lowerBody(b, scopeOf(b.unit.scopes.of, node), node.body);
    case 'IfStatement':
      return lowerIf(b, node);
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return lowerLoop(b, node, labels);
    case 'SwitchStatement':
      return lowerSwitch(b, node);
    case 'LabeledStatement':
      return lowerLabelled(b, node, labels);
    case 'BreakStatement':
    case 'ContinueStatement':
      return lowerJump(b, node);
    case 'ReturnStatement':
      return lowerReturn(b, node);
    case 'ThrowStatement':
      b.leak(lowerExpression(b, node.argument), node.start, 'catch');
      return b.throw();
    case 'TryStatement':
      return lowerTry(b, node);
    case 'WithStatement':
      b.leak(lowerExpression(b, node.object), node.start, 'eval');
      return b.inScope(scopeOf(b.unit.scopes.of, node), () => lowerStatement(b, node.body));
    case 'FunctionDeclaration':
    case 'EmptyStatement':
    case 'DebuggerStatement':
      return;
    default:
      return lowerModuleItem(b, node);
  }
}

function lowerVariables(b: Builder, node: ast.VariableDeclaration): void {
  for (const { id, init } of node.declarations) {
    // A variable without an initialiser is undefined from the start of its scope.
    if (!init) continue;
    const value = lowerExpression(b, init, id.type === 'Identifier' ? id.name : undefined);
    if (node.kind.endsWith('using')) b.leak(value, id.start);
    bindPattern(b, id, value, { declares: node.kind !== 'var', written: init });
  }
}

function lowerIf(b: Builder, node: ast.IfStatement): void {
  const yes = b.newBlock();
  const no = b.newBlock();
  const done = b.newBlock();
  lowerCondition(b, node.test, yes, no);
  b.block = yes;
  lowerArm(b, node.consequent);
  b.jump(done, no);
  lowerArm(b, node.alternate);
  b.enter(done);
}

function lowerArm(b: Builder, arm: ast.Statement | null): void {
  // Sloppy code may declare a function as the whole arm.
  if (arm?.type === 'FunctionDeclaration') hoistFunction(b, arm);
  else if (arm) lowerStatement(b, arm);
}

function lowerReturn(b: Builder, { argument, start }: ast.ReturnStatement): void {
  const value = argument ? lowerExpression(b, argument) : b.implicitUndefined('missing-return', start);
  b.return(argument && b.fn.isAsync && b.fn.isGenerator ? lowerAwait(b, value, start) : value, start);
}

function lowerTry(b: Builder, { block, handler, finalizer }: ast.TryStatement): void {
  const body = (): void => (handler ? lowerCatching(b, block, handler) : lowerStatement(b, block));
  if (finalizer) b.withCleanup(() => lowerStatement(b, finalizer), body);
  else body();
}

function lowerCatching(b: Builder, block: ast.BlockStatement, clause: ast.CatchClause): void {
  const outer = b.handler;
  const [caught, done] = [b.newBlock(), b.newBlock()];
  caught.catches = true;
  markHandler(b, block, clause, caught);
  b.handler = caught;
  lowerStatement(b, block);
  b.handler = outer;
  b.jump(done, caught);
  const scope = scopeOf(b.unit.scopes.of, clause);
  b.inScope(scope, () => {
    declareAll(b, scope);
    if (clause.param) bindPattern(b, clause.param, b.opaque('caught', clause.param.start), { declares: true });
    lowerStatement(b, clause.body);
  });
  b.enter(done);
}
