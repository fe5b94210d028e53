/** Whether an error that a type does not fit is about a value's own null, and about nothing else. */
import type { CompilerError } from './compiler-output.ts';
import { isNullish, membersOf, MISMATCH } from './printed-types.ts';

export interface Mismatch {
  readonly role: 'argument' | 'stored';
  /** The compiler names one cause, and null first. Without the null, the type may still not fit. */
  readonly isOnlyNull: boolean;
}

/** 2412 is what `exactOptionalPropertyTypes` makes of an assignment, and 2379 of an argument. */
const PLAIN_CODES = [2322, 2345, 2379, 2412];
const NO_OVERLOAD = 2769;
const LAST_OVERLOAD = 'The last overload gave the following error.';

const TAKE_ANY_VALUE = ['{}', 'Object'];
const LITERALS = new Map([
  ['string', /^"[^"]*"$/],
  ['number', /^-?[\d.]+$/],
  ['boolean', /^(?:true|false)$/],
]);

/** Two types that were shortened may read the same. A rest parameter has a name after its dots. */
const SHORTENED = /\.\.\.(?![\w$[{])/;

const SOME_CALLABLE = /^Not all constituents of type '(.*)' are callable/;

/** Undefined where the null is within the type, as in `(string | null)[]`, or the error may stand away from its value. */
export function mismatchOf(error: CompilerError): Mismatch | undefined {
  const [line, source = '', target = ''] = MISMATCH.exec(outermostOf(error) ?? '') ?? [];
  const [given, wanted] = [membersOf(source), membersOf(target)];
  if (line === undefined || !given.some(isNullish)) return undefined;
  return {
    role: line.startsWith('Argument') ? 'argument' : 'stored',
    isOnlyNull: given.every((member) => isNullish(member) || isSeenToFit(member, wanted)),
  };
}

/** Where several overloads are listed, each may object to another argument, and the error then stands at the callee. */
function outermostOf({ code, message, details }: CompilerError): string | undefined {
  if (PLAIN_CODES.includes(code)) return message;
  return code === NO_OVERLOAD && details[0] === LAST_OVERLOAD ? details[1] : undefined;
}

function isSeenToFit(member: string, wanted: readonly string[]): boolean {
  if (wanted.some((type) => TAKE_ANY_VALUE.includes(type) || LITERALS.get(type)?.test(member))) return true;
  return wanted.includes(member) && !SHORTENED.test(member);
}

/** Of a template's tag, the compiler names only the first member of the type that cannot be called. */
export function mayHideUncallable({ details }: CompilerError): boolean {
  const type = SOME_CALLABLE.exec(details[0] ?? '')?.[1];
  return type !== undefined && membersOf(type).filter((member) => !isNullish(member)).length > 1;
}
