/** From an error to every expression that it may mean. One too many costs a proof; one too few gives a false one. */
import type * as ast from 'oxc-parser';
import { unwrap } from '../../frontend/syntax.ts';
import type { Site } from '../../ir/program.ts';
import { type Claim, nameIn } from './claims.ts';
import type { CompilerError } from './compiler-output.ts';
import { keysOf, type Role, type Use } from './uses.ts';

const NULL_CHECKED: readonly Role[] = ['object', 'callee', 'constructor', 'operand', 'looped', 'pattern'];

/** Where the compiler makes each claim that may be about a dereference. */
export const ROLES: Partial<Record<Claim, readonly Role[]>> = {
  named: NULL_CHECKED,
  unnamed: NULL_CHECKED,
  callee: ['callee'],
  destructured: ['key'],
  iterated: ['looped', 'spread', 'pattern'],
  unassigned: ['object', 'callee', 'constructor', 'looped', 'spread'],
};

const ACCESSES: Partial<Record<Role, string>> = {
  object: 'member',
  callee: 'call',
  constructor: 'call',
  looped: 'iterate',
  spread: 'iterate',
};

/** From this length on, the compiler says "Object" instead of the name. */
const LONG_NAME = 100;

/** What the other errors show of an error that does not say which expression it means. */
export interface Hints {
  /** The compiler is 4.9 or later, so it would have quoted a name. */
  readonly quotesNames: boolean;
  /** When it infers the type of a call, it says "Object" of a null callee too, but never without "Cannot invoke". */
  readonly sparesCallee: boolean;
}

export function meantBy(error: CompilerError, claim: Claim, uses: readonly Use[], hints: Hints): Use[] {
  const fitting = uses.filter(({ role }) => ROLES[claim]?.includes(role));
  if (claim === 'named' || claim === 'unassigned') {
    const name = nameIn(error);
    return fitting.filter(({ node }) => name !== undefined && nameOf(node) === name);
  }
  if (claim !== 'unnamed') return fitting;
  const left = fitting.filter((use) => !(hints.sparesCallee && use.role === 'callee'));
  return hints.quotesNames ? left.filter((use) => !isQuotable(use)) : left;
}

/** The sites that dereference the value of a use. The keys of a pattern all read one value, so they go together. */
export function sitesFor({ role, node }: Use, sites: readonly Site[]): Site[] {
  if (role === 'key' || role === 'pattern') {
    const isArray = node.type === 'ArrayPattern';
    const places = (isArray ? [node] : keysOf(node)).map(({ start }) => start);
    return sites.filter(({ access, pos }) => access === (isArray ? 'iterate' : 'destructure') && places.includes(pos));
  }
  const { start, end } = unwrap(node);
  return sites.filter((site) => site.start === start && site.end === end && site.access === ACCESSES[role]);
}

function isQuotable({ node, start, end }: Use): boolean {
  return start === node.start && end - start < LONG_NAME && nameOf(node) !== undefined;
}

/** `a.b.c`, as the compiler quotes it. With `this`, a cast or parentheses in it, an expression has no name. */
function nameOf(node: ast.Node): string | undefined {
  switch (node.type) {
    case 'Identifier':
    case 'JSXIdentifier':
      return node.name === 'this' ? undefined : node.name;
    case 'Literal':
      return node.raw === 'null' ? node.raw : undefined;
    case 'ChainExpression':
      return nameOf(node.expression);
    case 'JSXMemberExpression':
      return dotted(node, node.property.name);
    case 'MemberExpression':
      return !node.computed && node.property.type === 'Identifier' ? dotted(node, node.property.name) : undefined;
    default:
      return undefined;
  }
}

function dotted({ object, start }: ast.MemberExpression | ast.JSXMemberExpression, name: string): string | undefined {
  const owner = object.start === start ? nameOf(object) : undefined;
  return owner && `${owner}.${name}`;
}
