/** The script that runs once for each instance of a component, as its framework's compiler rewrites it. */
import type * as ast from 'oxc-parser';
import type { Live } from '../scope.ts';
import { declarationOf, isAmbient, namesIn, unwrap } from '../syntax.ts';
import { standIn } from './nodes.ts';
import { targetsOf } from './paths.ts';
import { replaceBelow } from './tree.ts';

export type LiveName = readonly [ast.Node, Live];

export const liveAs = (live: Live, ids: readonly ast.Node[]): LiveName[] => ids.map((id) => [id, live]);

export interface Instance {
  /** Without imports and exports. */
  readonly body: ast.Node[];
  /** The declarations of the variables that the compiler turns into getters. */
  readonly live: LiveName[];
  /** What the framework does once the script has run. */
  readonly after: ast.Node[];
}

export function declaratorsIn(statements: readonly ast.Node[]): ast.VariableDeclarator[] {
  return statements
    .map(declarationOf)
    .flatMap((node) => (node.type === 'VariableDeclaration' && !isAmbient(node) ? node.declarations : []));
}

/** The variables that statements declare. A `var` in a block counts, and `nodes` are all that they hold. */
export function namesDeclaredIn(statements: readonly ast.Node[], nodes: readonly ast.Node[] = []): string[] {
  const vars = nodes.filter((node) => node.type === 'VariableDeclaration' && node.kind === 'var');
  return [...statements, ...vars].map(declarationOf).flatMap((node) => idsOf(node).map(({ name }) => name));
}

function idsOf(node: ast.Node): ast.BindingIdentifier[] {
  if (isAmbient(node)) return [];
  switch (node.type) {
    case 'ImportDeclaration':
      return node.importKind === 'type'
        ? []
        : node.specifiers.flatMap((item) => ('importKind' in item && item.importKind === 'type' ? [] : [item.local]));
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => namesIn(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
      return namesIn(node.id);
    default:
      return [];
  }
}

/** What is left of a statement inside a function. */
export function withoutModuleSyntax(node: ast.Node): ast.Node[] {
  if (node.type === 'ExportNamedDeclaration') return node.declaration ? [node.declaration] : [];
  return node.type === 'ImportDeclaration' ? [] : [node];
}

/** Lets outside code run after each write to a target that is watched. */
export function notifyOfWrites(script: ast.Program, isWatched: (target: ast.Node) => boolean): void {
  replaceBelow(script, (node) => {
    const isWrite = node.type.endsWith('Expression') && targetsOf(node).map(unwrap).some(isWatched);
    return isWrite ? standIn('%notify', node, node) : node;
  });
}
