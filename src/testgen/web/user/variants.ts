/** The requests that differ from one in a single free choice. */
import { escaped, fieldsAt, isSafe, keysIn, type Request, textOf } from '../../../runtime/visit/request.ts';
import { asSent, type Slot, withEncoding, withValue } from '../solver/inputs.ts';
import type { Routes } from './routes.ts';
import type { Values } from './values.ts';

/** `isLikely` puts it first: the app itself has shown the value, or it changes the request's structure. */
export type Variant = readonly [label: string, request: Request, isLikely?: boolean];

const MOST_FIELDS = 40;

/** `cookies` are the names of those that the app has read. */
export function variantsOf(request: Request, cookies: readonly string[], values: Values, routes: Routes): Variant[] {
  const carried = new Set(request.carries?.map(({ text }) => text));
  const own = request.fields.filter(({ place }) => place === 'query' || place === 'body') as Slot[];
  const slots = [...own.slice(0, MOST_FIELDS), ...cookies.map((name): Slot => ({ place: 'cookie', name }))];
  const bare = request.fields.filter(({ place, value }) => place === 'header' || carried.has(textOf(value)));
  const encodings = isSafe(request) ? [] : (['form', 'json', undefined] as const);
  return [
    ['bare', { ...request, fields: bare }, true],
    ...encodings.map((encoding): Variant => [`as ${encoding}`, withEncoding(request, encoding)]),
    ...groupsOf(request).map((slot): Variant => [`without ${slot.name}`, withValue(request, slot, undefined), true]),
    ...slots.flatMap((slot) => ofField(request, slot, values)),
    ...ofPath(request, values, routes),
  ];
}

function ofField(request: Request, slot: Slot, values: Values): Variant[] {
  return values
    .freeFor(slot.name, slot.place === 'body' && request.encoding === 'json')
    .flatMap(([label, value, isLikely]) => {
      const sent = asSent(request, slot, value);
      return sent ? [[`${slot.place} ${slot.name} ${label}`, withValue(request, slot, sent[0]), isLikely]] : [];
    });
}

/** Of `a[b][c]`, these are `a` and `a[b]`. */
function groupsOf(request: Request): Slot[] {
  return (['query', 'body'] as const).flatMap((place) => {
    const names = fieldsAt(request, place).flatMap(({ name }) =>
      keysIn(name).length > 1 ? Array.from(name.matchAll(/\[/g), ({ index }) => name.slice(0, index)) : [],
    );
    return [...new Set(names)].slice(0, MOST_FIELDS).map((name) => ({ place, name }));
  });
}

function ofPath(request: Request, values: Values, routes: Routes): Variant[] {
  const segments = request.path.split('/');
  const at = (path: readonly string[]): Request => ({ ...request, path: path.join('/') });
  const changed = routes.parametersOf(request).flatMap(([index, name]) =>
    values.freeFor(name, false).flatMap(([label, value, isLikely]): Variant[] => {
      if (typeof value === 'object' || value === undefined) return [];
      return [[`segment ${index} ${label}`, at(segments.with(index, escaped(String(value)))), isLikely]];
    }),
  );
  if (routes.hasNamedRoute(request)) return changed;
  const stem = segments.at(-1) === '' ? segments.slice(0, -1) : segments;
  // A percent sign that encodes nothing, as in a link that was cut short.
  const endings = ['', '%', ...values.markersOf('path').map(String)];
  return [...changed, ...endings.map((ending): Variant => [`ending ${ending}`, at([...stem, ending])])];
}
