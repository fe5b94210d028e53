/**
 * The simulated user. A *move* is a request that a user could make next, after the pages that its carried values come from.
 * Moves come from responses, and from the routes that the app has registered.
 */
import { cached } from '../../../ir/collections.ts';
import { attempt } from '../../../project/attempt.ts';
import type { Reply } from '../../../runtime/visit/exchange.ts';
import { escaped, type Field, isSafe, type Json, type Request, textOf, urlOf } from '../../../runtime/visit/request.ts';
import { looksRandom } from '../../../runtime/web/masks.ts';
import type { Sources } from '../app/sources.ts';
import type { Run } from '../app/stage.ts';
import { withEncoding, withValue } from '../solver/inputs.ts';
import { withCarries } from './carrying.ts';
import { linkTo } from './links.ts';
import { readPage } from './page.ts';
import { type Known, pathsTo, Routes } from './routes.ts';
import { type Call, callsIn } from './scripts.ts';
import type { Values } from './values.ts';

export type Move = readonly Request[];

export const HOME: Request = { method: 'GET', path: '/', fields: [] };

/** No link leads to the page that says that there is none. */
export const NOWHERE: Request = { ...HOME, path: '/nowhere' };

export const withLast = (move: Move, last: Request): Move => [...move.slice(0, -1), last];

const [LARGEST_SCRIPT, READ_OF_PAGE] = [500_000, 2 ** 20];
const MOST_PAGES_BEFORE = 3;
const MOST_JSON_VALUES = 500;

export function isHtml({ headers, body }: Reply): boolean {
  const { 'content-type': type, 'content-encoding': encoding = 'identity' } = headers;
  // No request asks for compression, but an app may have its pages only so.
  if (encoding !== 'identity') return false;
  return type === undefined ? /^\s*<(?:!doctype html|html)/i.test(body) : /^text\/html/i.test(type);
}

export class User {
  readonly routes = new Routes();
  /** By name: the hidden fields that differ from run to run, each with a page that has it. */
  readonly tokens = new Map<string, { readonly page: Move; readonly carrier: Request }>();
  /** Of the script files that have been read. */
  private readonly scriptPaths = new Set<string>();
  private readonly scripts = new Map<string, readonly Call[]>();

  constructor(
    readonly values: Values,
    private readonly sources: Sources,
    private readonly origin: () => string,
  ) {}

  /** `move` is the one that the run has ended. */
  movesAfter(run: Run, move: Move): Move[] {
    const { request, after } = run;
    const before = !isSafe(request) ? [] : request.carries ? move.slice(-MOST_PAGES_BEFORE).filter(isSafe) : [request];
    return this.offersIn(run, before).map((offer) => {
      for (const [name, value] of this.routes.argumentsIn(offer)) this.values.note(name, value);
      const carrying = withCarries(offer, after.browser.responses);
      return carrying.carries ? [...before, carrying] : this.withTokens(carrying);
    });
  }

  /** `last` is the text of the latest response, whose ids are the likeliest to be there. */
  movesTo(known: Known, last = ''): Move[] {
    const { method, fields = [] } = known.route;
    const recent = new Map(namedIn(attempt(() => JSON.parse(last.slice(last.indexOf('\r\n\r\n'))) as Json) ?? null));
    const fill = (name: string): string =>
      escaped(
        textOf(
          recent.get(name) ??
            (/id$/i.test(name) ? (recent.get('id') ?? recent.get('_id')) : undefined) ??
            this.valueFor(name),
        ),
      );
    for (const { name, value } of fields) if (value !== undefined) this.values.note(name, value);
    const requests = pathsTo(known, fill).flatMap((path) =>
      (method === 'ALL' ? ['GET', 'POST'] : [method]).map((one): Request => ({
        method: one,
        path,
        fields: [],
        encoding: isSafe({ ...HOME, method: one }) ? undefined : 'json',
      })),
    );
    const filled = requests.map((request) =>
      fields.reduceRight(
        (whole, { place, name, value = this.values.usualFor(name) }) =>
          withValue(whole, { place, name }, place === 'body' ? value : textOf(value)),
        request,
      ),
    );
    const isWorthIt = (request: Request): boolean =>
      request.method !== 'HEAD' || this.routes.find({ ...request, method: 'GET' }) === undefined;
    return filled
      .filter(isWorthIt)
      .flatMap(inBothEncodings)
      .map((request) => this.withTokens(request));
  }

