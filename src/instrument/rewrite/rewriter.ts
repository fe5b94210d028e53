/**
 * Puts calls of a runtime into one source, and leaves what it does as it was.
 *
 * A *hook* is a function of the runtime that takes a value and gives it back. The file reaches its hooks through a *handle*,
 * and each use tests that the handle is there: a function may be sent as text to where it is not. Nothing that is put in has
 * a line break, a `let` or an `await`, so lines, scopes and the order of microtasks stay.
 */
import { MagicString } from 'magic-string';
import type * as ast from 'oxc-parser';
import type { Syntax } from '../../frontend/parse.ts';
import { type FunctionNode, namesIn, unwrap } from '../../frontend/syntax.ts';
import { append } from '../../ir/collections.ts';
import type { Span } from '../../ir/program.ts';
import type { Insertion } from '../../runtime/state/shifts.ts';
import { type Dialect, Macros } from './macros.ts';
import { Narrowing } from './narrowing.ts';
import { Positions } from './positions.ts';
import { isFunction, ownNodesOf, Tree } from './tree.ts';

export interface Hook {
  readonly name: string;
  /** As source text, for after the value. */
  readonly args: readonly (string | number | boolean)[];
}

/** Of two edits with one span, the one of the higher layer lies outside. */
const Layer = { value: 0, body: 1, statement: 2, frame: 3 } as const;

interface Edit extends Span {
  readonly layer: number;
  readonly open: string;
  readonly close: string;
}

const LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase', 'TSModuleBlock']);

export class Rewriter {
  readonly tree: Tree;
  readonly isTyped: boolean;
  private readonly macros: Macros;
  private readonly narrowing: Narrowing | undefined;
  private readonly positions: Positions;
  private readonly edits: Edit[] = [];
  private readonly elses = new Map<Span, string[]>();
  private readonly parenthesised = new Set<number>();

  constructor(
    readonly text: string,
    readonly syntax: Syntax,
    readonly handle: string,
    { dialect, mayBeChecked }: { readonly dialect: Dialect; readonly mayBeChecked: boolean },
  ) {
    this.isTyped = syntax.typed;
    this.tree = new Tree(syntax.program);
    this.macros = new Macros(this.tree, text, dialect);
    this.narrowing = mayBeChecked ? new Narrowing(this.tree, text) : undefined;
    this.positions = new Positions(this.tree, text, syntax.typed, this.macros);
  }

  /** An expression that calls a hook for its own sake. */
  call({ name, args }: Hook, value = '0'): string {
    return `typeof ${this.handle}=="object"&&${this.handle}.${name}(${[value, ...args].join()})`;
  }

  /** What to put before and after a value, to pass it through a hook. */
  around({ name, args }: Hook): [string, string] {
    const callee = `typeof ${this.handle}=="object"?${this.handle}.${name}:function(v){return v}`;
    const typed = this.isTyped ? `(${callee}) as <T>(v:T,...a:any[])=>T` : callee;
    return [`(${typed})(`, `,${args.join()})`];
  }

  mayReplace(node: ast.Node): boolean {
    return this.positions.isReplaceable(node);
  }

  get mayBeChecked(): boolean {
    return this.narrowing !== undefined;
  }

  /** Whether `show` would leave it as it is, and give the hook a peek. */
  keepsPath(node: ast.Node): boolean {
    return this.narrowing?.pathToKeep(node) !== undefined;
  }

  /** Passes the value of an expression through a hook. False where that would change something. */
  pass(node: ast.Node, hook: Hook): boolean {
    if (!this.positions.isReplaceable(node)) return false;
    const [open, close] = this.around(hook);
    if (node.type === 'SequenceExpression') this.surround(node, `(${open}(`, `)${close})`);
    else this.surround(node, `(${open}`, `${close})`);
    return true;
  }

  /** Like `pass`, for a hook that only looks. A path that TypeScript narrows stays as it is, and the hook gets a peek at it. */
  show(node: ast.Node, hook: Hook): boolean {
    const path = this.narrowing?.pathToKeep(node);
    if (!path || !this.positions.isReplaceable(node)) return this.pass(node, hook);
    const value = path.length === 1 ? path[0] : `${this.handle}.peek(${path.join()})`;
    this.surround(node, `(${this.call(hook, value)},`, ')');
    return true;
  }

