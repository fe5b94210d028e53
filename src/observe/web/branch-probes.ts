/** The probes that make a path constraint. `runtime/web/terms.ts` has the vocabulary. */
import type * as ast from 'oxc-parser';
import { literalOf, unwrap } from '../../frontend/syntax.ts';
import { textOf } from '../../instrument/rewrite/data.ts';
import type { Hook, Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { PLACES } from '../../runtime/web/containers.ts';
import type { Hooks } from '../../runtime/web/hooks.ts';
import { type Constant, FLIPPED, type Operation, STRING_METHODS, type Test } from '../../runtime/web/terms.ts';

export const hook = (name: keyof Hooks, ...args: Hook['args']): Hook => ({ name, args });

/** By operator: the test that it makes or negates. */
const COMPARISONS: Readonly<Record<string, string>> = {
  '===': '===',
  '!==': '===',
  '==': '==',
  '!=': '==',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};

/** By the text of the callee. */
const CONVERSIONS = new Map<string, Operation>([
  ...['Number', 'isNaN', 'isFinite', 'BigInt'].map((name) => [name, ['number']] as const),
  ...['parseInt', 'Number.parseInt'].map((name) => [name, ['int']] as const),
  ...['parseFloat', 'Number.parseFloat'].map((name) => [name, ['float']] as const),
]);

const SEARCHES =
  /^(?:includes|startsWith|endsWith|indexOf|split|test|exec|match|search|has|get|getAll|hasOwnProperty)$/;
const PARSERS = /(?:^|\.)(?:parse\w*|decode|fromEntries)$/;

export class BranchProbes {
  constructor(
    private readonly rewriter: Rewriter,
    private readonly base: number,
  ) {}

  watch(node: ast.Node): void {
    switch (node.type) {
      case 'IfStatement':
      case 'WhileStatement':
      case 'ConditionalExpression':
        return this.truth(node.test);
      case 'LogicalExpression':
        return node.operator === '??' ? undefined : this.truth(node.left);
      case 'UnaryExpression':
        if (node.operator === '+') this.show(node.argument, 'convert', this.siteOf(node), textOf(['number']));
        return node.operator === '!' ? this.truth(node.argument) : undefined;
      case 'BinaryExpression':
        return this.binary(node);
      case 'SwitchStatement':
        return this.cases(node);
      case 'MemberExpression':
        return this.member(node);
      case 'CallExpression':
        return this.call(node);
      case 'VariableDeclarator':
        return node.id.type === 'ObjectPattern' && node.init ? this.container(node.init) : undefined;
      default:
    }
  }

  /** By its end, since nested operations share their start. */
  private siteOf(node: ast.Node): number {
    return this.base + node.end - 1;
  }

  private show(node: ast.Node, name: keyof Hooks, ...args: Hook['args']): boolean {
    return node.type !== 'SpreadElement' && this.rewriter.show(node, hook(name, ...args));
  }

  private test(node: ast.Node, test: Test): void {
    this.show(node, 'test', this.siteOf(node), textOf(test));
  }

  private derive(node: ast.Node, operation: Operation): void {
    this.show(node, 'derive', textOf(operation));
  }

  /** Shows the hook of the second node what the first one was. */
  private pair(first: ast.Node, second: ast.Node, name: keyof Hooks, ...args: Hook['args']): void {
    const site = this.siteOf(second);
    if (this.show(first, 'hold', site)) this.show(second, name, site, ...args);
  }

  private truth(wrapped: ast.Node): void {
    const node = unwrap(wrapped);
    if (node.type === 'LogicalExpression') this.truth(node.right);
    else if (/^(?:Identifier|(?:Member|Chain|Call)Expression)$/.test(node.type)) this.test(wrapped, ['truthy']);
  }

  private binary({ operator, left, right }: ast.BinaryExpression | ast.PrivateInExpression): void {
    const [first, second, comparison] = [constantOf(left), constantOf(right), COMPARISONS[operator]];
    if (left.type === 'PrivateIdentifier') return;
    if (operator === 'in') return first === undefined ? this.pair(left, right, 'table') : undefined;
    if (!comparison) return this.arithmetic(operator, left, right);
    if (second !== undefined) this.compareWith(left, comparison, second);
    else if (first !== undefined) this.compareWith(right, FLIPPED[comparison] ?? comparison, first);
    else if (!literalOf(left) && !literalOf(right)) this.pair(left, right, 'compare', textOf(comparison));
  }

  private compareWith(operand: ast.Node, comparison: string, constant: Constant): void {
    const node = unwrap(operand);
    if (node.type !== 'UnaryExpression' || node.operator !== 'typeof')
      this.test(operand, [comparison, constant] as Test);
    else if (node.argument.type !== 'Identifier') this.test(node.argument, ['type', String(constant)]);
    else if (constant !== 'undefined' && this.rewriter.tree.declares(node.argument.name)) {
      const { name } = node.argument;
      const probe = this.rewriter.call(hook('test', this.siteOf(node), textOf(['type', constant])), name);
      this.rewriter.before(this.rewriter.tree.userOf(node), `typeof ${name}!="undefined"&&${probe}`);
    }
  }

  private arithmetic(operator: string, left: ast.Node, right: ast.Node): void {
    const [first, second] = [constantOf(left), constantOf(right)];
    if (typeof first === 'number' && (operator === '+' || operator === '*')) this.derive(right, [operator, first]);
    if (typeof second !== 'number') return;
    if (operator === '-') this.derive(left, ['+', -second]);
    else if (operator === '+' || operator === '*' || operator === '/' || operator === '%')
      this.derive(left, [operator, second]);
  }

  private cases({ discriminant, cases }: ast.SwitchStatement): void {
    const tests = cases.flatMap(({ test }) => test ?? []);
    const labels = tests.map(constantOf);
    const site = this.siteOf(discriminant);
    if (!labels.includes(undefined)) this.show(discriminant, 'cases', site, textOf(labels));
    else if (this.show(discriminant, 'hold', site))
      for (const test of tests) this.show(test, 'compare', site, textOf('==='));
  }

  private member({ object, property, computed }: ast.MemberExpression): void {
    this.container(object);
    if (computed && !literalOf(property)) this.pair(object, property, 'key');
    else if (!computed && nameOf(property) === 'length') this.derive(object, ['length']);
  }

  /** An app without a framework makes its containers itself, and as a rule calls them what a framework would. */
  private container(wrapped: ast.Node): void {
    const node = unwrap(wrapped);
    const place = PLACES.get(nameOf(node.type === 'MemberExpression' && !node.computed ? node.property : node));
    const isOfRequest = node.type === 'Identifier' || /url|parsed|req/i.test(this.textOf(node));
    if (place && isOfRequest && !this.rewriter.keepsPath(wrapped))
      this.rewriter.pass(wrapped, hook('container', textOf(place)));
  }

  private call(node: ast.CallExpression): void {
    const callee = unwrap(node.callee);
    const [first, second] = node.arguments;
    const text = this.textOf(callee);
    const conversion = CONVERSIONS.get(text);
    if (first && conversion) this.show(first, 'convert', this.siteOf(node), textOf(conversion));
    else if (first && text === 'decodeURIComponent') this.derive(first, ['decode']);
    else if (first && text === 'Array.isArray') this.test(first, ['type', 'array']);
    else if (first && second && /^Object\.hasOwn$|hasOwnProperty\.call$/.test(text)) this.pair(first, second, 'key');
    else if (first && text.endsWith('cookies.get')) this.show(first, 'cookie');
    else if (first && PARSERS.test(text)) {
      if (this.show(first, 'hold', this.siteOf(node))) this.rewriter.pass(node, hook('parsed', this.siteOf(node)));
    } else if (callee.type === 'MemberExpression' && !callee.computed) this.method(callee, node.arguments);
  }

  private method({ object, property }: ast.MemberExpression, args: readonly ast.Node[]): void {
    const [name, [first], constants] = [nameOf(property), args, args.map(constantOf)];
    if (first && SEARCHES.test(name)) this.pair(object, first, 'argument', textOf(name));
    else if (STRING_METHODS.test(name) && !constants.includes(undefined))
      this.derive(object, ['call', name, ...(constants as Constant[])]);
  }

  private textOf({ start, end }: ast.Node): string {
    return this.rewriter.text.slice(Math.max(start, end - 60), end);
  }
}

const nameOf = (node: ast.Node): string => (node.type === 'Identifier' ? node.name : '');

/** Nothing for null and undefined: whether a field is there is seen where it is read. */
function constantOf(node: ast.Node): Constant | undefined {
  const value = literalOf(node)?.value ?? undefined;
  return typeof value === 'number' && !Number.isFinite(value) ? undefined : value;
}
