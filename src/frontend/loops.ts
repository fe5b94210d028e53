/** Loops, `switch` and labels: the statements that `break` and `continue` leave. */
import type * as ast from 'oxc-parser';
import { extended } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import { NULLISH, TRUTHY } from '../ir/kinds.ts';
import type { Block } from '../ir/program.ts';
import { bindPattern } from './assignments.ts';
import { withinScope } from './blocks.ts';
import type { Builder } from './builder.ts';
import { lowerCondition, soleValueKind } from './conditions.ts';
import { lowerExpression } from './expressions.ts';
import { lowerIterator } from './literals.ts';
import { lowerStatement } from './statements.ts';
import { lowerAwait } from './suspensions.ts';
import { Unsupported } from './syntax.ts';
import { cellOf, declareAll, scopeOf } from './variables.ts';

type Loop = ast.ForStatement | ast.ForInStatement | ast.ForOfStatement | ast.WhileStatement | ast.DoWhileStatement;

interface Parts {
  readonly head: Block;
  readonly body: Block;
  /** Where `continue` goes. */
  readonly step: Block;
  readonly done: Block;
  /** Lowers the loop's statement, from the current block to `step`. */
  readonly lowerTurn: () => void;
}

export function lowerLoop(b: Builder, node: Loop, labels: readonly string[]): void {
  const [head, body, step, done] = [b.newBlock(), b.newBlock(), b.newBlock(), b.newBlock()];
  const lowerTurn = (): void => {
    b.within({ labels, isBreakable: true, breakTo: done, continueTo: step }, () => lowerStatement(b, node.body));
    b.enter(step);
  };
  const parts = { head, body, step, done, lowerTurn };
  if (node.type === 'ForStatement') return lowerFor(b, node, parts);
  if (node.type === 'ForInStatement') return lowerForIn(b, node, parts);
  if (node.type === 'ForOfStatement') return lowerForOf(b, node, parts);
  b.enter(node.type === 'WhileStatement' ? head : body);
  b.block = head;
  lowerCondition(b, node.test, body, done);
  b.block = body;
  lowerTurn();
  return b.jump(head, done);
}

function lowerFor(b: Builder, node: ast.ForStatement, { head, body, done, lowerTurn }: Parts): void {
  withinScope(b, scopeOf(b.unit.scopes.of, node), node.init ? [node.init] : [], () => {
    if (node.init?.type === 'VariableDeclaration') lowerStatement(b, node.init);
    else if (node.init) lowerExpression(b, node.init);
    renewCells(b, node.start);
    b.enter(head);
    if (node.test) lowerCondition(b, node.test, body, done);
    else b.jump(body);
    b.block = body;
    lowerTurn();
    renewCells(b, node.start);
    if (node.update) lowerExpression(b, node.update);
    b.jump(head, done);
  });
}

/** Each turn of `for (let …)` has its own copy of the variables, which closures of that turn keep. */
function renewCells(b: Builder, pos: number): void {
  for (const binding of b.scope.bindings.values()) {
    const cell = cellOf(binding);
    if (!cell || binding.kind !== 'let') continue;
    const value = b.emit({ op: 'read', cell }, [], pos);
    b.emit({ op: 'declare', cell }, [], pos);
    b.emit({ op: 'write', cell }, [value], pos);
  }
}

function lowerForIn(b: Builder, node: ast.ForInStatement, { head, body, done, lowerTurn }: Parts): void {
  b.inScope(scopeOf(b.unit.scopes.of, node), () => {
    declareAll(b, b.scope);
    const object = lowerExpression(b, node.right);
    // A loop over null or undefined has no turns.
    const present = b.newBlock();
    b.branch(object, NULLISH, done, present, 'internal', node.right);
    b.block = present;
    b.enter(head);
    b.choose(body, done, node.right, [object]);
    b.block = body;
    bindTurn(b, node.left, b.opaque('string', node.left.start, [object]));
    lowerTurn();
    b.jump(head, done);
  });
}

