/** A request as a user would fill it in, and its form on the wire. */

export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };

export interface Field {
  readonly place: 'query' | 'body' | 'cookie' | 'header';
  /** A nested one is written as in a form: `user[name]`. */
  readonly name: string;
  /** Outside JSON, a list is a repeated field. For a cookie, null leaves out the one that the app has set. */
  readonly value: Json;
  readonly isFile?: boolean;
}

/** A value that the app makes anew in each run, such as a CSRF token or a random id, and where a response has it. */
export interface Carry {
  /** What it was when the request was made up. */
  readonly text: string;
  /** The text in front of it, and how often that stands earlier in the response. */
  readonly before: string;
  readonly nth: number;
  /** It is part of a path, and so ends at a slash. */
  readonly isSegment: boolean;
}

export interface Request {
  readonly method: string;
  /** Percent-encoded, and without the query. */
  readonly path: string;
  /** None for a request without a body. */
  readonly encoding?: 'form' | 'json' | 'multipart';
  readonly fields: readonly Field[];
  readonly carries?: readonly Carry[];
}

export interface Body {
  readonly type: string;
  readonly text: string;
}

const BOUNDARY = 'nullius-boundary';

export const isSafe = ({ method }: Request): boolean => method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

export const textOf = (value: Json): string => (typeof value === 'string' ? value : JSON.stringify(value));

export const fieldsAt = ({ fields }: Request, place: Field['place']): Field[] =>
  fields.filter((field) => field.place === place);

/** Half a surrogate pair has no encoding. */
export const escaped = (text: string): string => encodeURIComponent(Buffer.from(text).toString());

export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function urlOf(request: Request): string {
  const query = formOf(fieldsAt(request, 'query'));
  return query ? `${request.path}?${query}` : request.path;
}

export function bodyOf(request: Request): Body | undefined {
  const fields = fieldsAt(request, 'body');
  switch (request.encoding) {
    case 'form':
      return { type: 'application/x-www-form-urlencoded', text: formOf(fields) };
    case 'json':
      return { type: 'application/json', text: JSON.stringify(nested(fields)) };
    case 'multipart':
      return {
        type: `multipart/form-data; boundary=${BOUNDARY}`,
        text: `${fields.flatMap(partsOf).join('')}--${BOUNDARY}--`,
      };
    case undefined:
      return undefined;
  }
}

/** `user[name]` has the keys `user` and `name`. */
export function keysIn(name: string): string[] {
  return /^[^[\]]+(?:\[[^[\]]*\])+$/.test(name) ? name.replaceAll(']', '').split('[') : [name];
}

function pairsOf(name: string, value: Json): [string, string][] {
  if (Array.isArray(value)) return value.flatMap((item: Json) => pairsOf(name, item));
  if (typeof value !== 'object' || value === null) return [[name, textOf(value ?? '')]];
  return Object.entries(value).flatMap(([key, part]) => pairsOf(`${name}[${key}]`, part));
}

function formOf(fields: readonly Field[]): string {
  const pairs = fields.flatMap(({ name, value }) => pairsOf(name, value));
  return pairs.map(([name, value]) => `${escaped(name).replace(/%5[BD]/g, unescaped)}=${escaped(value)}`).join('&');
}

function partsOf({ name, value, isFile }: Field): string[] {
  const inQuotes = (text: string): string => `"${text.replace(/["\r\n]/g, escaped)}"`;
  return pairsOf(name, value).map(([key, text]) => {
    const file = isFile ? `; filename=${inQuotes(text)}\r\nContent-Type: text/plain` : '';
    return `--${BOUNDARY}\r\nContent-Disposition: form-data; name=${inQuotes(key)}${file}\r\n\r\n${text}\r\n`;
  });
}

function nested(fields: readonly Field[]): Json {
  const root: Record<string, unknown> = Object.create(null);
  for (const { name, value } of fields) {
    const keys = keysIn(name).map((key) => key || '0');
    let holder = root;
    keys.forEach((key, index) => {
      const next = keys[index + 1];
      if (next === undefined) holder[key] = structuredClone(value);
      else if (!Object.hasOwn(holder, key) || typeof holder[key] !== 'object' || holder[key] === null)
        holder[key] = /^\d{1,3}$/.test(next) ? [] : Object.create(null);
      holder = holder[key] as typeof root;
    });
  }
  return root as Json;
}
