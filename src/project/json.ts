import { jsoncParser } from './libraries.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

export function parseJson(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Allows comments and trailing commas, and keeps what it can of a text with errors. */
export function parseLenientJson(text: string): { value: JsonObject; broken: boolean } {
  const strict = parseJson(text);
  if (strict) return { value: strict, broken: false };
  const errors: import('jsonc-parser').ParseError[] = [];
  const value: unknown = jsoncParser().parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  return { value: asObject(value), broken: errors.length > 0 };
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function asString(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** The strings of an array, or the one string. */
export function asStrings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
