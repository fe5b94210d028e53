/** Requests as assignments of values to variables. */
import { METHODS } from 'node:http';
import type { Browser } from '../../../runtime/visit/browser.ts';
import { type Field, isSafe, type Json, type Request, textOf, unescaped } from '../../../runtime/visit/request.ts';
import type { Input } from '../../../runtime/web/protocol.ts';
import type { Value, Variable } from '../../../runtime/web/terms.ts';

export type Slot = Pick<Variable, 'place' | 'name'>;

const PATH = /^\/[\w!$&'()*+,./:;=@~%-]*$/;
const COOKIE_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** Node refuses a longer head before the app sees it. */
const LONGEST_URL = 8000;

export function inputsOf(request: Request, step: number, browser: Browser): Input[] {
  const input = (place: Variable['place'], name: string, value: Json): Input => ({
    variable: { step, place, name },
    value,
  });
  return [
    input('method', '', request.method),
    input('path', '', request.path),
    ...Array.from(browser.cookiesFor(request), ([name, value]) => input('cookie', name, unescaped(value))),
    ...request.fields.flatMap(({ place, name, value }) =>
      place === 'query' || place === 'body' ? [input(place, name, value)] : [],
    ),
  ];
}

export function valueIn(request: Request, { place, name }: Slot, cookies?: Browser['cookies']): Value {
  if (place === 'method' || place === 'path') return request[place];
  if (place !== 'cookie') return request.fields.find((field) => field.place === place && field.name === name)?.value;
  const own = request.fields.find((field) => field.place === place && field.name === name);
  const set = cookies?.get(name);
  return own ? (own.value ?? undefined) : set && unescaped(set);
}

/** The value as the app would get it; or null, in place of the list, if the slot cannot have it. */
export function asSent(request: Request, { place, name }: Slot, value: Value): [Value] | null {
  if (place === 'method')
    return typeof value === 'string' && METHODS.includes(value) && value !== 'CONNECT' ? [value] : null;
  if (place === 'path')
    return typeof value === 'string' && value.length < LONGEST_URL && PATH.test(value) ? [value] : null;
  if (place === 'cookie' && !COOKIE_NAME.test(name)) return null;
  if (place === 'body' && value !== undefined && isSafe(request)) return null;
  if (value === undefined || (place === 'body' && request.encoding === 'json')) return [value];
  if (place !== 'body' && textOf(value).length > LONGEST_URL) return null;
  if (typeof value !== 'object') return [String(value)];
  const isFlat = value !== null && place !== 'cookie' && Object.values(value).every((part) => typeof part !== 'object');
  return isFlat && Object.keys(value).length > (Array.isArray(value) ? 1 : 0) ? [value] : null;
}

/** A field takes the place of those around it and within it. */
export function withValue(request: Request, { place, name }: Slot, value: Value): Request {
  if (place === 'path') return { ...request, path: textOf(value ?? '/') };
  if (place === 'method') return withMethod(request, textOf(value ?? 'GET'));
  const isWithin = (inner: string, outer: string): boolean => `${inner}[`.startsWith(`${outer}[`);
  const isGone = (field: Field): boolean =>
    field.place === place && (isWithin(field.name, name) || isWithin(name, field.name));
  const index = request.fields.findIndex(isGone);
  const { isFile } = request.fields[index] ?? {};
  const sent = place === 'cookie' ? (value ?? null) : value;
  const added = sent === undefined ? [] : [{ place, name, value: sent, ...(isFile && { isFile }) }];
  const fields = request.fields.filter((field) => !isGone(field)).toSpliced(index < 0 ? Infinity : index, 0, ...added);
  return { ...request, fields, ...(place === 'body' && { encoding: request.encoding ?? 'form' }) };
}

function withMethod(request: Request, method: string): Request {
  const changed = { ...request, method };
  if (!isSafe(changed)) return { ...changed, encoding: request.encoding ?? 'form' };
  return { ...changed, encoding: undefined, fields: request.fields.filter(({ place }) => place !== 'body') };
}

export function withEncoding(request: Request, encoding: Request['encoding']): Request {
  const changed = { ...request, encoding };
  const fields = request.fields.flatMap((field) => {
    if (field.place !== 'body') return [field];
    const [value] = (encoding && asSent(changed, { place: 'body', name: field.name }, field.value)) ?? [];
    return value === undefined ? [] : [{ ...field, value }];
  });
  return { ...changed, fields };
}
