/** Turns a source into the CommonJS that the executor loads. The TypeScript compiler does the most of it. */
import { dirname, extname } from 'node:path';
import type * as ast from 'oxc-parser';
import { type Compiler, sync } from '../../frontend/types/compiler.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { nodesOf, ownNodesOf } from '../../instrument/rewrite/tree.ts';
import type { Module } from '../../ir/program.ts';
import type { Emit } from '../../project/tsconfig.ts';

/** What CommonJS has no room for: `import.meta`, and variables of the module that are named like its own. */
export function makeRoom(rewriter: Rewriter, { format }: Module): void {
  if (format !== 'module') return;
  const { tree } = rewriter;
  const isTaken = (node: ast.Node): boolean =>
    node.type === 'Identifier' && /^(?:require|exports)$/.test(node.name) && tree.declares(node.name);
  for (const node of nodesOf(tree.program)) {
    if (node.type === 'MetaProperty' && node.meta.name === 'import') rewriter.enclose(node, '__meta/*', '*/');
    else if (isTaken(node) && !isKey(node, tree.parentOf(node))) rewriter.enclose(node, '__', '');
  }
}

const isKey = (node: ast.Node, parent: ast.Node): boolean =>
  ('property' in parent && parent.property === node) || ('key' in parent && parent.key === node);

export const awaitsAtTop = (program: ast.Program): boolean =>
  ownNodesOf(program).some((node) => node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await));

export function needsCompiler({ format, typed }: Module, program: ast.Program): boolean {
  return format === 'module' || typed || nodesOf(program).some(({ type }) => /^(?:JSX|ImportExpression)/.test(type));
}

export function compile(compiler: Compiler, text: string, { path, typed }: Module, emit: Emit | undefined): string {
  const { ModuleKind, ScriptTarget, JsxEmit } = sync();
  const compilerOptions = {
    module: ModuleKind.CommonJS,
    target: ScriptTarget.ES2022,
    jsx: emit?.jsx === 'react' ? JsxEmit.React : JsxEmit.ReactJSX,
    allowJs: true,
    esModuleInterop: true,
    useDefineForClassFields: !typed || emit?.definesFields === true,
    experimentalDecorators: emit?.experimentalDecorators,
    jsxFactory: emit?.jsxFactory,
    jsxImportSource: emit?.jsxImportSource,
  };
  // An extension such as `.mjs` would keep the imports.
  const fileName = `${dirname(path)}/source${extname(path) === '.tsx' ? '.tsx' : typed ? '.ts' : '.jsx'}`;
  return compiler.use((api) => api.transpileModule(text, { fileName, compilerOptions }).outputText);
}
