/** The top level of a file that is not loaded. A name that the crash has no value for is declared on its first use. */
import { dirname } from 'node:path';
import type { AnyNode, ImportDeclaration } from 'acorn';
import { declaredBy, namesIn, shortDigest, statementsOf } from '../state/outline.ts';
import { EVALUATOR, type Evaluator, META } from './hooks.ts';
import { moduleAt } from './modules.ts';
import type { Source } from './source.ts';

const { pathToFileURL } = process.getBuiltinModule('node:url');

export class TopLevel {
  /** By name. */
  private readonly declarations = new Map<string, AnyNode>();

  constructor(private readonly source: Source) {
    for (const statement of statementsOf(source.top.node)) {
      const node = ('declaration' in statement ? statement.declaration : undefined) ?? statement;
      if (node.type !== 'VariableDeclaration') for (const name of declaredBy(node)) this.declarations.set(name, node);
      else for (const part of node.declarations) for (const name of namesIn(part.id)) this.declarations.set(name, part);
    }
  }

  isImported(name: string): boolean {
    return this.declarations.get(name)?.type === 'ImportDeclaration';
  }

  /** Only for a variable, since a function is always made from the text of today. */
  digestOf(name: string): string | undefined {
    const node = this.declarations.get(name);
    return node?.type === 'VariableDeclarator' ? shortDigest(this.source.original(node)) : undefined;
  }

  hasChanged(name: string): boolean {
    const { declared = {} } = this.source.file;
    return Object.hasOwn(declared, name) && declared[name] !== this.digestOf(name);
  }

  /** `declare` makes the scope of the restored variables, inside the one that it is given. */
  evaluator(declare: (outer: Evaluator) => Evaluator): Evaluator {
    const { path } = this.source;
    const { evaluate, require } = moduleAt(path);
    const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
    const lazy = Object.assign(Object.create(null) as Record<string, unknown>, { [META]: meta });
    const keep = (name: string, value: unknown): unknown =>
      Object.defineProperty(lazy, name, { value, writable: true })[name];
    const inner = declare(
      (evaluate(`(function(){with(arguments[0])return ${EVALUATOR}})`) as (scope: object) => Evaluator)(lazy),
    );
    for (const [name, node] of this.declarations) {
      const get = (): unknown =>
        keep(name, node.type === 'ImportDeclaration' ? imported(name, node, require) : this.run(name, node, inner));
      const set = (value: unknown): unknown => keep(name, value);
      if (name !== 'require') Object.defineProperty(lazy, name, { get, set, configurable: true });
    }
    return inner;
  }

  private run(name: string, node: AnyNode, evaluate: Evaluator): unknown {
    const strict = this.source.top.isStrict ? '"use strict";' : '';
    const [before, after] = node.type === 'VariableDeclarator' ? ['{let ', `;${name}}`] : ['(', ')'];
    return this.source.evaluate(evaluate, strict + before, node.start, node.end, after);
  }
}

function imported(name: string, { source, specifiers }: ImportDeclaration, require: NodeJS.Require): unknown {
  const specifier = specifiers.find(({ local }) => local.name === name);
  const exports = require(String(source.value)) as Record<string | symbol, unknown>;
  if (specifier?.type === 'ImportNamespaceSpecifier') return exports;
  const key = specifier?.type === 'ImportSpecifier' ? specifier.imported : undefined;
  const isDefault = !key || (key.type === 'Identifier' ? key.name : key.value) === 'default';
  if (isDefault) return exports[Symbol.toStringTag] === 'Module' ? exports.default : exports;
  return exports[key.type === 'Identifier' ? key.name : String(key.value)];
}
