/** Takes the values that differ from run to run out of the responses of this one. */
import type { Carry, Json, Request } from './request.ts';

/** As a class of characters that `grep` reads alike. */
export const charactersOf = (isSegment: boolean): string => (isSegment ? '[A-Za-z0-9_~-]' : '[A-Za-z0-9_~+/=.-]');

/** All values that follow the text, each with its offset. */
export function valuesAfter(before: string, isSegment: boolean, response: string): [string, number][] {
  const pattern = new RegExp(`${before.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(${charactersOf(isSegment)}+)`, 'g');
  return Array.from(response.matchAll(pattern), ({ 1: value = '', index }) => [value, index + before.length]);
}

/** The latest response that has it, and the value there. */
export function sourceOf(
  { before, nth, isSegment }: Carry,
  responses: readonly string[],
): { index: number; value: string } | undefined {
  for (let index = responses.length - 1; index >= 0; index--) {
    const [value] = valuesAfter(before, isSegment, responses[index] ?? '')[nth] ?? [];
    if (value !== undefined) return { index, value };
  }
  return undefined;
}

/** A value that no response has stays as it was. */
export function withCarried(request: Request, responses: readonly string[]): Request {
  const fresh = (request.carries ?? []).map((carry) => [carry.text, sourceOf(carry, responses)?.value ?? carry.text]);
  const renewed = (text: string): string =>
    fresh.reduce((whole, [old = '', value = '']) => whole.split(old).join(value), text);
  const renewedIn = (value: Json): Json => (typeof value === 'string' ? renewed(value) : value);
  return {
    ...request,
    path: renewed(request.path),
    fields: request.fields.map((field) => ({ ...field, value: renewedIn(field.value) })),
  };
}
