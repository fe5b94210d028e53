/** Whether the error of a test is that of the crash, apart from its place. */
import type { Failure } from '../../runtime/state/crash.ts';

/** What Node makes of `assert(x)`, with the source at hand and without it. */
const FALSY = /^The expression evaluated to a falsy value|^\S+ == true$/;

/** The stack runs out at some place of a recursion, which is seldom the same twice. */
export const isOverflow = ({ name, message }: Failure): boolean =>
  name === 'RangeError' && message === 'Maximum call stack size exceeded';

/** `again` is the error of another run of the test. */
export function isSameError(expected: Failure, found: Failure, again: Failure | undefined): boolean {
  if (found.name !== expected.name) return false;
  if (found.name === 'AssertionError' && FALSY.test(expected.message) && FALSY.test(found.message)) return true;
  return isSameMessage(expected.message, found.message) || (again !== undefined && variesOnly(expected, found, again));
}

/** Handlers add to a message on its way out. And a secret in the crash's may be itself here, or other asterisks. */
function isSameMessage(expected: string, found: string): boolean {
  const [first = '', other = ''] = [expected, found].map((message) => message.split('\n')[0]);
  const masks = [...first.matchAll(/\*{3,}\d*/g)];
  const isMasked = (pos: number): boolean =>
    masks.some(({ index, 0: mask }) => index <= pos && pos < index + mask.length);
  const isAlike =
    first.length === other.length && first.split('').every((unit, index) => unit === other[index] || isMasked(index));
  return isAlike || (other !== '' && expected.includes(other));
}

/** They differ only in words that differ between two runs too, such as a time or a random id. */
function variesOnly(...failures: [expected: Failure, found: Failure, again: Failure]): boolean {
  const [expected = [], found = [], again = []] = failures.map(({ message }) => message.split('\n')[0]?.split(' '));
  const isAsLong = found.length === expected.length && again.length === expected.length;
  return isAsLong && found.every((word, index) => word === expected[index] || word !== again[index]);
}
