/** The probes of `windows` in statements, functions and classes. `runtime/windows/trace.ts` has the vocabulary. */
import type * as ast from 'oxc-parser';
import { findScopes } from '../../frontend/find-scopes.ts';
import { type FunctionNode, isAmbient, namesIn, parametersOf, unwrap } from '../../frontend/syntax.ts';
import { textOf } from '../../instrument/rewrite/data.ts';
import { isRequired } from '../../instrument/rewrite/exports.ts';
import { isDerivedConstructor } from '../../instrument/rewrite/calls.ts';
import { placeOfHandle } from '../../instrument/rewrite/preamble.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { childrenOf, isClass, isFunction, ownNodesOf } from '../../instrument/rewrite/tree.ts';
import { Entry, inVariable, UNKNOWN } from '../../runtime/windows/layout.ts';
import { Context } from './context.ts';
import { Expressions, isNullish } from './expressions.ts';
import { keyOf, patternOf } from './patterns.ts';

const NEVER_RUNS =
  /^(?:TS(?!Module|ParameterProperty|ExportAssignment|\w+Expression|TypeAssertion)|Import(?!Expression)|Decorator)/;
const IS_EXPRESSION = /^(?!JSX|Class|Function|Arrow).*Expression$|^TSTypeAssertion$/;

/** `base` is the point of the file's first character. The top level goes by that of its end. */
export function placeProbes(rewriter: Rewriter, base: number): void {
  const { program } = rewriter.tree;
  const [start, last] = [placeOfHandle(program), program.body.at(-1)];
  if (start === undefined || !last) return;
  const cx = new Context({ rewriter, scopes: findScopes(rewriter.syntax, rewriter.text), base }, program, undefined);
  new Prober(cx).visitAll(program.body);
  const enter = rewriter.call(
    { name: 'enter', args: [false, Entry.hasNoFinally] },
    String(base + rewriter.text.length),
  );
  // CommonJS may return from its top level.
  for (const node of program.body.flatMap(ownNodesOf))
    if (node.type === 'ReturnStatement')
      rewriter.enclose(node, `{try{`, `}finally{${rewriter.call(cx.hook('leave'))}}}`);
  rewriter.enclose(
    { start, end: last.end },
    `;${declarationOf(cx, enter)};`,
    `;${rewriter.call(cx.hook('leave'))};`,
    true,
  );
}

function declarationOf({ frame, file }: Context, enter: string): string {
  return `var ${frame}${file.rewriter.isTyped ? ':any' : ''}=${enter}`;
}

class Prober {
  private readonly expressions: Expressions;
  private readonly rewriter: Rewriter;

  constructor(private readonly cx: Context) {
    this.expressions = new Expressions(cx, (node) => this.visitInside(node));
    this.rewriter = cx.file.rewriter;
  }

  visitAll(nodes: readonly (ast.Node | null | undefined)[]): void {
    for (const node of nodes) if (node) this.visit(node);
  }

  private visit(node: ast.Node): void {
    if (NEVER_RUNS.test(node.type) || isAmbient(node)) return;
    if (/(?:Statement|Declaration)$/.test(node.type)) this.cx.beginStatement();
    if (IS_EXPRESSION.test(node.type)) this.expressions.track(node, false);
    else this.visitInside(node);
  }

  private visitInside(node: ast.Node): void {
    const { cx, expressions } = this;
    if (isFunction(node)) return this.visitFunction(node);
    switch (node.type) {
      case 'IfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
        if (node.test) expressions.test(node.test);
        return this.visitAll(childrenOf(node).filter((child) => child !== node.test));
      case 'SwitchStatement':
        return this.visitSwitch(node);
      case 'VariableDeclarator':
        return this.visitDeclarator(node);
      case 'ReturnStatement':
      case 'ThrowStatement':
        if (node.argument)
          expressions.show(
            node.argument,
            'give',
            cx.pointOf(node),
            node.type === 'ThrowStatement' ? '"thrown"' : '"result"',
          );
        return;
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.visitLoop(node);
      case 'CatchClause':
        return this.visitCatch(node);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return cx.inClass(() => this.visitAll(childrenOf(node)));
      case 'PropertyDefinition':
      case 'AccessorProperty':
        return this.visitField(node);
      case 'MemberExpression':
        // The target of a pattern or of a loop.
        return void expressions.track(node, false);
      default:
        return this.visitAll(childrenOf(node));
    }
  }

