/** What was thrown, as far as it tells one failure from another. */
import { relative, sep } from 'node:path';
import { HIDDEN, isObject, peek } from '../peek.ts';
import type { Failure, Position } from './crash.ts';
import { type Spot, spotsIn } from './stack.ts';

const { isNativeError } = process.getBuiltinModule('node:util').types;

const LONGEST_MESSAGE = 2000;

export const fileOf = (root: string, path: string): string => relative(root, path).split(sep).join('/');

export const positionOf = (root: string, { path, line, column }: Spot): Position => ({
  file: fileOf(root, path),
  line,
  column,
});

/** Newer engines keep the stack behind a getter of their own. */
export function stackOf(error: unknown): string {
  try {
    const stack: unknown = isNativeError(error) ? error.stack : peek(error, 'stack');
    return typeof stack === 'string' ? stack : '';
  } catch {
    return '';
  }
}

/** Aborts and timeouts are of this class, whose name and message are getters. */
function ofDomException(error: object, key: string): unknown {
  try {
    return Reflect.get(DOMException.prototype, key, error);
  } catch {
    return undefined;
  }
}

/** The word at the cut goes too, since a part of a secret would no longer be known as one. */
const shortened = (text: string): string =>
  text.length > LONGEST_MESSAGE ? text.slice(0, LONGEST_MESSAGE).replace(/\S{1,500}$/, '') : text;

/** `locate` corrects a position, or leaves it out. */
export function failureOf(error: unknown, root: string, locate: (spot: Spot) => Spot | undefined): Failure {
  if (!isObject(error)) return { name: '', message: shortened(String(error)) };
  const [name = '', message = ''] = ['name', 'message'].map((key) => {
    const found = peek(error, key);
    const value = found === HIDDEN ? ofDomException(error, key) : found;
    return typeof value === 'string' ? shortened(value) : '';
  });
  const [spot] = spotsIn(stackOf(error)).flatMap((raw) => locate(raw) ?? []);
  return { name, message, ...(spot && { at: positionOf(root, spot) }) };
}
