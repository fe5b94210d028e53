/**
 * The probes of the shadow stack, whose vocabulary is in `runtime/capture/shadow.ts`. A call for which no copy is due only counts
 * down, and runs in a `try`, which costs nothing until it throws.
 */
import type * as ast from 'oxc-parser';
import type { Syntax } from '../../frontend/parse.ts';
import { type FunctionNode, namesIn, parametersOf } from '../../frontend/syntax.ts';
import { isDerivedConstructor, parameterList } from '../../instrument/rewrite/calls.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { isFunction, nodesOf, type Tree } from '../../instrument/rewrite/tree.ts';
import { Flag, type Plan, THIS_MARK } from '../../runtime/capture/settings.ts';
import { callbacksAmong, scheduledAmong } from './callbacks.ts';
import { bodyNodesOf, mentionsIn, ownerOfThis, privateFieldsOf, Uses } from './uses.ts';

export interface Choice {
  /** For the second chance: only the innermost functions at these offsets are watched. */
  readonly only?: readonly number[];
  /** By the start of a function: the parameters that the analysis found immutable, with -1 for the receiver. */
  readonly immutable?: Readonly<Record<number, readonly number[] | undefined>>;
}

interface Watched {
  readonly fn: FunctionNode;
  readonly nodes: readonly ast.Node[];
  readonly mentions: readonly ast.Node[];
  /** The name of the variable for its frame. */
  readonly frame: string;
}

export function placeProbes(rewriter: Rewriter, syntax: Syntax, choice: Choice): Plan[] {
  // Such code must stay as it is written.
  if (rewriter.text.includes('use asm')) return [];
  return new Prober(rewriter, new Uses(rewriter.tree, syntax, rewriter.text), choice).run();
}

class Prober {
  private readonly plans: Plan[] = [];
  /** By callback: the variable for the frame of the function that makes it. */
  private readonly origins = new Map<ast.Node, string>();

  constructor(
    private readonly rewriter: Rewriter,
    private readonly uses: Uses,
    private readonly choice: Choice,
  ) {}

  run(): Plan[] {
    const { tree, handle } = this.rewriter;
    // Each comes after those around it.
    const functions = nodesOf(tree.program).filter(isFunction);
    const chosen = this.choice.only?.map((pos) => functions.findLast(({ start, end }) => start <= pos && pos < end));
    for (const fn of functions) {
      const nodes = bodyNodesOf(fn);
      this.markThis(fn, nodes);
      if (chosen?.includes(fn) === false || !this.rewriter.mayBecomeBlock(fn) || this.uses.isTrivial(nodes)) continue;
      this.watch({ fn, nodes, mentions: mentionsIn(nodes, tree), frame: `${handle}f${this.plans.length}` });
    }
    return this.plans;
  }

  /** The engine does not show the `this` of an arrow, but it shows a variable that some closure uses. */
  private markThis(fn: FunctionNode, nodes: readonly ast.Node[]): void {
    const arrows = fn.type === 'ArrowFunctionExpression' ? [] : nodes.filter(isFunction);
    if (!fn.body || !mentionsIn(arrows, this.rewriter.tree).some(isThis)) return;
    const [name, value] = isDerivedConstructor(this.rewriter, fn)
      ? [THIS_MARK.late, '()=>this']
      : [THIS_MARK.plain, 'this'];
    this.rewriter.atEntry(fn, `var ${name}=${value};0&&(()=>${name})`);
  }