  private visitDeclarator({ id, init }: ast.VariableDeclarator): void {
    const { cx } = this;
    this.visit(id);
    if (init && !isRequired(init))
      this.expressions.show(init, 'bind', cx.pointOf(init), textOf(patternOf(cx, id, init)));
  }

  /** The check goes by the point of its case, where the branch is. */
  private visitSwitch({ discriminant, cases }: ast.SwitchStatement): void {
    const test = cases.find((clause) => clause.test && isNullish(clause.test))?.test;
    if (test) this.expressions.show(discriminant, 'check', this.cx.pointOf(test));
    else this.visit(discriminant);
    this.visitAll(cases);
  }

  private visitLoop(node: ast.ForInStatement | ast.ForOfStatement): void {
    const { cx, rewriter } = this;
    const target = node.left.type === 'VariableDeclaration' ? (node.left.declarations[0]?.id ?? null) : node.left;
    const state = node.type === 'ForOfStatement' ? [cx.variable(node)] : [];
    const point = cx.pointOf(unwrap(node.right));
    if (state.length > 0) this.expressions.show(node.right, 'loop', point, ...state);
    else this.visit(node.right);
    const turn = rewriter.call(cx.hook('turn', point, textOf(patternOf(cx, target)), ...state));
    const waits = node.type === 'ForOfStatement' && node.await;
    const pause = cx.hook('pause', UNKNOWN, point, cx.scratch());
    if (waits) rewriter.pass(node.right, pause);
    this.visitAll([target, node.body]);
    rewriter.enclose(
      node.body,
      waits ? `{${turn};try{` : `{${turn};`,
      waits ? `}finally{${rewriter.call(pause)}}}` : '}',
      true,
    );
  }

  private visitCatch({ param, body }: ast.CatchClause): void {
    const { cx, rewriter } = this;
    const isNamed = param?.type === 'Identifier';
    const caught = cx.hook('caught', cx.pointOf(param ?? body), isNamed ? cx.targetOf(param) : UNKNOWN);
    rewriter.enclose(
      { start: body.start + 1, end: body.start + 1 },
      `${rewriter.call(caught, isNamed ? param.name : '0')};`,
      '',
    );
    this.visitAll([param, body]);
  }

  /** An initialiser runs as a call of its own. It becomes an arrow's body, to have a variable for its frame and a `finally`. */
  private visitField(node: ast.PropertyDefinition | ast.AccessorProperty): void {
    const { rewriter } = this;
    const { value, key, computed } = node;
    const name = keyOf(key, computed);
    if (computed) this.visit(key);
    if (!value || !rewriter.mayReplace(value) || (rewriter.mayBeChecked && mayHaveLiteralType(node)))
      return this.visitFunctionsIn(value);
    const cx = new Context(this.cx.file, node, this.cx);
    new Prober(cx).expressions.show(value, 'put', cx.pointOf(key), cx.scratch(2), textOf(name ?? ''), 'this');
    const enter = rewriter.call(
      { name: 'enter', args: [this.cx.frameIfThere, Entry.isField] },
      String(cx.pointOf(node)),
    );
    const leave = rewriter.call(cx.hook('leave'));
    rewriter.enclose(value, `(()=>{${declarationOf(cx, enter)};try{return `, `}finally{${leave}}})()`, true);
  }

  /** Where the frame is out of sight, as in the default of a parameter. */
  private visitFunctionsIn(node: ast.Node | null): void {
    if (node && isFunction(node)) this.visitFunction(node);
    else if (node && !NEVER_RUNS.test(node.type)) for (const child of childrenOf(node)) this.visitFunctionsIn(child);
  }

