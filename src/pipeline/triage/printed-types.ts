/** Reads types as the compiler prints them in its messages. */

/** Captures the type that is given and the type that is wanted. */
export const MISMATCH =
  /^(?:Type|Argument of type) '(.*)' is not assignable to (?:parameter of )?type '(.*?)'(?:\.| with )/;

const BRACKETED = /"[^"]*"|\([^()]*\)|\{[^{}]*\}|\[[^[\]]*\]|<(?:=>|[^<>])*(?<!=)>/g;
const BAR = / \| /g;

/** The members of a union. A function type takes in the union after its arrow. */
export function membersOf(type: string): string[] {
  const flat = masked(type);
  if (flat.includes('=>')) return [type];
  const bars = Array.from(flat.matchAll(BAR), ({ index }) => index);
  return [0, ...bars.map((bar) => bar + ' | '.length)].map((start, index) => type.slice(start, bars[index]));
}

/** Hides what is in brackets, and keeps the offsets. */
function masked(type: string): string {
  const flat = type.replace(BRACKETED, (part) => '#'.repeat(part.length));
  return flat === type ? type : masked(flat);
}

export function isNullish(type: string): boolean {
  return type === 'null' || type === 'undefined';
}