  private watch(watched: Watched): void {
    const { fn, nodes, frame } = watched;
    const { handle } = this.rewriter;
    const [lasts, nests] = [this.followCallbacks(watched) || fn.async || fn.generator, this.followAwaits(watched)];
    const onlyReads = !lasts && this.uses.onlyReads(nodes);
    const copied = onlyReads ? [] : this.copiedBy(watched, lasts);
    const flags = (lasts ? Flag.lasts : 0) | (nests ? Flag.nests : 0);
    const number = this.plans.push([(fn.body?.start ?? 0) - 1, copied, onlyReads ? -1 : restOf(watched), flags]) - 1;
    const saved = fn.params.flatMap(namesIn).flatMap(({ name }) => (this.uses.isAssignedIn(fn, name) ? [name] : []));
    const call = this.callOf(watched, saved);
    const witness = this.witnessOf(watched, copied[0]?.[0] === -1, onlyReads);
    const needsFrame = !onlyReads || witness !== '()=>0';
    const isDue = lasts ? '' : `&&--${handle}.left[${number}]<0`;
    const variables = [
      ...saved.map((name) => `${handle}_${name}=${name}`),
      ...(needsFrame
        ? [`${frame}=typeof ${handle}=="object"${isDue}&&${handle}.enter(${number},${witness},${call})`]
        : []),
    ];
    this.rewriter.aroundBody(fn, variables.length > 0 ? `var ${variables.join()}` : '', {
      onThrow: this.rewriter.call({ name: 'fail', args: [needsFrame && frame, number, '()=>0', call] }, `${handle}e`),
      atEnd: needsFrame && nests ? `${frame}&&${handle}.leave(${frame})` : '',
    });
  }

  /** Gives whether it has any. */
  private followCallbacks({ fn, nodes, frame }: Watched): boolean {
    const { tree } = this.rewriter;
    const made = callbacksAmong(nodes, tree);
    for (const callback of made) this.origins.set(callback, frame);
    const scheduled = scheduledAmong(nodes, fn, tree).filter((node) =>
      this.rewriter.pass(node, { name: 'later', args: [frame] }),
    );
    return made.length + scheduled.length > 0;
  }

  /** Gives whether a hook can be told of each time that the function stops running. */
  private followAwaits({ fn, nodes, frame }: Watched): boolean {
    const { rewriter } = this;
    const awaits = nodes.filter((node) => node.type === 'AwaitExpression');
    const isPlain = (node: ast.AwaitExpression): boolean =>
      rewriter.mayReplace(node) && rewriter.mayReplace(node.argument);
    if (fn.generator || (fn.async && nodes.some(waitsUnseen)) || !awaits.every(isPlain)) return false;
    for (const node of awaits) {
      rewriter.pass(node.argument, { name: 'pause', args: [frame] });
      this.resumeAfter(node, frame);
    }
    // A rejection passes by the hook of its `await`.
    for (const node of awaits.length > 0 ? nodes : [])
      if (node.type === 'CatchClause') this.resumeAt(node.body.start + 1, frame);
    return true;
  }

  /** The engine quotes expressions in its messages. It calls an `await` "(intermediate value)", and an optional chain too. */
  private resumeAfter(node: ast.AwaitExpression, frame: string): void {
    const { rewriter } = this;
    const user = rewriter.tree.userOf(node);
    // Of what cannot be iterated, it speaks in other words for anything but the `await` itself.
    if (user.type === 'ForOfStatement' || (user.type === 'VariableDeclarator' && user.id.type === 'ArrayPattern')) {
      const pos = nextStatementAfter(user, rewriter.tree);
      if (pos !== undefined) this.resumeAt(pos, frame);
      return;
    }
    rewriter.pass(node, { name: 'resume', args: [frame] });
    if (user.type !== 'ExpressionStatement' && user.type !== 'BinaryExpression')
      rewriter.enclose(node, '([', ']?.[0])');
  }

  private resumeAt(pos: number, frame: string): void {
    const { rewriter } = this;
    rewriter.enclose({ start: pos, end: pos }, `;${rewriter.call({ name: 'resume', args: [frame] })};`, '');
  }

  /** Other code may change any argument of a call that `lasts`, be it immutable or not. */
  private copiedBy({ fn, mentions }: Watched, lasts: boolean): Plan[1] {
    const { uses } = this;
    const immutable = lasts ? [] : (this.choice.immutable?.[fn.start] ?? []);
    const entryOf = (index: number, own: readonly ast.Node[]): Plan[1] =>
      immutable.includes(index) || !own.some((mention) => lasts || uses.mayChange(mention))
        ? []
        : [[index, ...new Set(own.flatMap((mention) => uses.fieldOf(mention)))]];
    const ofParameters = parametersOf(fn).flatMap((parameter, index): Plan[1] => {
      const pattern = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
      if (pattern.type === 'ObjectPattern') return [[index, ...pattern.properties.flatMap(keyOf)]];
      if (pattern.type !== 'Identifier') return [[index]];
      return entryOf(
        index,
        mentions.filter((mention) => mention.type === 'Identifier' && mention.name === pattern.name),
      );
    });
    return [...entryOf(-1, mentions.filter(isThis)), ...ofParameters];
  }

