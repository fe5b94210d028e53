/** What a user's browser holds between requests: cookies, and the pages that it has seen. */
import { type Address, exchange, type Outgoing, type Reply } from './exchange.ts';
import { bodyOf, escaped, fieldsAt, type Request, textOf, urlOf } from './request.ts';

export class Browser {
  constructor(
    readonly cookies: ReadonlyMap<string, string> = new Map(),
    /** Each with its headers, for the values that later requests carry. */
    readonly responses: readonly string[] = [],
  ) {}

  /** The request's own cookies take the place of those that the app has set. */
  cookiesFor(request: Request): Map<string, string> {
    const cookies = new Map(this.cookies);
    for (const { name, value } of fieldsAt(request, 'cookie')) {
      if (value === null) cookies.delete(name);
      else cookies.set(name, escaped(textOf(value)));
    }
    return cookies;
  }

  outgoing(request: Request): Outgoing {
    const body = bodyOf(request);
    const cookie = Array.from(this.cookiesFor(request), ([name, value]) => `${name}=${value}`).join('; ');
    const own = fieldsAt(request, 'header').map(({ name, value }) => [name, textOf(value)]);
    const headers = { accept: '*/*', 'user-agent': 'nullius', ...(cookie && { cookie }), ...Object.fromEntries(own) };
    return {
      method: request.method,
      url: urlOf(request),
      headers: body ? { ...headers, 'content-type': body.type } : headers,
      body: body?.text,
    };
  }

  send(address: Address, request: Request, signal: AbortSignal): Promise<Reply> {
    return exchange(address, this.outgoing(request), signal);
  }

  after({ headers, text }: Reply): Browser {
    const cookies = new Map(this.cookies);
    for (const line of headers['set-cookie'] ?? []) {
      const [, name = '', value = ''] = /^\s*([^=;]*?)\s*=\s*([^;]*)/.exec(line) ?? [];
      if (hasExpired(line)) cookies.delete(name);
      else if (name) cookies.set(name, value.trim());
    }
    return new Browser(cookies, [...this.responses, text]);
  }
}

function hasExpired(line: string): boolean {
  const age = /;\s*max-age=(-?\d+)/i.exec(line)?.[1];
  return age === undefined ? Date.parse(/;\s*expires=([^;]+)/i.exec(line)?.[1] ?? '') <= Date.now() : Number(age) <= 0;
}