  private offersIn({ request, reply, after }: Run, page: Move): Request[] {
    const url = new URL(this.origin() + urlOf(request));
    const type = reply.headers['content-type'] ?? '';
    const links = (hrefs: readonly (string | undefined)[]): Request[] =>
      hrefs.flatMap((href) => (href && linkTo(href, url)) || []);
    // These two statuses ask for the same request again.
    const isRepeated = reply.status === 307 || reply.status === 308;
    const redirect = links([reply.headers.location]).map((target) =>
      isRepeated
        ? {
            ...request,
            path: target.path,
            fields: [...target.fields, ...request.fields.filter(({ place }) => place !== 'query')],
          }
        : target,
    );
    if (/script/.test(type)) return this.scriptPaths.add(request.path) && this.offersInScript(reply.body, url);
    if (/json/.test(type) && reply.status < 400) return [...redirect, ...links(this.urlsInJson(reply.body))];
    if (!isHtml(reply) || redirect.length > 0) return redirect;
    const { offers, scripts, scriptFiles, hidden } = readPage(reply.body.slice(0, READ_OF_PAGE), url, this.values);
    for (const [name, value] of hidden.filter(
      (pair) => /csrf|xsrf|token|nonce/i.test(pair[0]) && looksRandom(pair[1]) && page.length > 0,
    )) {
      const carrier = withCarries({ ...HOME, fields: [{ place: 'body', name, value }] }, after.browser.responses);
      if (carrier.carries) this.tokens.set(name, { page, carrier });
    }
    return [
      ...offers,
      ...scripts.flatMap((script) => this.offersInScript(script, url)),
      ...scriptFiles.filter(({ path }) => !this.scriptPaths.has(path)),
    ];
  }

  private urlsInJson(text: string): string[] {
    const named = namedIn(attempt(() => JSON.parse(text) as Json) ?? null);
    for (const [name, value] of named) this.values.note(name, value);
    return named.flatMap(([, value]) =>
      typeof value === 'string' && /^(?:https?:)?\/\S*$/.test(value) ? [value] : [],
    );
  }

  private offersInScript(text: string, page: URL): Request[] {
    // The project's own scripts have got probes, like any other source.
    const source = this.sources.all[Number(/\b__nullius(\d+)\b/.exec(text)?.[1])];
    if (source) this.sources.served.add(source);
    const script = source?.text ?? text;
    const calls = cached(this.scripts, script, () => (script.length > LARGEST_SCRIPT ? [] : callsIn(script)));
    return calls.flatMap((call) => this.requestsOf(call, page));
  }

  private requestsOf({ method, url, data, isJson }: Call, page: URL): Request[] {
    const href = url
      .map((piece) => (typeof piece === 'string' ? piece : escaped(textOf(this.valueFor(piece.hole)))))
      .join('');
    const target = linkTo(href, page);
    if (!target) return [];
    const place = method === 'GET' ? 'query' : 'body';
    const fields = data.map(([name, value = this.values.seenFor(name)[0] ?? this.values.usualFor(name)]): Field => ({
      place,
      name,
      value: place === 'query' ? textOf(value) : value,
    }));
    const request: Request = {
      ...target,
      method,
      fields: [...target.fields, ...fields],
      encoding: method === 'GET' ? undefined : 'json',
    };
    return isJson ? [request] : inBothEncodings(request);
  }

  private valueFor(name: string): Json {
    return (
      this.values.givenFor(name)[0] ??
      this.values.seenFor(name)[0] ??
      (/id$/i.test(name) ? '1' : this.values.usualFor(name))
    );
  }

  /** A request that no form has made needs the forms' tokens all the same. */
  private withTokens(request: Request): Move {
    const [token] = this.tokens.values();
    if (!token || isSafe(request)) return [request];
    const { fields, carries } = token.carrier;
    const others = request.fields.filter(({ name }) => name !== fields[0]?.name);
    return [...token.page, { ...request, fields: [...others, ...fields], carries }];
  }
}

const inBothEncodings = (request: Request): Request[] =>
  request.encoding ? [withEncoding(request, 'form'), request] : [request];

/** The texts and numbers of a JSON document, each with its key. */
function namedIn(document: Json): [string, string | number][] {
  const entries: [string, Json][] = [['', document]];
  for (const [name, value] of entries) {
    if (typeof value !== 'object' || value === null) continue;
    for (const [key, part] of Object.entries(value).slice(0, MOST_JSON_VALUES - entries.length))
      entries.push([Array.isArray(value) ? name : key, part]);
  }
  return entries.flatMap(([name, value]) =>
    typeof value === 'number' || (typeof value === 'string' && value.length < 200) ? [[name, value]] : [],
  );
}
