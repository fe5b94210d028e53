/**
 * Turns a Vue or Svelte component into the syntax of one module, much as its compiler does:
 *
 *     the imports of both scripts
 *     the script that runs once
 *     a public function, with
 *       the script that runs for each instance
 *       a public function that does what the template may do
 *     export default an object from outside
 */
import type * as ast from 'oxc-parser';
import type { Syntax, SyntaxProblem } from '../parse.ts';
import { exposuresOf } from './exposure.ts';
import { type Instance, namesDeclaredIn } from './instance.ts';
import { type Framework, Malformed, scanMarkup } from './markup.ts';
import { at, declaration, identifier, literal, make, published, standIn, statement } from './nodes.ts';
import { type Path, pathOf, targetsOf } from './paths.ts';
import { fillPlaceholders } from './placeholders.ts';
import { type Lang, onlyScript, type Script, scriptsIn, withoutScripts } from './scripts.ts';
import { isReactive, svelteInstance } from './svelte-script.ts';
import { readSvelteTemplate } from './svelte-template.ts';
import { Template } from './template.ts';
import { templateCode } from './template-code.ts';
import { nodesBelow } from './tree.ts';
import { forwarding, vueInstance, withOptions, withoutForwarding } from './vue-script.ts';
import { readVueTemplate } from './vue-template.ts';

type ScriptParser = (text: string, lang: Lang) => Syntax | SyntaxProblem;

interface Parts {
  readonly framework: Framework;
  readonly template: Template;
  /** The script that runs once, and the one that runs for each instance. A missing one is empty. */
  readonly shared: ast.Program;
  readonly own: ast.Program;
}

export function parseComponent(path: string, text: string, parseScript: ScriptParser): Syntax | SyntaxProblem {
  try {
    return syntaxOf(text, path.endsWith('.vue') ? 'vue' : 'svelte', parseScript);
  } catch (error) {
    if (error instanceof Malformed) return { message: error.message, pos: error.pos };
    throw error;
  }
}

function syntaxOf(text: string, framework: Framework, parseScript: ScriptParser): Syntax {
  const markup = scanMarkup(text, framework);
  const scripts = scriptsIn(markup, framework);
  const parsed = scripts.map((script) => ({ ...script, ...syntaxOfScript(text, script, parseScript) }));
  const programOf = (isInstance: boolean): ast.Program =>
    parsed.find((script) => script.isInstance === isInstance)?.program ?? make('Program', at(0), { body: [] });
  const template = new Template(withoutScripts(text, scripts));
  (framework === 'vue' ? readVueTemplate : readSvelteTemplate)(markup, template);
  const { body, live } = assemble({ framework, template, shared: programOf(false), own: programOf(true) });
  return {
    program: make('Program', { start: 0, end: text.length }, { body, sourceType: 'module', hashbang: null }),
    comments: parsed.flatMap(({ comments }) => comments),
    format: 'module',
    typed: parsed.some(({ typed }) => typed),
    live: new Map(live),
  };
}

function syntaxOfScript(text: string, script: Script, parseScript: ScriptParser): Syntax {
  const syntax = parseScript(onlyScript(text, script), script.lang);
  if (!('program' in syntax)) throw new Malformed(syntax.message, syntax.pos);
  const { src, start } = script;
  const body = src === undefined ? syntax.program.body : [...forwarding(src, start), exportingAll(src, start)];
  return { ...syntax, program: make('Program', script, { body }) };
}

const exportingAll = (specifier: string, pos: number): ast.Node =>
  make('ExportAllDeclaration', at(pos), { source: literal(specifier, at(pos)), exported: null });

function assemble(parts: Parts): { body: ast.Node[]; live: Instance['live'] } {
  const { framework, template, shared, own } = parts;
  const imports = own.body.filter(({ type }) => type === 'ImportDeclaration');
  const instance = framework === 'vue' ? vueInstance(own, shared) : svelteInstance(own, shared, template.names);
  const options = framework === 'vue' ? withOptions(withoutForwarding(shared.body)) : undefined;
  const once = [...imports, ...(options ?? shared.body)];
  const code = instanceCode(parts, instance, once, options !== undefined);
  const end = at(template.text.length);
  const exported = make('ExportDefaultDeclaration', at(0), { declaration: standIn('%object', at(0)) });
  const snippets = [...template.snippets].filter((name) => !namesDeclaredIn(once).includes(name));
  return {
    body: [
      ...(once.some(exportsDefault) ? [] : [exported]),
      ...snippets.map((name) => declaration('const', identifier(name, at(0)), standIn('%object', at(0)))),
      ...once,
      statement(published('the component', code, own.end > 0 ? own : end, awaitsIn(instance.body))),
    ],
    live: instance.live,
  };
}

const exportsDefault = (node: ast.Node): boolean => node.type === 'ExportDefaultDeclaration';

function instanceCode(parts: Parts, { body, after }: Instance, once: ast.Node[], hasOptions: boolean): ast.Node[] {
  const { framework, template, own } = parts;
  const statements = [...once, ...body];
  const nodes = nodesIn([...statements, ...after]);
  const declared = new Set(namesDeclaredIn(statements, outsideFunctions(nodes)));
  const effects = [...template.effects, ...exposuresOf(template, declared)];
  const written = effects.filter(({ kind }) => kind === 'write');
  fillPlaceholders(statements, nodes, [...written, ...(framework === 'svelte' ? reactiveTargets(own) : [])]);
  const functions = fixedFunctions(body, [...written, ...nodes.flatMap(targetsOf).map(pathOf)]);
  const rendering = templateCode(template, effects, { framework, declared, functions, hasOptions });
  // A script that has a snippet can render it before it has ended.
  const isEarly = nodes.some((node) => node.type === 'Identifier' && template.snippets.has(node.name));
  return isEarly ? [...rendering, ...body, ...after] : [...body, ...after, ...rendering];
}

function fixedFunctions(body: readonly ast.Node[], written: readonly Path[]): Set<string> {
  const names = new Set(namesDeclaredIn(body.filter(({ type }) => type === 'FunctionDeclaration')));
  for (const { root = '' } of written) names.delete(root);
  return names;
}

const nodesIn = (body: readonly ast.Node[]): ast.Node[] => nodesBelow(make('Program', at(0), { body }));

const reactiveTargets = ({ body }: ast.Program): Path[] =>
  nodesIn(body.filter(isReactive)).flatMap(targetsOf).map(pathOf);

/** `nodes` have each node after those that it holds. */
function outsideFunctions(nodes: readonly ast.Node[]): ast.Node[] {
  const inner = new Set<ast.Node>();
  for (const node of nodes.toReversed()) {
    if (!inner.has(node) && node.type.includes('Function')) for (const held of nodesBelow(node)) inner.add(held);
  }
  return nodes.filter((node) => !inner.has(node));
}

const awaitsIn = (body: readonly ast.Node[]): boolean =>
  outsideFunctions(nodesIn(body)).some(
    (node) => node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await),
  );
