/** In sloppy code, a store into `arguments` assigns to a parameter. Any use that might lead to one gives the parameters up. */
import type * as ast from 'oxc-parser';
import { NONE } from '../ir/collections.ts';
import type { Scope } from './scope.ts';
import { isNamed } from './syntax.ts';

const READING = /^(?:slice|concat|forEach|map|filter|some|every|reduce|join|indexOf|includes|toString)$/;

export class ArgumentsUses {
  private readonly harmless = new Set<ast.Node>();
  private readonly targets = new Set<ast.Node>();

  /** Takes each node before those inside it, and returns whether it is a use that may change the parameters. */
  mayChangeParameters(node: ast.Node): boolean {
    if (node.type === 'Identifier') return node.name === 'arguments' && !this.harmless.has(node);
    for (const target of targetsIn(node))
      if (target?.type === 'MemberExpression' && isNamed(target.object, 'arguments')) this.targets.add(target);
    const read = this.targets.has(node) ? undefined : readBy(node);
    if (read && isNamed(read, 'arguments')) this.harmless.add(read);
    return isNamed(node, 'arguments') && !this.harmless.has(node);
  }
}

function targetsIn(node: ast.Node): readonly (ast.Node | null)[] {
  switch (node.type) {
    case 'ArrayPattern':
      return node.elements;
    case 'ObjectPattern':
      return node.properties.map((part) => (part.type === 'Property' ? part.value : part));
    case 'RestElement':
      return [node.argument];
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return [node.left];
    default:
      return NONE;
  }
}

/** The operand that a node only reads from. */
function readBy(node: ast.Node): ast.Node | undefined {
  if (node.type === 'MemberExpression') return node.object;
  if (node.type === 'SpreadElement') return node.argument;
  if (node.type === 'ForOfStatement') return node.right;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const { object, property } = node.callee;
  if (isNamed(property, 'apply')) return node.arguments[1];
  const method = object.type === 'MemberExpression' ? object.property : object;
  const isBorrowed = isNamed(property, 'call') && method.type === 'Identifier' && READING.test(method.name);
  return isBorrowed || (isNamed(object, 'Array') && isNamed(property, 'from')) ? node.arguments[0] : undefined;
}

export function exposeToArguments(scope: Scope): void {
  const frame = scope.lookup('arguments')?.scope;
  if (!frame || frame.isStrict) return;
  for (const binding of frame.bindings.values()) binding.isDynamic ||= binding.readyAt > 0;
}
