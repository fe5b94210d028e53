/** What was thrown, as far as it tells one failure from another. */
import { relative, sep } from 'node:path';
import { isObject, peek } from '../peek.ts';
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

/** `locate` corrects a position, or leaves it out. */
export function failureOf(error: unknown, root: string, locate: (spot: Spot) => Spot | undefined): Failure {
  if (!isObject(error)) return { name: '', message: String(error).slice(0, LONGEST_MESSAGE) };
  const [name = '', message = ''] = ['name', 'message'].map((key) => {
    const value = peek(error, key);
    return typeof value === 'string' ? value.slice(0, LONGEST_MESSAGE) : '';
  });
  const [spot] = spotsIn(stackOf(error)).flatMap((raw) => locate(raw) ?? []);
  return { name, message, ...(spot && { at: positionOf(root, spot) }) };
}
