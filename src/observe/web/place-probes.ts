/** The probes of `explore`: statements for coverage, errors, and the variables that outlast a request. */
import type * as ast from 'oxc-parser';
import { type FunctionNode, isAmbient, namesIn, parametersOf, unwrap } from '../../frontend/syntax.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { childrenOf, isFunction, ownNodesOf } from '../../instrument/rewrite/tree.ts';
import { BranchProbes, hook } from './branch-probes.ts';

const NEVER_RUNS = /^(?:TS(?!Module|ExportAssignment|\w+Expression|TypeAssertion)|Import(?!Expression)|Decorator)/;
const STATEMENT = /^(?!Block|Empty|Labeled).*Statement$|^VariableDeclaration$/;
const LISTS = /^(?:Program|BlockStatement|StaticBlock|SwitchCase|TSModuleBlock)$/;

/** `base` is the point of the file's first character. Gives the points of its statements. */
export function placeProbes(rewriter: Rewriter, base: number): number[] {
  const branches = new BranchProbes(rewriter, base);
  const statements: number[] = [];
  const nodes: ast.Node[] = [rewriter.tree.program];
  for (const node of nodes) {
    if (watchStatement(rewriter, node, rewriter.call(hook('at'), String(base + node.start))))
      statements.push(base + node.start);
    watchErrors(rewriter, node);
    if (node.type === 'Program' || isFunction(node)) watchVariables(rewriter, node);
    branches.watch(node);
    for (const child of childrenOf(node)) if (!NEVER_RUNS.test(child.type) && !isAmbient(child)) nodes.push(child);
  }
  return statements;
}

/** The body of an arrow counts as a statement, even if it is an expression. */
function watchStatement(rewriter: Rewriter, node: ast.Node, code: string): boolean {
  const parent = rewriter.tree.parentOf(node);
  if (parent.type === 'ArrowFunctionExpression' && parent.body === node)
    return node.type !== 'BlockStatement' && rewriter.atEntry(parent, code);
  if (!STATEMENT.test(node.type) || (node.type === 'ExpressionStatement' && typeof node.directive === 'string'))
    return false;
  const whole = parent.type === 'ExportNamedDeclaration' || parent.type === 'LabeledStatement' ? parent : node;
  const holder = rewriter.tree.parentOf(whole);
  if (LISTS.test(holder.type)) rewriter.enclose(whole, `;${code};`, '');
  else if (holder.type.startsWith('For') && 'body' in holder && holder.body !== whole) return false;
  else if (holder.type === 'LabeledStatement') return false;
  else rewriter.enclose(whole, `{${code};`, '}');
  return true;
}

/** An error that the app turns into a 500 by itself has passed a `throw`, a `catch` or the first parameter of a callback. */
function watchErrors(rewriter: Rewriter, node: ast.Node): void {
  if (node.type === 'ThrowStatement') rewriter.pass(node.argument, hook('threw'));
  if (node.type === 'CatchClause' && node.param?.type === 'Identifier') {
    const start = node.body.start + 1;
    rewriter.enclose({ start, end: start }, `${rewriter.call(hook('threw'), node.param.name)};`, '');
  }
  const [first] = isFunction(node) ? parametersOf(node) : [];
  if (first?.type === 'Identifier' && /^(?:e|ex|.*err(?:or)?|reason)$/i.test(first.name))
    rewriter.atEntry(node as FunctionNode, rewriter.call(hook('given'), first.name));
}

/** Only where a function within could keep them alive. */
function watchVariables(rewriter: Rewriter, owner: ast.Program | FunctionNode): void {
  const body = owner.type === 'Program' ? owner : owner.body;
  if (body?.type !== 'Program' && body?.type !== 'BlockStatement') return;
  if (owner.type !== 'Program' && !ownNodesOf(body).some(isFunction)) return;
  const declarations = (body.body as ast.Node[]).map(
    (node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node,
  );
  const accessors = declarations.flatMap((node) =>
    node.type === 'VariableDeclaration' && !isAmbient(node) ? accessorsOf(node) : [],
  );
  const isFile = owner.type === 'Program';
  const isCommonJs =
    isFile &&
    !rewriter.isTyped &&
    /\b(?:module\.)?exports\b/.test(rewriter.text) &&
    rewriter.syntax.format === 'commonjs';
  const parameters = isFile
    ? []
    : parametersOf(owner)
        .flatMap(namesIn)
        .map(({ name }) => `[()=>${name}]`);
  const all = [...accessors, ...parameters, ...(isCommonJs ? ['[()=>module.exports]'] : [])];
  if (all.length === 0) return;
  const code = rewriter.call(hook('keep', isFile), `()=>[${all.join()}]`);
  const last = body.body.at(-1);
  // A file that is first loaded for a request is kept as it is at its end.
  if (!isFile) rewriter.atEntry(owner, code);
  else if (last) rewriter.enclose(last, '', `;${code};`, true);
}

function accessorsOf({ kind, declarations }: ast.VariableDeclaration): string[] {
  const names = declarations.filter(({ init }) => !isRequired(init)).flatMap(({ id }) => namesIn(id));
  const isConstant = kind !== 'let' && kind !== 'var';
  return names.map(({ name }) => (isConstant ? `[()=>${name}]` : `[()=>${name},${name}$=>{${name}=${name}$}]`));
}

/** What a package exports is none of the app's state, and the project's own files keep theirs themselves. */
function isRequired(init: ast.Node | null): boolean {
  const node = init && unwrap(init);
  if (node?.type === 'MemberExpression') return isRequired(node.object);
  if (node?.type !== 'CallExpression' || node.callee.type !== 'Identifier' || node.callee.name !== 'require')
    return false;
  const [source] = node.arguments;
  return !(source?.type === 'Literal' && String(source.value).endsWith('.json'));
}
