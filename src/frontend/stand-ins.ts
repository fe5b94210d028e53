/** Calls that no program can spell. In the syntax of a component, they stand for what its framework does. */
import type * as ast from 'oxc-parser';
import { at } from '../ir/collections.ts';
import { COMPONENT_CALL, TAKING_APART, type Var } from '../ir/instructions.ts';
import { OBJECT } from '../ir/kinds.ts';
import type { Builder } from './builder.ts';
import { lowerExpression } from './expressions.ts';

type Lowering = (b: Builder, args: Var[], node: ast.Node) => Var;

const STAND_INS = {
  /** Any value, which may be one of the arguments. */
  '%outside': (b, args, { start }) => (leakAll(b, args, start), b.opaque('outside', start)),
  '%object': (b, _, { start }) => b.opaque('object', start),
  '%choice': (b, _, { start }) => b.opaque('choice', start),
  '%leak': (b, args, { start }) => (leakAll(b, args, start), b.opaque('object', start)),
  '%expose': (b, args, { start }) => (b.leak(at(args, 0), start, 'eval'), b.opaque('object', start)),
  /** The value may be called with any receiver, as a listener is. */
  '%listen': (b, args, { start }) => b.callOutside(args, start, 'addEventListener'),
  /** So may any of its methods. */
  '%takeApart': (b, args, { start }) => b.callOutside(args, start, TAKING_APART),
  /** A call of the framework that gives an object. */
  '%made': (b, args, { start }) => (args.length > 0 && b.callOutside(args, start, ''), b.opaque('object', start)),
  '%props': (b, args, { start }) => (leakAll(b, args, start), b.opaque('props', start)),
  /** These two give their argument. */
  '%notify': (b, args, { start }) => (b.callOutside([], start, 'set'), at(args, 0)),
  '%component': (b, args, { start }) => (b.callOutside(args, start, COMPONENT_CALL), at(args, 0)),
  /** For an object, one that may or may not be the same. */
  '%proxy': (b, args, node) =>
    b.replacing(
      at(args, 0),
      OBJECT,
      'internal',
      node,
      () => (leakAll(b, args, node.start), b.opaque('object', node.start)),
    ),
} satisfies Record<string, Lowering>;

export type StandIn = keyof typeof STAND_INS;

/** Undefined for an ordinary call. */
export function lowerStandIn(b: Builder, node: ast.CallExpression): Var | undefined {
  const { callee } = node;
  if (callee.type !== 'Identifier' || !callee.name.startsWith('%') || !(callee.name in STAND_INS)) return undefined;
  const args = node.arguments.map((arg) => lowerExpression(b, arg.type === 'SpreadElement' ? arg.argument : arg));
  return STAND_INS[callee.name as StandIn](b, args, node);
}

function leakAll(b: Builder, values: readonly Var[], pos: number): void {
  for (const value of values) b.leak(value, pos);
}
