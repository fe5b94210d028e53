/** The probes of expressions. To *track* one is to place the probes that leave its symbolic value at some source. */
import type * as ast from 'oxc-parser';
import { literalOf, unwrap } from '../../frontend/syntax.ts';
import { textOf } from '../../instrument/rewrite/data.ts';
import { isRequired } from '../../instrument/rewrite/exports.ts';
import type { Hooks } from '../../runtime/windows/collector.ts';
import { inScratch, madeAt, Passing, type Source, UNKNOWN } from '../../runtime/windows/layout.ts';
import type { Context } from './context.ts';
import { keyOf, linkOf, patternOf } from './patterns.ts';

type Args = readonly (string | number)[];
type Call = ast.CallExpression | ast.NewExpression;

/** Built-ins that say no to null. */
const TESTS = /^(?:Array\.isArray|Buffer\.isBuffer|Boolean|assert(?:\.ok)?)$/;
const MOST_PARTS = 200;

export class Expressions {
  /** `visitInside` is for syntax that is no expression, or has no rule here. */
  constructor(
    private readonly cx: Context,
    private readonly visitInside: (node: ast.Node) => void,
  ) {}

  /** Shows the value to a hook that takes a source, a point and then `args`. */
  show(node: ast.Node, name: keyof Hooks, point: number, ...args: Args): boolean {
    const { cx } = this;
    const { rewriter } = cx.file;
    const path = unwrap(node);
    if (path.type !== 'MemberExpression' || !rewriter.keepsPath(node) || cx.isGlobal(path))
      return rewriter.show(node, cx.hook(name, this.track(node), point, ...args));
    // The hook looks at it before it is evaluated, and so the walk must come earlier still.
    const slot = cx.scratch();
    const [root, links] = pathOf(path);
    const walk = cx.hook(
      'walk',
      this.track(root),
      cx.pointOf(root),
      slot,
      textOf(links.map((link) => linkOf(cx, link))),
    );
    const code = rewriter.call(walk, root.type === 'Identifier' ? root.name : 'this');
    return rewriter.show(node, cx.hook(name, inScratch(slot), point, ...args)) && rewriter.before(node, code);
  }

  /** With `isWanted` false, nobody asks for the source. */
  track(wrapped: ast.Node, isWanted = true): Source {
    const { cx } = this;
    const node = unwrap(wrapped);
    switch (node.type) {
      case 'Identifier':
        return isWanted ? cx.sourceOf(node) : UNKNOWN;
      case 'MemberExpression':
        return this.member(node, isWanted);
      case 'CallExpression':
      case 'NewExpression':
        this.callee(node.callee);
        return this.call(node, node, isWanted);
      case 'ChainExpression':
        return this.chain(node, isWanted);
      case 'AssignmentExpression':
        return this.checkedIfLogical(node, this.assignment(node));
      case 'LogicalExpression':
      case 'ConditionalExpression':
        return this.choice(node, isWanted);
      case 'SequenceExpression':
        return (
          node.expressions.map((part) => this.track(part, isWanted && part === node.expressions.at(-1))).at(-1) ??
          UNKNOWN
        );
      case 'AwaitExpression':
      case 'YieldExpression':
        return this.suspension(node);
      case 'TaggedTemplateExpression':
        this.callee(node.tag);
        this.visitInside(node.quasi);
        return UNKNOWN;
      default:
        this.makes(node);
        return madeAt(cx.pointOf(node));
    }
  }

  /** An expression of which the program asks whether it is truthy, or of some kind. */
  test(wrapped: ast.Node): void {
    const node = unwrap(wrapped);
    if (node.type === 'LogicalExpression') for (const side of [node.left, node.right]) this.test(side);
    else if (/^(?:Identifier|(?:Member|Chain|Assignment)Expression)$/.test(node.type) && !this.cx.isGlobal(node))
      this.show(wrapped, 'check', this.cx.pointOf(node));
    else this.track(wrapped, false);
  }

  /** What is spread or looped over. */
  iterable(node: ast.Node): void {
    this.show(node, 'use', this.cx.pointOf(unwrap(node)));
  }

  private makes(node: ast.Node): void {
    if (node.type === 'ObjectExpression' || node.type === 'ArrayExpression') this.literal(node);
    else if (node.type === 'UnaryExpression') this.unary(node);
    else if (node.type === 'BinaryExpression') this.binary(node);
    else if (node.type === 'UpdateExpression') this.callee(node.argument);
    else this.visitInside(node);
  }

  private unary(node: ast.UnaryExpression): void {
    const { cx } = this;
    const { rewriter } = cx.file;
    const operand = unwrap(node.argument);
    if (node.operator === 'typeof' && operand.type === 'Identifier') {
      const source = cx.sourceOf(operand);
      if (source >= 0)
        rewriter.before(node, rewriter.call(cx.hook('check', source, cx.pointOf(operand)), operand.name));
    } else if (node.operator === '!' || node.operator === 'typeof') this.test(node.argument);
    else if (node.operator !== 'delete' || operand.type !== 'MemberExpression') this.track(node.argument, false);
    else {
      const place = this.access(operand, true);
      if (place) rewriter.pass(node, cx.hook('forget', ...place));
    }
  }

