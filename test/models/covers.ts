/** Whether a row allows all that a declaration does. */
import { type Type, TypeFlags } from 'typescript/sync';
import type { Flow, FunctionModel, Member } from '../../src/models/model.ts';
import { type Declarations, membersOf } from './declared.ts';
import { isFunctionModel } from './runtime.ts';

const NAMED: Partial<Record<Flow & string, TypeFlags>> = {
  string: TypeFlags.StringLike,
  number: TypeFlags.NumberLike,
  boolean: TypeFlags.BooleanLike,
  bigint: TypeFlags.BigIntLike,
  null: TypeFlags.Null,
  undefined: TypeFlags.VoidLike,
  missing: TypeFlags.VoidLike,
  void: TypeFlags.VoidLike,
};

const NULLISH = TypeFlags.Null | TypeFlags.VoidLike;
/** These say nothing that a row could contradict. */
const UNTOLD = TypeFlags.AnyOrUnknown | TypeFlags.Never | TypeFlags.Instantiable;

/** The declared types, as text, that the row leaves out. */
export function uncovered(declared: Declarations, member: Member, type: Type): string[] {
  const left = isFunctionModel(member) ? leftByFunction(declared, member, type) : leftBy(declared, member.value, type);
  return [...new Set(left.map((one) => declared.checker.typeToString(one)))];
}

function leftByFunction(declared: Declarations, model: FunctionModel, type: Type): Type[] {
  return membersOf(type).flatMap((one) => {
    const signatures = one.getCallSignatures();
    if (signatures.length === 0) return one.flags & UNTOLD ? [] : [one];
    return signatures.flatMap((signature) => leftBy(declared, model.returns, signature.getReturnType()));
  });
}

export function leftBy(declared: Declarations, flows: readonly Flow[], type: Type): Type[] {
  return membersOf(type).filter((one) => !(one.flags & UNTOLD) && !flows.some((flow) => covers(declared, flow, one)));
}

function covers(declared: Declarations, flow: Flow, type: Type): boolean {
  if (flow === 'unknown' || flow === 'outside') return true;
  if (typeof flow === 'string' && NAMED[flow]) return (type.flags & NAMED[flow]) !== 0;
  if (type.flags & NULLISH) return false;
  if (typeof flow === 'string') return flow !== 'this' || !(type.flags & TypeFlags.Primitive);
  if ('instance' in flow) return isInstance(declared, flow.instance, type);
  if ('builtin' in flow || 'tuple' in flow) return !(type.flags & TypeFlags.Primitive);
  if (!('fresh' in flow)) return true;
  const held = heldBy(declared, flow.fresh, type);
  return held !== undefined && leftBy(declared, flow.holding, held).length === 0;
}

function isInstance({ checker, typeOf }: Declarations, owner: string, type: Type): boolean {
  const expected = typeOf(owner);
  if (!expected || checker.isTypeAssignableTo(type, expected)) return !(type.flags & TypeFlags.Primitive);
  // The same class may be declared twice, or with other type arguments.
  return type.getSymbol()?.name === expected.getSymbol()?.name;
}

function heldBy({ checker }: Declarations, collection: string, type: Type): Type | undefined {
  if (collection === 'Array') return type.getNumberIndexType();
  const isRight = type.getProperty(collection === 'Promise' ? 'then' : 'next') !== undefined;
  return isRight && type.isTypeReference() ? checker.getTypeArguments(type)[0] : undefined;
}
