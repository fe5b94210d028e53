/** Marks the places of the aims in the code that the executor runs. */
import { unwrap } from '../../frontend/syntax.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { nodeAt } from '../../observe/evidence/spots.ts';
import type { Probe } from '../../rules/investigation.ts';
import { hook } from '../subject/probes.ts';

/** `block` is entered whenever the place is reached. */
export function placeAim(rewriter: Rewriter, { at, sees }: Probe, aim: number, block: number): void {
  const found = nodeAt(rewriter.tree, at);
  if (!found || (sees === 'null' && rewriter.pass(found, hook('aim', aim, block)))) return;
  // A callee would lose its receiver, and a link of an optional chain its chain.
  const node = unwrap(found);
  if (node.type !== 'MemberExpression') return;
  const needs = sees === 'null' ? '"value"' : '"function"';
  if (!node.computed && node.property.type === 'Identifier')
    rewriter.pass(node.object, hook('holder', aim, block, needs, JSON.stringify(node.property.name)));
  else if (node.computed && rewriter.pass(node.object, hook('holder', aim, block, needs)))
    rewriter.pass(node.property, hook('key', aim, needs));
}