function lowerForOf(b: Builder, node: ast.ForOfStatement, { head, body, done, lowerTurn }: Parts): void {
  const pos = node.right.start;
  const [exhausted, after] = [b.newBlock(), b.newBlock()];
  const isUsing = node.left.type === 'VariableDeclaration' && node.left.kind.endsWith('using');
  b.inScope(scopeOf(b.unit.scopes.of, node), () => {
    declareAll(b, b.scope);
    const iterable = lowerExpression(b, node.right);
    const iterator = lowerIterator(b, iterable, node.right);
    const advance = (): Var => {
      if (isUsing) b.callOutside([], pos, 'dispose');
      const element = b.emit({ op: 'next', position: undefined }, [iterator], pos);
      return node.await ? lowerAwait(b, element, pos) : element;
    };
    const loop = (): void => {
      b.enter(head);
      const element = advance();
      b.choose(body, exhausted, node.right, [iterable]);
      b.block = body;
      if (isUsing) b.leak(element, pos);
      bindTurn(b, node.left, element);
      lowerTurn();
      b.jump(head, done);
    };
    // Leaving early closes the iterator, which runs its code just as one more step would.
    if (b.handler) b.withCleanup(advance, loop);
    else {
      b.within({ run: advance, scope: b.scope, handler: undefined }, loop);
      advance();
    }
    b.jump(after, exhausted);
    b.enter(after);
  });
}

function bindTurn(b: Builder, left: ast.ForStatementLeft, value: Var): void {
  declareAll(b, b.scope);
  if (left.type !== 'VariableDeclaration') return bindPattern(b, left, value, { declares: false });
  for (const { id } of left.declarations) bindPattern(b, id, value, { declares: left.kind !== 'var' });
}

export function lowerSwitch(b: Builder, node: ast.SwitchStatement): void {
  const value = lowerExpression(b, node.discriminant);
  const done = b.newBlock();
  const arms = node.cases.map((clause) => ({ clause, block: b.newBlock() }));
  const fallback = arms.find(({ clause }) => !clause.test)?.block;
  const statements = node.cases.flatMap(({ consequent }) => consequent);
  withinScope(b, scopeOf(b.unit.scopes.of, node), statements, () => {
    for (const { clause, block } of arms) {
      const isLast = !fallback && clause === node.cases.at(-1);
      if (clause.test) lowerCase(b, value, clause.test, block, isLast);
    }
    b.jump(fallback ?? done);
    b.within({ labels: [], isBreakable: true, breakTo: done, continueTo: undefined }, () => {
      for (const { clause, block } of arms) {
        b.enter(block);
        for (const statement of clause.consequent) lowerStatement(b, statement);
      }
    });
    b.enter(done);
  });
}

function lowerCase(b: Builder, value: Var, test: ast.Expression, arm: Block, isLast: boolean): void {
  const next = b.newBlock();
  const kinds = soleValueKind(b, test);
  const subject = kinds
    ? value
    : b.emit({ op: 'operate', operator: '===' }, [value, lowerExpression(b, test)], test.start);
  b.branch(subject, kinds ?? TRUTHY, arm, next, isLast ? 'switch-end' : 'case', test);
  b.block = next;
}

export function lowerLabelled(b: Builder, node: ast.LabeledStatement, outer: readonly string[]): void {
  const labels = extended(outer, node.label.name);
  const done = b.newBlock();
  b.within({ labels, isBreakable: false, breakTo: done, continueTo: undefined }, () =>
    lowerStatement(b, node.body, labels),
  );
  b.enter(done);
}

export function lowerJump(b: Builder, node: ast.BreakStatement | ast.ContinueStatement): void {
  const label = node.label?.name;
  for (let depth = b.control.length - 1; depth >= 0; depth--) {
    const entry = b.control[depth];
    if (!entry || 'run' in entry) continue;
    const to = node.type === 'BreakStatement' ? entry.breakTo : entry.continueTo;
    if (!to || !(label === undefined ? entry.isBreakable : entry.labels.includes(label))) continue;
    b.unwindTo(depth + 1);
    return b.jump(to);
  }
  throw new Unsupported(node);
}