  /** The receiver, the arguments, `new.target` and the origin, as code. The parameters in `saved` may have changed since. */
  private callOf(watched: Watched, saved: readonly string[]): string {
    const { fn, mentions } = watched;
    const { handle, tree } = this.rewriter;
    const isArrow = fn.type === 'ArrowFunctionExpression';
    const owner = isArrow ? ownerOfThis(fn, tree) : fn;
    const hasThis = mentions.some(isThis) && !(isFunction(owner) && isDerivedConstructor(this.rewriter, owner));
    const hasPatterns = parametersOf(fn).some((parameter) => namesIn(parameter)[0]?.start !== startOfName(parameter));
    const args =
      !isArrow && (hasPatterns || readsArguments(watched))
        ? 'arguments'
        : parameterList(fn, (name) => (saved.includes(name) ? `${handle}_${name}` : name));
    const holder = tree.parentOf(fn);
    const mayBeNew =
      holder.type === 'MethodDefinition' ? holder.kind === 'constructor' : !isArrow && !fn.async && !fn.generator;
    const origin = this.origins.get(fn);
    const last = origin ? [mayBeNew ? 'new.target' : 'void 0', origin] : mayBeNew ? ['new.target'] : [];
    return [hasThis ? 'this' : 'void 0', args, ...last].join();
  }

  private witnessOf({ fn, mentions }: Watched, copiesThis: boolean, onlyReads: boolean): string {
    const { handle, tree } = this.rewriter;
    const owner = fn.type === 'ArrowFunctionExpression' ? ownerOfThis(fn, tree) : fn;
    const fields =
      copiesThis && !(isFunction(owner) && isDerivedConstructor(this.rewriter, owner))
        ? privateFieldsOf(owner, tree)
        : [];
    const variables = this.uses
      .outerVariables(fn, mentions)
      .filter((name) => !onlyReads || this.uses.isAssignedIn(fn, name));
    const entries = [...variables, ...fields.map((name) => `"${name}":${handle}t.${name}`)];
    return entries.length === 0 ? '()=>0' : `${handle}t=>({${entries.join()}})`;
  }
}

const isThis = ({ type }: ast.Node): boolean => type === 'ThisExpression' || type === 'Super';

const waitsUnseen = (node: ast.Node): boolean =>
  (node.type === 'ForOfStatement' && node.await) ||
  (node.type === 'VariableDeclaration' && node.kind === 'await using');

/** Where a statement can stand that runs right after the head of a loop, or after a declaration. */
function nextStatementAfter(node: ast.ForOfStatement | ast.VariableDeclarator, tree: Tree): number | undefined {
  if (node.type === 'ForOfStatement') return node.body.type === 'BlockStatement' ? node.body.start + 1 : undefined;
  const declaration = tree.parentOf(node);
  const block = tree.parentOf(declaration);
  return block.type === 'BlockStatement' ? block.body.find(({ start }) => start >= declaration.end)?.start : undefined;
}

const readsArguments = ({ fn, mentions }: Watched): boolean =>
  fn.type !== 'ArrowFunctionExpression' &&
  mentions.some((node) => node.type === 'Identifier' && node.name === 'arguments');

const startOfName = (parameter: ast.Node): number =>
  (parameter.type === 'RestElement' ? parameter.argument : parameter).start;

const keyOf = (property: ast.Node): string[] =>
  property.type === 'Property' && !property.computed && property.key.type === 'Identifier' ? [property.key.name] : [];

function restOf(watched: Watched): number {
  return readsArguments(watched) ? 0 : parametersOf(watched.fn).findIndex(({ type }) => type === 'RestElement');
}
