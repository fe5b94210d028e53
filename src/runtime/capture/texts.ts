/** Lets a rewritten function tell the text that it was written with. Programs name, compare and send functions by it. */
import { textOf } from '../peek.ts';
import { PROBE_MARKS } from '../state/shifts.ts';

const [OPEN, CLOSE] = PROBE_MARKS;

export function hideProbes(): void {
  const native = Reflect.get(Function.prototype, 'toString') as unknown;
  // A method has no `prototype`, just as a built-in has none.
  const methods = {
    toString(this: unknown): string {
      const text = textOf(this === value ? native : this);
      return text.includes(OPEN) ? withoutProbes(text) : text;
    },
  };
  const value = Reflect.get(methods, 'toString') as unknown;
  Reflect.defineProperty(Function.prototype, 'toString', { value });
}

/** The last probe of an arrow ends with it, before its closing mark. */
export function withoutProbes(text: string): string {
  const [first = '', ...rest] = text.split(OPEN);
  return (
    first + rest.map((part) => (part.includes(CLOSE) ? part.slice(part.indexOf(CLOSE) + CLOSE.length) : '')).join('')
  );
}