  private binary({ operator, left, right }: ast.BinaryExpression | ast.PrivateInExpression): void {
    const isEquality = /^[!=]==?$/.test(operator);
    for (const [side, other] of [
      [left, right],
      [right, left],
    ] as const) {
      if ((isEquality && isNullish(other)) || (operator === 'instanceof' && side === left)) this.test(side);
      else this.track(side, false);
    }
  }

  private choice(node: ast.LogicalExpression | ast.ConditionalExpression, isWanted: boolean): Source {
    const { cx } = this;
    const slot = cx.scratch();
    const isLogical = node.type === 'LogicalExpression';
    if (isLogical && isWanted) this.show(node.left, 'check', cx.pointOf(unwrap(node.left)), slot);
    else this.test(isLogical ? node.left : node.test);
    for (const branch of isLogical ? [node.right] : [node.consequent, node.alternate])
      if (isWanted) this.show(branch, 'move', cx.pointOf(branch), slot);
      else this.track(branch, false);
    return inScratch(slot);
  }

  private member(node: ast.MemberExpression, isWanted: boolean): Source {
    const { cx } = this;
    const place = this.access(node, isWanted);
    const isTracked = place && cx.file.rewriter.pass(node, cx.hook('get', cx.pointOf(node.property), ...place));
    return isTracked ? inScratch(place[0]) : UNKNOWN;
  }

  /** Places the probe of a dereference. With `isKept`, gives the arguments by which a later hook finds the property. */
  private access({ object, property, computed }: ast.MemberExpression, isKept: boolean): [number, ...Args] | undefined {
    const { cx } = this;
    const isOfThis = unwrap(object).type === 'ThisExpression';
    const slot = isKept ? cx.scratch(2) : -1;
    const isSeen = isOfThis || (!cx.isGlobal(object) && this.show(object, 'use', cx.pointOf(property), slot));
    const name = keyOf(property, computed);
    if (computed) this.track(property, false);
    if (!isKept || !isSeen) return undefined;
    if (typeof name !== 'string' && !cx.file.rewriter.pass(property, cx.hook('key', slot))) return undefined;
    return [slot, typeof name === 'string' ? textOf(name) : 0, ...(isOfThis ? ['this'] : [])];
  }

  /** What is called or updated, and so stays a reference. */
  private callee(wrapped: ast.Node): void {
    const node = unwrap(wrapped);
    if (node.type === 'MemberExpression') this.access(node, false);
    else this.track(node, false);
  }

  /** `whole` is the call, or the chain that ends with it. */
  private call(node: Call, whole: ast.Node, isWanted: boolean): Source {
    const { cx } = this;
    const { rewriter } = cx.file;
    const made = node.type === 'NewExpression' ? madeAt(cx.pointOf(node)) : undefined;
    const isTest = TESTS.test(
      rewriter.text.slice(node.callee.start, Math.min(node.callee.end, node.callee.start + 20)),
    );
    const isPassing =
      !isTest && (!cx.isGlobal(node.callee) || unwrap(node.callee).type === 'Super') && node.arguments.length > 0;
    if (isPassing) this.passArguments(node);
    else for (const argument of node.arguments) this.argument(argument, isTest);
    const slot = cx.scratch();
    const isFollowed =
      (isPassing || isWanted) && !isRequired(node) && rewriter.pass(whole, cx.hook('result', cx.pointOf(node), slot));
    return made ?? (isFollowed ? inScratch(slot) : UNKNOWN);
  }

  private argument(node: ast.Node, isTested: boolean): void {
    if (node.type === 'SpreadElement') this.iterable(node.argument);
    else if (isTested) this.test(node);
    else this.track(node, false);
  }

  private passArguments({ callee, arguments: args }: Call): void {
    const { cx } = this;
    const target = unwrap(callee);
    const method = target.type === 'MemberExpression' ? keyOf(target.property, target.computed) : '';
    const plainly = method === 'call' || method === 'apply' ? Passing[method] : Passing.plain;
    const first = cx.scratch(args.length);
    args.forEach((argument, index) => {
      const isSpread = argument.type === 'SpreadElement';
      const node = isSpread ? argument.argument : argument;
      const point = cx.pointOf(unwrap(node));
      if (index < args.length - 1) this.show(node, 'move', point, first + index);
      else this.show(node, 'pass', point, first, args.length, isSpread ? Passing.spread : plainly);
      if (isSpread) cx.file.rewriter.pass(node, cx.hook('use', inScratch(first + index), point));
    });
  }

