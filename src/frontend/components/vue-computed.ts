/** A computed property of Vue's options is a getter on the instance, so `this.total` is read as a live variable. */
import type * as ast from 'oxc-parser';
import { plainKeyOf } from '../literals.ts';
import { unwrap } from '../syntax.ts';
import { liveAs, type LiveName } from './instance.ts';
import { at, declaration, identifier, make, standIn } from './nodes.ts';
import { targetsOf } from './paths.ts';
import { nodesBelow, replaceBelow } from './tree.ts';

const variableFor = (key: string): string => `%computed ${key}`;

/** Changes the script, and gives the variables that it declares there. */
export function expandComputed(script: ast.Program): LiveName[] {
  const nodes = nodesBelow(script);
  const keys = new Set(nodes.flatMap(computedKeysOf));
  const kept = new Set(nodes.flatMap((node) => ('callee' in node ? [node.callee] : targetsOf(node))).map(unwrap));
  replaceBelow(script, (node) => {
    const key = keyOnThis(node);
    if (key === undefined || !keys.has(key) || kept.has(node)) return node;
    return make('SequenceExpression', node, {
      expressions: [standIn('%leak', node, node), identifier(variableFor(key), node)],
    });
  });
  const ids = [...keys].map((key) => identifier(variableFor(key), at(script.start)));
  (script.body as ast.Node[]).unshift(...ids.map((id) => declaration('let', id, null)));
  return liveAs('outside', ids);
}

function computedKeysOf(node: ast.Node): string[] {
  if (node.type !== 'Property' || !plainKeyOf(node).includes('computed')) return [];
  const group = unwrap(node.value);
  return group.type === 'ObjectExpression' ? group.properties.flatMap(plainKeyOf) : [];
}

function keyOnThis(node: ast.Node): string | undefined {
  const isOnThis = node.type === 'MemberExpression' && !node.computed && node.object.type === 'ThisExpression';
  return isOnThis ? node.property.name : undefined;
}
