/** Tests of parsed JSON that somebody may have cut short, mixed up or edited. */
import { isObject } from './json.ts';

export type Test = (value: unknown) => boolean;

export const text: Test = (value) => typeof value === 'string';
export const count: Test = (value) => Number.isSafeInteger(value) && Number(value) >= 0;

export function optional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

export function listOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

export function shape(fields: Record<string, Test>): Test {
  return (value) => isObject(value) && Object.entries(fields).every(([key, test]) => test(value[key]));
}
