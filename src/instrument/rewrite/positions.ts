/** Where an expression can be replaced by another with the same value, and nothing else would change. */
import type * as ast from 'oxc-parser';
import { unwrap } from '../../frontend/syntax.ts';
import type { Macros } from './macros.ts';
import { isClass, isFunction, type Tree } from './tree.ts';

/** Tools read these from the text: Node to list the exports of CommonJS, bundlers to put something in their place. */
const SPELLED =
  /^(?:(?:module|require|import\.meta)(?:\.\w+)?|exports|process|process\.env|import\.meta\.env|__\w+__)$/;
const EXPORTING = /^(?:module\.exports\s*=\s*\{|Object\.defineProperty\((?:module\.)?exports\b)/;
const EXPRESSION = /Expression$|^(?:Identifier|Literal|TemplateLiteral|JSXElement|JSXFragment)$/;

export class Positions {
  private readonly imported = new Set<string>();

  constructor(
    private readonly tree: Tree,
    private readonly text: string,
    private readonly isTyped: boolean,
    private readonly macros: Macros,
  ) {
    for (const node of tree.program.body) {
      if (node.type === 'ImportDeclaration') for (const { local } of node.specifiers) this.imported.add(local.name);
      if (node.type === 'TSImportEqualsDeclaration') this.imported.add(node.id.name);
    }
  }

  isReplaceable(node: ast.Node): boolean {
    return (
      EXPRESSION.test(node.type) &&
      !node.type.startsWith('JSXMember') &&
      node.type !== 'JSXEmptyExpression' &&
      !callsSuper(node) &&
      !this.isReference(node) &&
      !this.isWithinChain(node) &&
      !this.isSpelled(node) &&
      !this.macros.mustStay(node) &&
      !this.givesName(node)
    );
  }

  /** It is written, called with a receiver, or not an expression at all. */
  isReference(node: ast.Node): boolean {
    const whole = this.tree.dressed(node);
    const user = this.tree.parentOf(whole);
    const inner = unwrap(node);
    const hasReceiver = unwrap(inner.type === 'ChainExpression' ? inner.expression : inner).type === 'MemberExpression';
    switch (user.type) {
      case 'CallExpression':
        return user.callee === whole && (hasReceiver || this.isCalledByName(inner));
      case 'TaggedTemplateExpression':
        return user.quasi === whole || hasReceiver || this.isCalledByName(inner);
      case 'ExpressionStatement':
        return typeof user.directive === 'string';
      case 'AssignmentExpression':
      case 'AssignmentPattern':
      case 'ForInStatement':
      case 'ForOfStatement':
        return user.left === whole;
      case 'UnaryExpression':
        return user.operator === 'delete' || (user.operator === 'typeof' && inner.type === 'Identifier');
      case 'MemberExpression':
        return user.property === whole && !user.computed;
      case 'Property':
        if (user.key === whole && !user.shorthand) return !user.computed;
        return (
          user.shorthand || user.method || user.kind !== 'init' || this.tree.parentOf(user).type === 'ObjectPattern'
        );
      case 'MethodDefinition':
        return user.value === whole || !user.computed;
      case 'PropertyDefinition':
      case 'AccessorProperty':
        return user.key === whole && !user.computed;
      case 'VariableDeclarator':
        return user.id === whole;
      case 'ArrowFunctionExpression':
        return user.body !== whole;
      case 'ClassDeclaration':
      case 'ClassExpression':
        return user.superClass !== whole;
      default:
        return user.type !== 'TSExportAssignment' && NOT_VALUES.test(user.type);
    }
  }

  /** The name makes an `eval` direct; and within `with`, it may give the call a receiver. */
  private isCalledByName(callee: ast.Node): boolean {
    if (callee.type !== 'Identifier') return false;
    let above = this.tree.parentOf(callee);
    while (above.type !== 'Program' && above.type !== 'WithStatement') above = this.tree.parentOf(above);
    return callee.name === 'eval' || above.type === 'WithStatement';
  }

  /** A `?.` inside it would skip links that follow it. Another `?.` right after it skips them all the same. */
  private isWithinChain(node: ast.Node): boolean {
    const parent = this.tree.parentOf(node);
    const goesOn =
      parent.type === 'ChainExpression' ||
      (parent.type === 'TSNonNullExpression' && node.type !== 'ChainExpression') ||
      (parent.type === 'MemberExpression' && parent.object === node && !parent.optional) ||
      (parent.type === 'CallExpression' && parent.callee === node);
    return goesOn && hasOptionalLink(node);
  }

  private isSpelled(node: ast.Node): boolean {
    const isNamed = node.end - node.start < 40 && SPELLED.test(this.text.slice(node.start, node.end));
    return (
      ((isNamed || (this.isTyped && this.mayBeConstEnum(node))) && this.isLink(node)) || this.isInFixedSyntax(node)
    );
  }

  private isLink(node: ast.Node): boolean {
    const user = this.tree.userOf(node);
    return user.type === 'MemberExpression' || user.type === 'CallExpression';
  }

  /** Such an enum does not exist at run time, and only its declaration would tell. */
  private mayBeConstEnum(node: ast.Node): boolean {
    const last = node.type === 'MemberExpression' && !node.computed ? node.property : node;
    let root = node;
    while (root.type === 'MemberExpression') root = root.object;
    if (last.type !== 'Identifier' || root.type !== 'Identifier') return false;
    return root === node
      ? this.imported.has(root.name) || this.isEnum(root.name)
      : /^[A-Z]/.test(last.name) && (this.imported.has(root.name) || /^[A-Z]/.test(root.name));
  }

  private isEnum(name: string): boolean {
    return this.text.includes(`enum ${name}`);
  }

  /** A decorator, the value of an enum's member, or what Node reads to list the exports of a file. */
  private isInFixedSyntax(node: ast.Node): boolean {
    for (let above = this.tree.parentOf(node); above.type !== 'Program'; above = this.tree.parentOf(above)) {
      if (above.type === 'Decorator' || above.type === 'TSEnumMember') return true;
      if (isClass(above) || (isFunction(above) && !this.isExportGetter(above))) return false;
      const isExport = above.type === 'AssignmentExpression' || above.type === 'CallExpression';
      if (isExport && EXPORTING.test(this.text.slice(above.start, above.start + 40))) return true;
    }
    return false;
  }

  private isExportGetter(fn: ast.Node): boolean {
    const property = this.tree.parentOf(fn);
    const call = this.tree.parentOf(this.tree.parentOf(property));
    return (
      property.type === 'Property' &&
      call.type === 'CallExpression' &&
      this.text.startsWith('Object.defineProperty(', call.start)
    );
  }

  /** A function or a class without a name may take that of a variable or a property. */
  private givesName(node: ast.Node): boolean {
    const inner = unwrap(node);
    if (!isFunction(inner) && !isClass(inner)) return false;
    return ![
      'CallExpression',
      'NewExpression',
      'MemberExpression',
      'ReturnStatement',
      'ArrowFunctionExpression',
    ].includes(this.tree.userOf(node).type);
  }
}

const NOT_VALUES =
  /^(?:UpdateExpression|ArrayPattern|RestElement|CatchClause|Function\w+|(?:Labeled|Break|Continue)Statement|Import(?!Expression)\w+|Export(?!Default)\w+|JSX(?:Attribute|Element|Fragment)|MetaProperty|TS\w+)$/;

/** Compilers look for it as a statement, to set fields and parameter properties after it. */
const callsSuper = (node: ast.Node): boolean => node.type === 'CallExpression' && node.callee.type === 'Super';

function hasOptionalLink(node: ast.Node): boolean {
  if (node.type === 'TSNonNullExpression') return hasOptionalLink(node.expression);
  if (node.type === 'MemberExpression') return node.optional || hasOptionalLink(node.object);
  return node.type === 'CallExpression' && (node.optional || hasOptionalLink(node.callee));
}
