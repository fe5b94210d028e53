/** What a template may do to the values of its script. Its conditions and its order are left out. */
import type * as ast from 'oxc-parser';
import { parseSync } from 'oxc-parser';
import { checkLimits } from '../limits.ts';
import { plainKeyOf } from '../literals.ts';
import { namesIn, unwrap } from '../syntax.ts';
import type { Code } from './markup.ts';
import { endsComputed, extended, INSTANCE, isReflective, type Path, pathOf, type Step, targetsOf } from './paths.ts';
import { nodesBelow } from './tree.ts';

export interface Effect extends Path {
  /** `expose` lets anything happen to the value and to all that it holds. `detach` calls it without its receiver. */
  readonly kind: 'write' | 'delete' | 'call' | 'expose' | 'detach';
  readonly pos: number;
}

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
/** A name, or a row of properties. Most code in a template is no more, and needs no parser. */
const PLAIN = /^\s*[\w$]+(?:\.[\w$]+)*\s*$/;

export const wordsIn = (text: string): string[] => text.match(WORD) ?? [];

export class Template {
  /** Every name that it may use. */
  readonly names: Set<string>;
  /** The names that it declares anywhere. They may hide the script's. */
  readonly locals = new Set<string>();
  readonly effects: Effect[] = [];
  /** The values that it loops over. */
  readonly lists: Path[] = [];
  /** The variables of Svelte's loops, where an assignment changes the list. */
  readonly items = new Set<string>();
  readonly snippets = new Set<string>();
  /** Some of it is not understood, and may do anything to what it names. */
  isOpaque = false;
  /** It lies in another file, so it may use any name. */
  isElsewhere = false;

  constructor(readonly text: string) {
    this.names = new Set(wordsIn(text));
  }

  /** An expression, or statements. Gives the values that it reads. */
  run(code: Code): Path[] {
    if (PLAIN.test(code.text)) return this.noteReads([plainPath(code.text)], code.pos);
    const program = programOf(`(${code.text}\n)`) ?? programOf(code.text);
    this.isOpaque ||= !program;
    return program ? this.noteAll(program, code.pos) : [];
  }

  /** A listener may be named by its path, and is then called as a method. */
  handle(code: Code): void {
    if (PLAIN.test(code.text)) this.add('call', extended(plainPath(code.text), 1), code.pos);
    this.run(code);
  }

  /** An object whose properties become attributes or listeners, or a list whose items do. Gives the values that it reads. */
  takeApart(code: Code): Path[] {
    const paths = this.run(code);
    for (const path of paths) this.add('detach', extended(path, undefined), code.pos);
    return paths;
  }

  /** What the framework writes to. With `isWhole`, it writes to any of its properties instead. */
  bind(code: Code, isWhole = false): void {
    const [first] = programOf(`(${code.text}\n)`)?.body ?? [];
    this.run(code);
    if (first?.type !== 'ExpressionStatement') return void (this.isOpaque = true);
    const target = unwrap(first.expression);
    // A getter and a setter.
    if (target.type === 'SequenceExpression') return;
    this.add('write', isWhole ? extended(pathOf(target), undefined) : pathOf(target), code.pos);
  }

  /** `text` is a list of parameters. Too many names do no harm, so it is parsed only for its defaults. */
  declare({ text, pos }: Code): void {
    for (const name of wordsIn(text)) {
      this.locals.add(name);
      if (text.includes('{')) this.detach(name, pos);
    }
    if (text.includes('=')) this.run({ text: `(${text}) => {}`, pos });
  }

  add(kind: Effect['kind'], path: Path, pos: number): void {
    this.effects.push({ ...path, kind, pos });
  }

  /** What becomes of a value that is read is not followed, so a method may end as a listener. */
  private noteReads(paths: Path[], pos: number): Path[] {
    for (const path of paths) {
      if (endsComputed(path)) this.add('detach', path, pos);
      else this.detach(path.steps.at(-1), pos);
    }
    return paths;
  }

  /** What the template names is public, so the key alone finds the method. */
  private detach(key: Step, pos: number): void {
    if (typeof key === 'string') this.add('detach', { root: undefined, steps: [key] }, pos);
  }

  private noteAll(program: ast.Node, pos: number): Path[] {
    const nodes = nodesBelow(program);
    for (const node of nodes) {
      const kind = node.type === 'UnaryExpression' ? 'delete' : 'write';
      for (const target of targetsOf(node)) this.add(kind, pathOf(target), pos);
      for (const { name } of declaredBy(node)) this.locals.add(name);
      if (node.type === 'ObjectPattern') for (const key of node.properties.flatMap(plainKeyOf)) this.detach(key, pos);
      if (node.type === 'CallExpression') this.noteCall(node, pos);
      if (node.type === 'SpreadElement') this.add('detach', extended(pathOf(node.argument), undefined), pos);
    }
    return this.noteReads(readsAmong(nodes), pos);
  }

  private noteCall(node: ast.CallExpression, pos: number): void {
    this.isOpaque ||= pathOf(node.callee).root === 'eval';
    this.add('call', pathOf(node), pos);
    if (!isReflective(node)) return;
    for (const value of readsAmong(node.arguments.flatMap((arg) => [arg, ...nodesBelow(arg)])))
      this.add('expose', value, pos);
  }
}

function plainPath(text: string): Path {
  const [root, ...steps] = text
    .trim()
    .replace(/^this\./, '')
    .split('.');
  return { root: root === 'this' ? INSTANCE : root, steps };
}

function programOf(text: string): ast.Program | undefined {
  checkLimits(text, false);
  const { program, errors } = parseSync('template.ts', text, { lang: 'ts', sourceType: 'module' });
  if (errors.length === 0) return program;
  // A handler may `return`, and may use a word that only modules reserve.
  const sloppy = parseSync('template.ts', text, { lang: 'ts', sourceType: 'commonjs' });
  return sloppy.errors.length === 0 ? sloppy.program : undefined;
}

function declaredBy(node: ast.Node): ast.BindingIdentifier[] {
  if (node.type === 'VariableDeclarator') return namesIn(node.id);
  if (node.type === 'CatchClause') return namesIn(node.param);
  return 'params' in node && 'body' in node ? (node.params as ast.Node[]).flatMap(namesIn) : [];
}

/** The whole paths, without their parts. */
function readsAmong(nodes: readonly ast.Node[]): Path[] {
  const parts = new Set(nodes.flatMap(partsOfPath));
  const isRead = (node: ast.Node): boolean => /^(?:Identifier|(?:Member|Call|This)Expression)$/.test(node.type);
  return nodes.filter((node) => isRead(node) && !parts.has(node)).map(pathOf);
}

function partsOfPath(node: ast.Node): ast.Node[] {
  if (node.type === 'CallExpression') return [unwrap(node.callee)];
  return node.type === 'MemberExpression' ? [unwrap(node.object), ...(node.computed ? [] : [node.property])] : [];
}
