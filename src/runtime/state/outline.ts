/**
 * The functions and classes of a script, as *places*. A place has a *path* of labels, by which it is found again after the text
 * around it has changed. This runs in written tests too, where there is no native parser, and so reads with Acorn.
 */
import { type AnyNode, type Class, parse, type Pattern, type Program } from 'acorn';
import { labelOf } from './labels.ts';
import { countWhile } from './shifts.ts';
import { likeness, sketchOf } from './sketch.ts';

const { createHash } = process.getBuiltinModule('node:crypto');

export class Place {
  readonly children: Place[] = [];
  /** What it declares: anywhere, and for the whole of its body. */
  readonly names = new Set<string>();
  readonly bodyNames = new Set<string>();
  /** The names that it, or a place in it, may take from the scopes around. `this` is one for an arrow. */
  readonly mentions = new Set<string>();
  /** A constructor is the same value as its class. */
  readonly isConstructor: boolean;
  readonly isMethod: boolean;
  isStrict: boolean;
  /** One call of its parent may make many of it. */
  isInLoop = false;
  private knownPath: string | undefined;

  /** `holder` is the syntax right above it. */
  constructor(
    readonly node: AnyNode,
    readonly holder: AnyNode | undefined,
    readonly parent: Place | undefined,
    readonly label: string,
    private readonly text: string,
  ) {
    this.isConstructor = holder?.type === 'MethodDefinition' && holder.kind === 'constructor';
    this.isMethod =
      (holder?.type === 'MethodDefinition' ||
        (holder?.type === 'Property' && (holder.method || holder.kind !== 'init'))) &&
      holder.value === node;
    this.isStrict = (parent?.isStrict ?? false) || isClass(node) || saysStrict(node);
    parent?.children.push(this);
  }

  get isArrow(): boolean {
    return this.node.type === 'ArrowFunctionExpression';
  }

  /** A step for each place on the way down. The top level's is empty. */
  get path(): string {
    if (!this.parent) return '';
    return (this.knownPath ??= `${this.parent.path}/${this.stepAmong(this.parent.labelled(this.label))}`);
  }

  get digest(): string {
    return shortDigest(this.text.slice(this.node.start, this.node.end));
  }

  /** Itself first, and the top level last. */
  get ancestors(): Place[] {
    return [this, ...(this.parent?.ancestors ?? [])];
  }

  /** The `length` that a function is made with. Nothing for a class. */
  get arity(): number | undefined {
    if (!('params' in this.node)) return undefined;
    const { params } = this.node;
    const optional = params.findIndex(({ type }) => type === 'AssignmentPattern' || type === 'RestElement');
    return optional < 0 ? params.length : optional;
  }

  /** The private members of a class. */
  get privates(): { name: string; isField: boolean; isStatic: boolean }[] {
    if (!isClass(this.node)) return [];
    return this.node.body.body.flatMap((member) =>
      member.type !== 'StaticBlock' && member.key.type === 'PrivateIdentifier'
        ? [{ name: `#${member.key.name}`, isField: member.type === 'PropertyDefinition', isStatic: member.static }]
        : [],
    );
  }

  find(path: string): Place | undefined {
    return this.descend(path.split('/').slice(1));
  }

  /** The innermost place that has the offset. */
  at(offset: number): Place {
    const { children } = this;
    const child = children[countWhile(children.length, (index) => (children[index]?.node.start ?? 0) <= offset) - 1];
    return child && offset < child.node.end ? child.at(offset) : this;
  }

  /** Its children with this label. */
  labelled(label: string): Place[] {
    return this.children.filter((child) => child.label === label);
  }

  private descend([step, ...rest]: readonly string[]): Place | undefined {
    return step === undefined ? this : this.childAt(step)?.descend(rest);
  }

  private get sketch(): string[] {
    return sketchOf(this.text, this.node);
  }

  private stepAmong(alike: readonly Place[]): string {
    const mayGetTwins = alike.length > 1 || this.label === '' || this.label.endsWith(')');
    const more = mayGetTwins ? [alike.length, this.sketch.join('')] : [];
    return [this.label, alike.indexOf(this), this.digest, ...more].join('~');
  }

