/** The `reason` of a finding, and the words for it. */
import {
  DYNAMIC_NULLS,
  HOLE,
  LIBRARY_NULL,
  LIBRARY_UNDEFINED,
  MISSING,
  OUTSIDE_NULLS,
  UNKNOWN_NULLS,
} from '../../facts/nulls.ts';
import type { Cause, Source } from '../../refute/formula.ts';

export const SOURCES = {
  'null-literal': 'Test the value before using it, or make sure that this path gives it another.',
  'missing-return': 'Return a value on every path, or test the result before using it.',
  'optional-chain': 'Carry the `?.` on to this access, or test the result before using it.',
  'unassigned-variable': 'Assign the variable on every path, or test it before using it.',
  'unassigned-field': 'Set the property before this code can run, or test it before using it.',
  'omitted-argument': 'Pass the argument, or give the parameter a default value.',
  'optional-argument': 'Give the parameter a default value, or test it before using it.',
  'never-assigned': 'Give it a value before this code can run.',
  interleaving: 'Test the value again here, keep it in a variable, or end this work when the value goes.',
  'runs-too-early': 'Test the value before using it, or set it before this code can run.',
  'index-out-of-range': 'Keep the index below the length.',
  'library-null': 'Test the result before using it.',
  'declared-nullable': 'Test the value before using it; or correct its type, if it is always there.',
  'typeof-null': 'Rule out null as well.',
  'callback-result': 'Test the result before asking whether it is a promise.',
  'no-prototype': 'Test the constructor before using it.',
  'checked-elsewhere': 'Test it here too; or remove the other test, if the value is always there.',
  'checked-after-use': 'Move the test above this line; or remove it, if the value is always there.',
} as const;

export const LIMITS = {
  'null-assignment': 'a null of the project may arrive, on a path whose conditions could not be decided',
  'object-state': 'it depends on the state that other calls have left behind',
  callback: 'it passes through a callback or a closure whose caller is not known',
  'unknown-call': 'a call of outside code may run anything public, and so change it',
  'virtual-call': 'it passes through a call with too many possible targets',
  'library-call': 'it comes from a built-in, or from a file, of which too little is known',
  'library-null': 'it comes from a built-in that may find nothing',
  accessor: 'it passes through a getter or a setter',
  suspension: 'other code may change it during an `await` or a `yield`',
  exception: 'it depends on how far a call had come when it threw',
  collection: 'it comes out of a collection, or from a computed property, that may not have it',
  'recursive-structure': 'it comes from a walk along a recursive structure',
  'dynamic-code': 'it is within reach of `eval`, `with`, `Function` or a proxy',
  budget: 'the search ran out of steps',
} as const;

export const CONTRACTS = {
  argument: 'outside code passes a value for this parameter',
  'outside-data': 'the data that outside code supplies has this value',
  dependency: 'code that was not read gives a value here',
} as const;

export const PROOFS = {
  unreachable: 'no path leads here',
  guarded: 'a test above rules out null and undefined',
  'used-before': 'it has been dereferenced before, on every path',
  'never-null': 'nothing that flows here is null or undefined',
  refuted: 'every path on which it could be null or undefined is impossible',
} as const;

export function sourceReason(source: Source): keyof typeof SOURCES {
  if (source.kind !== 'constant') return source.kind;
  const { implicit } = source.instr;
  if (implicit === 'unassigned')
    return source.instr.name && isField(source) ? 'unassigned-field' : 'unassigned-variable';
  if (implicit === 'short-circuit') return 'optional-chain';
  return implicit === 'missing-return' ? implicit : 'null-literal';
}

function isField({ instr }: Extract<Source, { kind: 'constant' }>): boolean {
  return instr.block.fn.defs[instr.dst + 1]?.op === 'store';
}

/** What the value's possible nulls say goes before where the search happened to stop. */
export function limitReason(cause: Cause): keyof typeof LIMITS {
  if ('source' in cause) return 'null-assignment';
  const own = cause.nulls & ~OUTSIDE_NULLS;
  if (own & DYNAMIC_NULLS) return 'dynamic-code';
  if (cause.limit === 'budget') return 'budget';
  if ((own & ~UNKNOWN_NULLS) === 0) return 'library-call';
  if ((own & ~(MISSING | HOLE | UNKNOWN_NULLS)) === 0) return 'collection';
  if ((own & ~(LIBRARY_NULL | LIBRARY_UNDEFINED | UNKNOWN_NULLS)) === 0) return 'library-null';
  if (cause.limit === 'dependency') return 'unknown-call';
  return cause.limit === 'argument' || cause.limit === 'outside-data' ? 'object-state' : cause.limit;
}

export function contractReason(cause: Cause): keyof typeof CONTRACTS {
  if ('source' in cause) return 'outside-data';
  return cause.limit === 'argument' || cause.limit === 'dependency' ? cause.limit : 'outside-data';
}
