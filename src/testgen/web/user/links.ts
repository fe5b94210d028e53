import { attempt } from '../../../project/attempt.ts';
import type { Field, Request } from '../../../runtime/visit/request.ts';

const OWN_HOSTS = new Set(['127.0.0.1', 'localhost', '[::1]']);

/** The request for a link; none for one to another origin. The app goes by all names of loopback. */
export function linkTo(href: string, page: URL): Request | undefined {
  const url = attempt(() => new URL(href, page));
  if (url?.protocol !== page.protocol || url.port !== page.port || !OWN_HOSTS.has(url.hostname)) return undefined;
  return { method: 'GET', path: url.pathname, fields: fieldsOf('query', [...url.searchParams]) };
}

/** Pairs of one name become one field. */
export function fieldsOf(place: Field['place'], pairs: readonly (readonly [string, string])[]): Field[] {
  return [...new Set(pairs.map(([name]) => name))].map((name) => {
    const values = pairs.filter(([other]) => other === name).map(([, value]) => value);
    return { place, name, value: values.length > 1 ? values : (values[0] ?? '') };
  });
}