  /**
   * Of several with one label, it is the one whose text is unchanged. Else it is that of the same rank; or, where some have come or
   * gone, the one whose text is most like what it was.
   */
  private childAt(step: string): Place | undefined {
    const [label = '', rank, digest, count, sketch = ''] = step.split('~');
    const alike = this.labelled(label);
    const ranked = alike[Number(rank)];
    if (alike.length === 1 || ranked?.digest === digest) return ranked ?? alike[0];
    const unchanged = alike.find((other) => other.digest === digest);
    if (unchanged || alike.length === Number(count)) return unchanged ?? ranked;
    const likenessOf = (place: Place | undefined): number => (place ? likeness(sketch, place.sketch) : 0);
    return alike.reduce((best, other) => (likenessOf(other) > likenessOf(best) ? other : best), ranked);
  }
}

export const shortDigest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 6);

export const isClass = (node: AnyNode): node is AnyNode & Class =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';

/** Gives the top level. Throws what the parser does. */
export function outlineOf(text: string, format: 'commonjs' | 'module'): Place {
  const program = parse(text, { ecmaVersion: 'latest', sourceType: format, allowHashBang: true });
  const top = new Place(program, undefined, undefined, '', text);
  top.isStrict ||= format === 'module';
  new Outliner(text).visitInside(program, top);
  return top;
}

export function statementsOf(node: AnyNode): Program['body'] {
  if (node.type === 'Program') return node.body;
  return 'params' in node && node.body.type === 'BlockStatement' ? node.body.body : [];
}

const isLoop = ({ type }: AnyNode): boolean => /^(?:For|While|DoWhile)/.test(type);

const saysStrict = (node: AnyNode): boolean =>
  statementsOf(node).some((statement) => 'directive' in statement && statement.directive === 'use strict');

export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node) as unknown[])
    for (const child of Array.isArray(value) ? (value as unknown[]) : [value])
      if (typeof (child as AnyNode | null)?.type === 'string') children.push(child as AnyNode);
  return children;
}

export function namesIn(pattern: Pattern | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'Property' ? part.value : part));
    default:
      return [];
  }
}

class Outliner {
  private readonly above: AnyNode[] = [];

  constructor(private readonly text: string) {}

  visitInside(node: AnyNode, place: Place): void {
    this.above.push(node);
    for (const child of childrenOf(node)) if (!isKey(child, node)) this.visit(child, place);
    this.above.pop();
    if (node === place.node) place.children.sort((a, b) => a.node.start - b.node.start);
  }

  private visit(node: AnyNode, place: Place): void {
    if (node.type === 'Identifier') place.mentions.add(node.name);
    else if (node.type === 'ThisExpression' || node.type === 'Super') place.mentions.add('this');
    else {
      this.noteDeclared(node, place);
      if ('params' in node || isClass(node)) this.visitPlace(node, place);
      else this.visitInside(node, place);
    }
  }

  private visitPlace(node: AnyNode, parent: Place): void {
    const place = new Place(node, this.above.at(-1), parent, labelOf(node, this.above), this.text);
    place.isInLoop = this.above.slice(this.above.lastIndexOf(parent.node)).some(isLoop);
    const own = node.type === 'FunctionExpression' || isClass(node) ? namesIn(node.id) : [];
    for (const name of 'params' in node ? [...node.params.flatMap(namesIn), ...own] : own) {
      place.names.add(name);
      if (!isClass(node)) place.bodyNames.add(name);
    }
    this.visitInside(node, place);
    for (const name of place.bodyNames) place.mentions.delete(name);
    if (!place.isArrow) for (const name of ['this', 'arguments']) place.mentions.delete(name);
    for (const name of place.mentions) parent.mentions.add(name);
  }

  private noteDeclared(node: AnyNode, place: Place): void {
    const names = declaredBy(node);
    if (names.length === 0) return;
    const holder = this.above.findLast(({ type }) => !type.startsWith('Export'));
    const isOutermost = holder === place.node || ('params' in place.node && holder === place.node.body);
    const isForBody = isOutermost || (node.type === 'VariableDeclaration' && node.kind === 'var');
    for (const name of names) {
      place.names.add(name);
      if (isForBody) place.bodyNames.add(name);
    }
  }
}

export function declaredBy(node: AnyNode): string[] {
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => namesIn(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return namesIn(node.id);
    case 'CatchClause':
      return namesIn(node.param);
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local.name);
    default:
      return [];
  }
}

/** A name that is no variable. In `{ a }`, the key and the value are two nodes. */
function isKey(child: AnyNode, parent: AnyNode): boolean {
  if ('computed' in parent && parent.computed) return false;
  if (parent.type === 'Property' && parent.value === child) return false;
  return ('key' in parent && parent.key === child) || ('property' in parent && parent.property === child);
}