  private visitFunction(fn: FunctionNode): void {
    const { rewriter } = this;
    if (!fn.body) return;
    const cx = new Context(this.cx.file, fn, this.cx);
    const enter = rewriter.call({ name: 'enter', args: this.entryOf(fn, cx) }, String(cx.pointOf(fn)));
    const prober = new Prober(cx);
    for (const parameter of fn.params) this.visitFunctionsIn(parameter);
    if (fn.body.type === 'BlockStatement') prober.visitAll(fn.body.body);
    else prober.expressions.show(fn.body, 'give', cx.pointOf(fn.body), '"result"');
    const start = [declarationOf(cx, enter), ...this.parameterProperties(fn, cx)].join(';');
    rewriter.aroundBody(fn, start, { atEnd: rewriter.call(cx.leave()) });
    if (!rewriter.mayBecomeBlock(fn)) rewriter.atExits(fn, cx.leave());
  }

  private entryOf(fn: FunctionNode, cx: Context): (string | number)[] {
    const parameters = parametersOf(fn);
    const patterns = parameters.map((parameter) => patternOf(cx, parameter));
    const last = parameters.at(-1);
    const rest = last?.type === 'RestElement' && last.argument.type === 'Identifier' ? [last.argument.name] : [];
    const user = this.rewriter.tree.userOf(fn);
    const isCallback = (user.type === 'CallExpression' || user.type === 'NewExpression') && unwrap(user.callee) !== fn;
    const flags =
      (fn.generator ? Entry.isGenerator : fn.async ? Entry.isAsync : 0) |
      (isCallback ? Entry.isCallback : 0) |
      (this.rewriter.mayBecomeBlock(fn) ? 0 : Entry.hasNoFinally);
    const hasArguments = fn.type !== 'ArrowFunctionExpression' && !shadowsArguments(fn) && !wouldKeepParameters(fn);
    const args = hasArguments
      ? 'arguments'
      : `[${parameters.map((one) => (one.type === 'Identifier' ? one.name : 'void 0')).join()}]`;
    const arePlain = patterns.every((pattern, index) => pattern === inVariable(index, 0));
    return [this.cx.frameIfThere, flags, args, arePlain ? patterns.length : textOf(patterns), ...rest];
  }

  private parameterProperties(fn: FunctionNode, cx: Context): string[] {
    return (isDerivedConstructor(this.rewriter, fn) ? [] : fn.params).flatMap((parameter) => {
      const inner = parameter.type === 'TSParameterProperty' ? parameter.parameter : undefined;
      const id = inner?.type === 'AssignmentPattern' ? inner.left : inner;
      if (id?.type !== 'Identifier') return [];
      return [this.rewriter.call(cx.hook('put', cx.targetOf(id), cx.pointOf(id), 0, textOf(id.name), 'this'), id.name)];
    });
  }
}

/** The compiler would widen such a type if an arrow returned the value. */
const mayHaveLiteralType = ({
  readonly,
  typeAnnotation,
  value,
}: ast.PropertyDefinition | ast.AccessorProperty): boolean =>
  readonly === true && !typeAnnotation && !/^(?:New|Call|Array|Object)Expression$/.test(value?.type ?? '');

/** In sloppy code, a mention of `arguments` makes the engine keep all parameters for as long as any closure of the call. */
function wouldKeepParameters({ body, params }: FunctionNode): boolean {
  const isMapped = params.length > 0 && params.every(({ type }) => type === 'Identifier');
  return isMapped && body !== null && ownNodesOf(body).some((node) => isFunction(node) || isClass(node));
}

/** Sloppy code may give the name to something else. */
function shadowsArguments({ body, params }: FunctionNode): boolean {
  const variables = body
    ? ownNodesOf(body).flatMap((node) => (node.type === 'VariableDeclarator' ? [node.id] : []))
    : [];
  return [...params, ...variables].flatMap(namesIn).some(({ name }) => name === 'arguments');
}
