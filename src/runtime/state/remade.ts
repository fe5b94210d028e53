/** The classes of the platform whose objects hide their state, but can be made again from a text. */
import { borrowed } from './contents.ts';

interface Recipe {
  read(object: object): string;
  make(text: string): object;
}

/** On first use, since Node loads some classes only when they are asked for. */
const ask = (type: { prototype: object }, key: string, object: object): unknown =>
  borrowed(type.prototype, key)(object);

const FORMATTERS = ['Collator', 'DateTimeFormat', 'ListFormat', 'NumberFormat', 'PluralRules', 'RelativeTimeFormat'];

function formatterRecipe(name: string): Recipe {
  const type = (): new (locale: unknown, options: object) => object => Reflect.get(Intl, name);
  return {
    read: (object) => JSON.stringify(ask(type(), 'resolvedOptions', object)),
    make: (text) => {
      const options = JSON.parse(text) as { locale: unknown };
      return new (type())(options.locale, options);
    },
  };
}

/** By the name of the class. */
export const RECIPES: ReadonlyMap<string, Recipe> = new Map<string, Recipe>([
  [
    'URL',
    { read: (url) => String(ask(URL, 'href', url)), make: (text) => new URL(URL.canParse(text) ? text : 'redacted:') },
  ],
  [
    'URLSearchParams',
    { read: (query) => String(ask(URLSearchParams, 'toString', query)), make: (text) => new URLSearchParams(text) },
  ],
  ['Headers', { read: textOfHeaders, make: headersOf }],
  ['TextEncoder', { read: () => '', make: () => new TextEncoder() }],
  [
    'TextDecoder',
    { read: (decoder) => String(ask(TextDecoder, 'encoding', decoder)), make: (text) => new TextDecoder(text) },
  ],
  ...FORMATTERS.map((name) => [name, formatterRecipe(name)] as const),
]);

/** As they are sent, which is a form that secrets are found in. */
function textOfHeaders(headers: object): string {
  const entries = ask(Headers, 'entries', headers) as Iterable<[string, string]>;
  return Array.from(entries, ([name, value]) => `${name}: ${value}\r\n`).join('');
}

function headersOf(text: string): Headers {
  const headers = new Headers();
  for (const [, name = '', value = ''] of text.matchAll(/^([^:]+): (.*)\r\n/gm)) headers.append(name, value);
  return headers;
}
