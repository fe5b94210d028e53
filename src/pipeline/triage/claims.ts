/** Which of the compiler's errors are about null, and what each says of the code at its position. */
import type { CompilerError } from './compiler-output.ts';

export type Claim =
  /** An object or an operand may be null. `named` is for a message that quotes it, as in `'a.b' is possibly 'null'`. */
  | 'named'
  | 'unnamed'
  | 'callee'
  | 'destructured'
  | 'iterated'
  | 'unassigned'
  /** A null may be passed, stored or returned where the type has none. */
  | 'assignment'
  | 'uninitialised'
  | 'operand';

const BY_CODE: Partial<Record<number, Claim>> = {
  2531: 'unnamed',
  2532: 'unnamed',
  2533: 'unnamed',
  18047: 'named',
  18048: 'named',
  18049: 'named',
  18050: 'named',
  2721: 'callee',
  2722: 'callee',
  2723: 'callee',
  2454: 'unassigned',
  2564: 'uninitialised',
  2565: 'uninitialised',
  2366: 'assignment',
};

/** These are about null only if the type that they quote has it. */
const BY_CODE_AND_TYPE: Partial<Record<number, Claim>> = {
  2339: 'destructured',
  2461: 'iterated',
  2488: 'iterated',
  2504: 'iterated',
  2548: 'iterated',
  2549: 'iterated',
  2538: 'operand',
};

const QUOTED_TYPE =
  /^(?:Type|Property '.*?' does not exist on type) '(.*?)'(?:\.$| must have | is not an | cannot be )/;
const MISMATCH = /^(?:Type|Argument of type) '(.*)' is not assignable to (?:parameter of )?type '(.*?)'(?:\.| with )/;
const BRACKETED = /"[^"]*"|\([^()]*\)|\{[^{}]*\}|\[[^[\]]*\]|<(?:=>|[^<>])*(?<!=)>/g;
const PRIMITIVES = ['string', 'number', 'boolean', 'bigint', 'symbol'];

export function claimOf(error: CompilerError): Claim | undefined {
  const claim = BY_CODE[error.code];
  if (claim) return claim;
  const ifNullable = BY_CODE_AND_TYPE[error.code];
  if (ifNullable) return membersOf(QUOTED_TYPE.exec(error.message)?.[1] ?? '').some(isNullish) ? ifNullable : undefined;
  if (/^Type '(?:null|undefined)' has no call signatures/.test(error.details.at(-1) ?? '')) return 'callee';
  return isNullMismatch(error) ? 'assignment' : undefined;
}

/** The expression that the message quotes, for the claims `named` and `unassigned`. */
export function nameIn({ message }: CompilerError): string | undefined {
  return /['"]([^'"]+)['"]/.exec(message)?.[1];
}

/** The compiler names one cause, and null first. So a clash of primitives is the only other that can be seen. */
function isNullMismatch({ message, details }: CompilerError): boolean {
  const [cause, whole] = [message, ...details].toReversed().map((line) => MISMATCH.exec(line));
  if (!cause?.[1]?.split(' | ').every(isNullish)) return false;
  const [, source = '', target = ''] = whole ?? cause;
  const allowed = membersOf(target).filter((member) => !isNullish(member));
  const clashes = (member: string): boolean => PRIMITIVES.includes(member) && !allowed.includes(member);
  return !(allowed.every((member) => PRIMITIVES.includes(member)) && membersOf(source).some(clashes));
}

/** The members of a union, without what they have in brackets. A function type takes in the union after its arrow. */
function membersOf(type: string): string[] {
  const flat = type.replace(BRACKETED, '#');
  if (flat !== type) return membersOf(flat);
  return type.includes('=>') ? [type] : type.split(' | ');
}

function isNullish(type: string): boolean {
  return type === 'null' || type === 'undefined';
}
