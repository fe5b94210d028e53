/** What looks like plain code, and is syntax to the compiler of a framework, to a test runner or to Node. */
import type * as ast from 'oxc-parser';
import { unwrap } from '../../frontend/syntax.ts';
import type { Span } from '../../ir/program.ts';
import { isReExport } from './exports.ts';
import type { Tree } from './tree.ts';

/** `setup` is Vue's `<script setup>`. */
export type Dialect = 'plain' | 'setup' | 'svelte';

/** These calls are moved to the top of the file, and may not name a variable of it. */
const OF_RUNNERS = /\b(?:await\s+)?(?:jest|vi|vitest)\s*\.\s*(?:mock|unmock|hoisted|\w+Automock)\b/g;
const OF_VUE = /\b(?:define[A-Z]\w*|withDefaults)\b/g;
const RUNE = /^\$(?:state|derived|props|bindable|effect|inspect|host)$/;

export class Macros {
  private readonly sealed: Span[];

  constructor(
    private readonly tree: Tree,
    text: string,
    private readonly dialect: Dialect,
  ) {
    const names = [...text.matchAll(OF_RUNNERS), ...(dialect === 'setup' ? text.matchAll(OF_VUE) : [])];
    const calls = names.flatMap(({ index }) => tree.startingAt(index).find(isCallOrAwait) ?? []);
    this.sealed = [...calls, ...(tree.program.body as ast.Node[]).filter((node) => isReExport(node, text))];
  }

  /** Nothing may be put in or around it. */
  isSealed({ start, end }: Span): boolean {
    return this.sealed.some((call) => call.start <= start && end <= call.end);
  }

  mustStay(wrapped: ast.Node): boolean {
    const node = unwrap(wrapped);
    if (this.isSealed(node) || this.isRune(node)) return true;
    return this.dialect === 'svelte' && (this.leadsToWrite(node) || this.isReactiveStatement(node));
  }

  /** As `$state`, `$state.raw` and their calls are, also in a `.svelte.js` file. */
  private isRune(node: ast.Node): boolean {
    const callee = node.type === 'CallExpression' ? node.callee : node;
    const name = callee.type === 'MemberExpression' ? callee.object : callee;
    return name.type === 'Identifier' && RUNE.test(name.name) && !this.tree.declares(name.name);
  }

  /** Svelte learns what `a.b.c = 1` changes from the name with which that begins. */
  private leadsToWrite(node: ast.Node): boolean {
    const [whole, user] = [this.tree.dressed(node), this.tree.userOf(node)];
    if (user.type === 'MemberExpression') return user.object === whole && this.leadsToWrite(user);
    if (user.type === 'AssignmentExpression' || user.type === 'AssignmentPattern') return user.left === whole;
    const target = user.type === 'Property' && user.value === whole ? this.tree.parentOf(user) : user;
    return ['UpdateExpression', 'ArrayPattern', 'ObjectPattern', 'RestElement'].includes(target.type);
  }

  /** `$: a = 1` declares `a`. */
  private isReactiveStatement(node: ast.Node): boolean {
    const statement = this.tree.userOf(node);
    return statement.type === 'ExpressionStatement' && this.tree.parentOf(statement).type === 'LabeledStatement';
  }
}

const isCallOrAwait = ({ type }: ast.Node): boolean => type === 'CallExpression' || type === 'AwaitExpression';
