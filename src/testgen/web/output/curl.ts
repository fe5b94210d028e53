/** A sequence of requests as one line for a POSIX shell, with the app's port in `PORT`. */
import { charactersOf, sourceOf } from '../../../runtime/visit/carries.ts';
import { bodyOf, type Carry, escaped, fieldsAt, type Request, textOf, urlOf } from '../../../runtime/visit/request.ts';

/** A text that stands in a request, and the variable of the shell that takes its place. */
type Variables = readonly (readonly [text: string, name: string])[];

type Piece = string | { readonly name: string };

export interface Setting {
  /** As in `http://127.0.0.1`. */
  readonly origin: string;
  /** Those of the replay. */
  readonly responses: readonly string[];
  /** For a request that will not be answered. */
  readonly seconds?: number;
}

const UNSEEN = /[\p{Control}\p{Format}\u2028\u2029]/u;

export function curlOf(requests: readonly Request[], { origin, responses, seconds }: Setting): string {
  const hasJar = responses
    .slice(0, requests.length - 1)
    .some((text) => /^set-cookie:/im.test(text.split('\r\n\r\n', 1)[0] ?? ''));
  const sources = requests.map(({ carries = [] }, index) =>
    carries.map((carry) => sourceOf(carry, responses.slice(0, index))?.index),
  );
  let count = 0;
  const commands = requests.flatMap((request, index) => {
    const carried = (request.carries ?? []).flatMap((carry, place) => {
      const source = sources[index]?.[place];
      return source === undefined ? [] : [{ carry, source, name: `v${++count}` }];
    });
    const words = wordsOf(
      request,
      origin,
      carried.map(({ carry, name }) => [carry.text, name]),
    );
    const isLast = index === requests.length - 1;
    const call = `${withCookies(request, hasJar)} ${isLast && seconds ? `-m ${seconds} ` : ''}${words.join(' ')}`;
    const output = sources.flat().includes(index) ? `r${index + 1}=$(${call})` : isLast ? call : `${call} >/dev/null`;
    return [
      ...carried.map(({ carry, source, name }) => `${name}=$(printf %s "$r${source + 1}" | ${extractionOf(carry)})`),
      output,
    ];
  });
  return [...(hasJar ? ['jar=$(mktemp)'] : []), ...commands].join('; ');
}

/** curl would send a cookie of the jar beside one of the same name. */
function withCookies(request: Request, hasJar: boolean): string {
  const own = fieldsAt(request, 'cookie');
  const sent = own.flatMap(({ name, value }) => (value === null ? [] : [`${name}=${escaped(textOf(value))}`]));
  const extra = sent.length > 0 ? ` -b ${quoted(sent.join('; '))}` : '';
  if (!hasJar) return `curl -si${extra}`;
  if (own.length === 0) return 'curl -si -b "$jar" -c "$jar"';
  return `grep -vwF ${own.map(({ name }) => `-e ${quoted(name)}`).join(' ')} "$jar" | curl -si -b - -c "$jar"${extra}`;
}

function wordsOf(request: Request, origin: string, variables: Variables): string[] {
  const { method, encoding } = request;
  const [url, body] = [urlOf(request), bodyOf(request)];
  // A form has these characters percent-encoded.
  const inUrl = variables.flatMap(([text, name]) =>
    escaped(text) === text ? [] : [[escaped(text), `(printf %s "$${name}" | sed 's,+,%2B,g')`] as const],
  );
  const word = (text: string): string => wordOf(text, [...variables, ...inUrl]);
  return [
    ...(origin.startsWith('https') ? ['-k'] : []),
    ...(/[[\]{}]/.test(url + origin) ? ['-g'] : []),
    ...(/\/\.\.?(?:\/|$)/.test(request.path) ? ['--path-as-is'] : []),
    ...(method === 'HEAD' ? ['-I'] : method === (body ? 'POST' : 'GET') ? [] : ['-X', method]),
    ...fieldsAt(request, 'header').flatMap(({ name, value }) => ['-H', word(`${name}: ${textOf(value)}`)]),
    ...(body && encoding !== 'form' ? ['-H', quoted(`content-type: ${body.type}`)] : []),
    ...(body ? ['--data-raw', word(body.text)] : []),
    /^[\w/.,:=&?%+@-]*$/.test(url) && variables.length === 0
      ? `"${origin}:$PORT${url}"`
      : `"${origin}:$PORT"${word(url)}`,
  ];
}

function extractionOf({ before, nth, isSegment }: Carry): string {
  const pattern = `${before.replace(/[\\^$.*[]/g, '\\$&')}${charactersOf(isSegment)}\\{1,\\}`;
  return `grep -o -e ${quoted(pattern)} | sed -n ${nth + 1}p | cut -c ${before.length + 1}-`;
}

/** One word of the shell. What a terminal would obey is made by `printf`; no request ends with a line break, which would be lost. */
function wordOf(text: string, variables: Variables = []): string {
  const pieces = variables.reduce<Piece[]>(
    (all, [value, name]) =>
      all.flatMap((piece) =>
        typeof piece === 'string'
          ? piece.split(value).flatMap((part, index) => (index > 0 ? [{ name }, part] : [part]))
          : [piece],
      ),
    [text],
  );
  if (!UNSEEN.test(text))
    return (
      pieces.map((piece) => (typeof piece === 'string' ? piece && quoted(piece) : `"$${piece.name}"`)).join('') || "''"
    );
  const format = pieces.map((piece) => (typeof piece === 'string' ? formatOf(piece) : '%s')).join('');
  const args = pieces.flatMap((piece) => (typeof piece === 'string' ? [] : [`"$${piece.name}"`]));
  return `"$(printf -- ${[quoted(format), ...args].join(' ')})"`;
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

function formatOf(text: string): string {
  const escape = (byte: number): string => ({ 10: '\\n', 13: '\\r' })[byte] ?? `\\${byte.toString(8).padStart(3, '0')}`;
  return text
    .replace(/[%\\]/g, '$&$&')
    .replace(new RegExp(UNSEEN, 'gu'), (one) => Array.from(Buffer.from(one), escape).join(''));
}