  /** From its first `?.` on, no link can be wrapped. They are walked ahead, as far as no code need run. */
  private chain(node: ast.ChainExpression, isWanted: boolean): Source {
    const { cx } = this;
    const all = linksOf(node.expression);
    const links = all.slice(all.findIndex(({ optional }) => optional));
    const [first, last] = [links[0], links.at(-1)];
    const end = links.findIndex(({ type }) => type === 'CallExpression');
    const members = links.slice(0, end < 0 ? undefined : end) as ast.MemberExpression[];
    const slot = cx.scratch();
    if (first?.type === 'CallExpression') this.callee(first.callee);
    else if (first && !cx.isGlobal(first.object))
      this.show(first.object, 'walk', cx.pointOf(first.object), slot, textOf(members.map((link) => linkOf(cx, link))));
    for (const link of links) {
      if (link.type === 'MemberExpression') this.track(link.property, false);
      else if (link !== last) for (const argument of link.arguments) this.argument(argument, false);
    }
    if (last?.type === 'CallExpression') return this.call(last, node, isWanted);
    return end < 0 ? inScratch(slot) : UNKNOWN;
  }

  private assignment(node: ast.AssignmentExpression): Source {
    const { cx } = this;
    const { rewriter } = cx.file;
    const [target, point] = [unwrap(node.left), cx.pointOf(node)];
    const place = target.type === 'MemberExpression' ? this.access(target, true) : undefined;
    const tracked = this.track(node.right, node.operator === '=');
    // `+=` makes a new value. That of `||=` and its like is checked next, and so needs no past.
    const source = node.operator === '=' ? tracked : madeAt(point);
    if (place) return rewriter.pass(node, cx.hook('put', source, point, ...place)) ? inScratch(place[0]) : source;
    if (target.type === 'MemberExpression') return source;
    this.visitInside(target);
    const pattern = patternOf(cx, target, node.right);
    const isBound = pattern !== UNKNOWN && rewriter.pass(node, cx.hook('bind', source, point, textOf(pattern)));
    return isBound && typeof pattern === 'number' ? pattern : source;
  }

  private checkedIfLogical(node: ast.AssignmentExpression, source: Source): Source {
    const { cx } = this;
    if (/^(?:\|\||&&|\?\?)=$/.test(node.operator))
      cx.file.rewriter.pass(node, cx.hook('check', source, cx.pointOf(node)));
    return source;
  }

  private suspension(node: ast.AwaitExpression | ast.YieldExpression): Source {
    const { cx } = this;
    const { rewriter } = cx.file;
    const [point, slot] = [cx.pointOf(node), cx.scratch()];
    const isYield = node.type === 'YieldExpression';
    if (!node.argument) rewriter.before(node, rewriter.call(cx.hook('pause', UNKNOWN, point, slot), 'void 0'));
    else if (isYield && !node.delegate) this.show(node.argument, 'give', point, '"yielded"');
    else this.show(node.argument, 'pause', point, slot);
    return rewriter.pass(node, cx.hook('awaited', point, slot)) && !isYield ? inScratch(slot) : UNKNOWN;
  }

  private literal(node: ast.ObjectExpression | ast.ArrayExpression): void {
    const { cx } = this;
    const { rewriter } = cx.file;
    const parts = node.type === 'ArrayExpression' ? this.elements(node) : this.properties(node);
    // Under `as const`, the compiler must find it as it is written.
    const isCast = rewriter.mayBeChecked && rewriter.tree.parentOf(node).type === 'TSAsExpression';
    if (parts.length > 0 && !isCast)
      rewriter.pass(node, cx.hook('literal', cx.pointOf(node), textOf(parts.slice(0, 2 * MOST_PARTS))));
  }

  private elements({ elements }: ast.ArrayExpression): Args {
    const spread = elements.findIndex((element) => element?.type === 'SpreadElement');
    return elements.flatMap((element, index) => {
      if (!element) return [];
      if (spread < 0 || index < spread)
        return typeof literalOf(element)?.value === 'number' ? [] : [index, this.track(element)];
      this.argument(element, false);
      return [];
    });
  }

  /** The hook reads the properties, and so there may be no getter among them. */
  private properties({ properties }: ast.ObjectExpression): Args {
    const hasAccessor = properties.some((part) => part.type === 'Property' && part.kind !== 'init');
    return properties.flatMap((part) => {
      const key = part.type === 'Property' && !hasAccessor ? keyOf(part.key, part.computed) : null;
      if (part.type === 'Property' && key !== null && key !== '__proto__') return [key, this.track(part.value)];
      this.visitInside(part);
      return [];
    });
  }
}

export function isNullish(wrapped: ast.Node): boolean {
  const node = unwrap(wrapped);
  const isUndefined =
    node.type === 'Identifier'
      ? node.name === 'undefined'
      : node.type === 'UnaryExpression' && node.operator === 'void';
  return isUndefined || literalOf(node)?.value === null;
}

/** The innermost first. */
function linksOf(node: ast.Node): (ast.MemberExpression | ast.CallExpression)[] {
  if (node.type === 'TSNonNullExpression') return linksOf(node.expression);
  if (node.type === 'MemberExpression') return [...linksOf(node.object), node];
  return node.type === 'CallExpression' ? [...linksOf(node.callee), node] : [];
}

function pathOf(wrapped: ast.Node): [root: ast.Node, links: ast.MemberExpression[]] {
  const node = unwrap(wrapped);
  if (node.type !== 'MemberExpression') return [node, []];
  const [root, links] = pathOf(node.object);
  return [root, [...links, node]];
}
