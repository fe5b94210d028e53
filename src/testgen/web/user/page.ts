/** The paper's UI option analyser: what a page offers to its user, as a browser would parse it. */
import { type DefaultTreeAdapterTypes as Dom, parse } from 'parse5';
import { attempt } from '../../../project/attempt.ts';
import type { Request } from '../../../runtime/visit/request.ts';
import { attributeOf, elementsIn, textIn } from './dom.ts';
import { submissionsOf } from './forms.ts';
import { linkTo } from './links.ts';
import type { Values } from './values.ts';

export interface Page {
  /** Links and filled forms. */
  readonly offers: readonly Request[];
  /** The texts of its scripts and event handlers, and the requests for those that are files. */
  readonly scripts: readonly string[];
  readonly scriptFiles: readonly Request[];
  /** The names and values of its hidden fields. */
  readonly hidden: readonly (readonly [string, string])[];
}

const LINKS: Readonly<Record<string, string>> = { a: 'href', area: 'href', iframe: 'src', frame: 'src', img: 'src' };
const ASSET = /\.(?:png|jpe?g|gif|svg|ico|webp|avif|css|woff2?|ttf|mp[34]|pdf|zip)$/i;
/** The attributes by which htmx and its like make requests. */
const ASKING = /^(?:data-)?hx-(get|post|put|patch|delete)$/;

export function readPage(html: string, url: URL, values: Values): Page {
  const elements = elementsIn(parse(html));
  const named = (tag: string): Dom.Element[] => elements.filter(({ tagName }) => tagName === tag);
  const base = attempt(() => new URL(named('base').map((one) => attributeOf(one, 'href'))[0] ?? '', url)) ?? url;
  const link = (href: string | undefined): Request[] => {
    const target = href === undefined ? undefined : attempt(() => new URL(href, base).href);
    return [target && linkTo(target, url)].flatMap((request) => request || []);
  };
  const attributes = elements.flatMap(({ attrs }) => attrs);
  for (const { name, value } of attributes)
    if (name.startsWith('data-') && value.length < 100) values.note(name.slice(5), value);
  const hidden = named('input')
    .filter((input) => attributeOf(input, 'type')?.toLowerCase() === 'hidden')
    .map(
      (input) =>
        [attributeOf(input, 'name') ?? attributeOf(input, 'id') ?? '', attributeOf(input, 'value') ?? ''] as const,
    );
  for (const [name, value] of hidden) values.note(name, value);
  return {
    offers: [
      ...elements.flatMap((element) => link(targetOf(element))).filter(({ path }) => !ASSET.test(path)),
      ...named('form').flatMap((form) =>
        submissionsOf(form, elements, (action) => link(action || url.href)[0], values),
      ),
      ...attributes.flatMap(({ name, value }) => {
        const method = ASKING.exec(name)?.[1]?.toUpperCase();
        return method
          ? link(value).map((request): Request => ({
              ...request,
              method,
              encoding: method === 'GET' ? undefined : 'form',
            }))
          : [];
      }),
    ],
    scripts: [
      ...named('script').map(textIn),
      ...attributes.filter(({ name }) => name.startsWith('on')).map(({ value }) => value),
    ],
    scriptFiles: named('script').flatMap((script) => link(attributeOf(script, 'src'))),
    hidden,
  };
}

function targetOf(element: Dom.Element): string | undefined {
  if (element.tagName === 'meta' && attributeOf(element, 'http-equiv')?.toLowerCase() === 'refresh')
    return /url\s*=\s*['"]?([^'"]+)/i.exec(attributeOf(element, 'content') ?? '')?.[1];
  return Object.hasOwn(LINKS, element.tagName) ? attributeOf(element, LINKS[element.tagName] ?? '') : undefined;
}
