/** The props, reactive statements and store subscriptions of a Svelte component. */
import type * as ast from 'oxc-parser';
import { declaredNames, namesIn, unwrap } from '../syntax.ts';
import {
  declaratorsIn,
  type Instance,
  liveAs,
  namesDeclaredIn,
  notifyOfWrites,
  withoutModuleSyntax,
} from './instance.ts';
import { at, declaration, identifier, published, returning, standIn, statement } from './nodes.ts';
import { pathOf, targetsOf } from './paths.ts';
import { expandRunes, stateIn } from './runes.ts';
import { nodesBelow } from './tree.ts';

const GIVEN = ['$$props', '$$restProps', '$$slots'];

/** Changes both scripts. `mentioned` has the names that the markup uses. */
export function svelteInstance(script: ast.Program, shared: ast.Program, mentioned: ReadonlySet<string>): Instance {
  const state = stateIn([...nodesBelow(script), ...nodesBelow(shared)]);
  const live = [...expandRunes(shared, state), ...expandRunes(script, state)];
  const used = new Set(nodesBelow(script).flatMap((node) => (node.type === 'Identifier' ? [node.name] : [])));
  const declared = new Set(namesDeclaredIn([...shared.body, ...script.body]));
  const implicit = implicitNames(script.body.filter(isReactive), declared);
  const stores = [...declared, ...implicit].filter(
    (name) => !declared.has(`$${name}`) && (used.has(`$${name}`) || mentioned.has(`$${name}`)),
  );
  // A write into a store's value sets the store, which runs its subscribers.
  notifyOfWrites(script, (target) => stores.some((name) => pathOf(target).root === `$${name}`));
  const start = at(script.start);
  const values = stores.map((name) => identifier(`$${name}`, start));
  const exported = new Set(script.body.flatMap(exportedNames));
  const body = [
    ...GIVEN.filter((it) => used.has(it)).map((it) =>
      declaration('const', identifier(it, start), standIn('%object', start)),
    ),
    // The compiler orders reactive statements by what they use, so each finds the results of the others in place.
    ...implicit.map((name) => declaration('let', identifier(name, start), standIn('%outside', start))),
    ...values.map((id) => declaration('let', id, null)),
    ...(stores.length > 0 ? [handingOver('a subscription', stores, script.start)] : []),
    ...script.body.filter((node) => !isReactive(node)).flatMap(withoutModuleSyntax),
  ];
  const after = [
    ...script.body.filter(isReactive).map((node) => statement(published('$:', [node], node))),
    ...(exported.size > 0 ? [handingOver('the parent', [...exported], script.start)] : []),
  ];
  return {
    body,
    live: [...live, ...liveAs('outside', values), ...liveAs('prop', propsIn(script.body, exported))],
    after,
  };
}

export const isReactive = (node: ast.Node): node is ast.LabeledStatement =>
  node.type === 'LabeledStatement' && node.label.name === '$';

/** `$: total = a + b` declares `total`, if nothing else does. */
function implicitNames(reactive: readonly ast.LabeledStatement[], declared: ReadonlySet<string>): string[] {
  const names = reactive
    .flatMap(({ body }) => (body.type === 'ExpressionStatement' ? targetsOf(unwrap(body.expression)) : []))
    .flatMap((target) => (target.type === 'Identifier' ? [target.name] : []));
  return [...new Set(names)].filter((name) => !declared.has(name) && !name.startsWith('$'));
}

function handingOver(to: string, names: readonly string[], pos: number): ast.Node {
  const values = names.map((name) => identifier(name, at(pos)));
  return statement(published(to, [returning(standIn('%leak', at(pos), ...values))], at(pos)));
}

const exportedNames = (node: ast.Node): string[] =>
  node.type === 'ExportNamedDeclaration' && node.exportKind !== 'type' ? declaredNames(node) : [];

/** A parent can set an exported variable, but not an exported constant. */
function propsIn(statements: readonly ast.Node[], exported: ReadonlySet<string>): ast.Node[] {
  const variables = statements
    .flatMap(withoutModuleSyntax)
    .filter((node) => node.type === 'VariableDeclaration' && node.kind !== 'const');
  return declaratorsIn(variables).flatMap(({ id }) => namesIn(id).filter(({ name }) => exported.has(name)));
}
