/** What to call a function or a class: by its own name, by what it is stored in, or by what it is passed to. */
import type { AnyNode } from 'acorn';

const LONGEST = 40;

/** `above` is the syntax around it, the outermost first. The label has neither `/` nor `~`. */
export function labelOf(node: AnyNode, above: readonly AnyNode[]): string {
  const own = 'id' in node && node.id ? nameOf(node.id) : '';
  return (own || givenTo(node, above, above.length - 1)).replace(/[^\p{L}\p{N}$_#.() :-]+/gu, ' ').slice(0, LONGEST);
}

function givenTo(node: AnyNode, above: readonly AnyNode[], index: number): string {
  const holder = above[index];
  switch (holder?.type) {
    case 'VariableDeclarator':
      return nameOf(holder.id);
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return nameOf(holder.left);
    case 'Property':
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return `${'kind' in holder && /^[gs]et$/.test(holder.kind) ? `${holder.kind} ` : ''}${nameOf(holder.key)}`;
    case 'CallExpression':
    case 'NewExpression':
      // Compilers wrap a function to give it its name.
      if (holder.callee === node || nameOf(holder.callee) === '__name') return givenTo(holder, above, index - 1);
      return `${nameOf(holder.callee)}(${holder.arguments[0]?.type === 'Literal' ? nameOf(holder.arguments[0]) : ''})`;
    case 'ExportDefaultDeclaration':
      return 'default';
    default:
      return '';
  }
}

function nameOf(node: AnyNode): string {
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateIdentifier':
      return `#${node.name}`;
    case 'Literal':
      return typeof node.value === 'string' ? node.value : '';
    case 'MemberExpression':
      return nameOf(node.property);
    default:
      return '';
  }
}