  /** Evaluates some code before a node, or else before the least that encloses it. */
  before(start: ast.Node, code: string): boolean {
    for (let node = start; node.type !== 'Program'; node = this.tree.parentOf(node)) {
      if (node !== start && isFunction(node)) return this.atEntry(node, code);
      const parent = this.tree.parentOf(node);
      if (parent.type === 'ExpressionStatement' && typeof parent.directive === 'string') return false;
      if (parent.type === 'Decorator' || parent.type === 'TSEnumMember' || parent.type === 'ClassBody') return false;
      if (this.positions.isReplaceable(node)) this.surround(node, `(${code},`, ')');
      else if (LISTS.has(parent.type) && /(?:Statement|Declaration)$/.test(node.type))
        this.add(node, Layer.statement, `;${code};`, '');
      else continue;
      return true;
    }
    return false;
  }

  /** Runs some code first thing in the body of a function. */
  atEntry({ body }: FunctionNode, code: string): boolean {
    if (!body) return false;
    if (body.type === 'BlockStatement') this.add(contentOf(body), Layer.statement, `;${code};`, '');
    else this.add(body, Layer.value, `(${code},`, ')');
    return true;
  }

  /** Passes whatever a function returns through a hook, also the undefined of a bare `return` and of its end. */
  atExits({ body, generator }: FunctionNode, hook: Hook): boolean {
    if (!body || generator) return false;
    if (body.type !== 'BlockStatement') return this.pass(body, hook);
    for (const node of ownNodesOf(body)) {
      if (node.type !== 'ReturnStatement') continue;
      if (node.argument) this.pass(node.argument, hook);
      else this.add(node, Layer.value, `{${this.call(hook, 'void 0')};`, '}');
    }
    this.add(contentOf(body), Layer.value, '', `;${this.call(hook, 'void 0')};`);
    return true;
  }

  /** Passes the value of each `return` that has one through a hook. */
  atReturns({ body }: FunctionNode, hook: Hook): void {
    if (!body) return;
    if (body.type !== 'BlockStatement') this.pass(body, hook);
    else
      for (const node of ownNodesOf(body))
        if (node.type === 'ReturnStatement' && node.argument) this.pass(node.argument, hook);
  }

  /** Puts a statement before the body of a function. The rest runs only if the body may become a block. */
  aroundBody(fn: FunctionNode, start: string, { onThrow, atEnd }: { onThrow?: string; atEnd: string }): void {
    const { body } = fn;
    if (!body) return;
    const handler = onThrow === undefined ? '' : `catch(${this.handle}e){${onThrow};throw ${this.handle}e}`;
    const close = `}${handler}${atEnd && `finally{${atEnd}}`}`;
    if (body.type !== 'BlockStatement') this.add(body, Layer.frame, `{${start};try{return `, `${close}}`);
    else if (this.mayBecomeBlock(fn)) this.add(contentOf(body), Layer.frame, `;${start};try{`, close);
    else this.add(contentOf(body), Layer.frame, `;${start};`, '');
  }

  /** Runs some code when the body of a function throws, and lets the exception go on. */
  onThrow(fn: FunctionNode, code: string): boolean {
    const { body } = fn;
    if (!body || !this.mayBecomeBlock(fn)) return false;
    const close = `}catch(${this.handle}e){${code};throw ${this.handle}e}`;
    if (body.type === 'BlockStatement') this.add(contentOf(body), Layer.body, ';try{', close);
    else this.add(body, Layer.body, '{try{return ', `${close}}`);
    return true;
  }

  /** Gives an `if` that has none an `else` with this code, beside what others put there. */
  otherwise({ consequent }: ast.IfStatement, code: string): void {
    if (!this.macros.isSealed(consequent)) append(this.elses, consequent, code);
  }

  /** Puts text around a span that is no expression. */
  enclose(span: Span, open: string, close: string, isOutermost = false): void {
    this.add(span, isOutermost ? Layer.frame : Layer.statement, open, close);
  }

  /** In a block, a function may not share its name with another, with a `var` or with a parameter. */
  mayBecomeBlock({ body, params }: FunctionNode): boolean {
    if (body?.type !== 'BlockStatement') return true;
    const nodes = ownNodesOf(body);
    const functions = nodes.flatMap((node) => (node.type === 'FunctionDeclaration' && node.id ? [node.id.name] : []));
    const variables = nodes.flatMap((node) =>
      node.type === 'VariableDeclaration' && node.kind === 'var' ? node.declarations.map(({ id }) => id) : [],
    );
    const others = new Set([...variables, ...params].flatMap(namesIn).map(({ name }) => name));
    const callsSuper = nodes.some((node) => node.type === 'CallExpression' && unwrap(node.callee).type === 'Super');
    // TypeScript wants `super()` at the top of a constructor.
    return (
      new Set(functions).size === functions.length &&
      !functions.some((name) => others.has(name)) &&
      !(callsSuper && this.isTyped)
    );
  }

  /** The source with all edits made, for the caller to finish. */
  edited(): MagicString {
    const source = new MagicString(this.text);
    const empty = new Map<number, string>();
    for (const { start, end, open, close } of this.innerFirst()) {
      if (start === end) empty.set(start, open + (empty.get(start) ?? '') + close);
      else source.prependRight(start, open).appendLeft(end, close);
    }
    for (const [pos, text] of empty) source.appendLeft(pos, text);
    return source;
  }

  /** Where `edited` puts text in, and how much. */
  insertions(): Insertion[] {
    const lengths = new Map<number, number>();
    const add = (pos: number, text: string): unknown => lengths.set(pos, (lengths.get(pos) ?? 0) + text.length);
    for (const { start, end, open, close } of this.innerFirst()) {
      add(start, open);
      add(end, close);
    }
    return [...lengths].filter(([, length]) => length > 0).sort(([a], [b]) => a - b);
  }

  private innerFirst(): Edit[] {
    // The braces keep the `else` from joining an inner `if`.
    const elses = [...this.elses].map(([{ start, end }, codes]) => ({
      start,
      end,
      layer: Layer.frame,
      open: '{',
      close: `}else{${codes.join(';')}}`,
    }));
    return [...this.edits, ...elses].sort((a, b) => a.end - a.start - (b.end - b.start) || a.layer - b.layer);
  }

  /** `open` begins with a parenthesis. */
  private surround(node: Span, open: string, close: string): void {
    this.add(node, Layer.value, open, close);
    if (this.parenthesised.has(node.start)) return;
    this.parenthesised.add(node.start);
    this.separate(node.start);
    if (this.isTyped) this.keepComparison(node.start);
  }

  private add({ start, end }: Span, layer: number, open: string, close: string): void {
    if (!this.macros.isSealed({ start, end })) this.edits.push({ start, end, layer, open, close });
  }

  /** To TypeScript, `a < b, c > (d)` is a call with type arguments; `a < b, c > [(d)][0]` is not. */
  private keepComparison(pos: number): void {
    const [operand] = this.tree.startingAt(pos);
    const user = operand && this.tree.parentOf(operand);
    if (user?.type === 'BinaryExpression' && user.operator.endsWith('>')) this.add(user.right, Layer.body, '[', '][0]');
  }

  /** A statement that now begins with a parenthesis would go on with the one before, if that has no semicolon. */
  private separate(pos: number): void {
    const statement = this.tree.startingAt(pos).find(({ type }) => type === 'ExpressionStatement');
    if (statement && LISTS.has(this.tree.parentOf(statement).type)) this.add(statement, Layer.body, ';', '');
  }
}

/** What lies between the directives of a body and its closing brace. */
function contentOf({ body, start, end }: ast.FunctionBody | ast.BlockStatement): Span {
  const directive = (body as ast.Node[]).findLast(
    (node) => node.type === 'ExpressionStatement' && typeof node.directive === 'string',
  );
  return { start: directive?.end ?? start + 1, end: end - 1 };
}
