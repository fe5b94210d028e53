/** One request and its reply, on loopback. A redirect is a reply like any other. */
import type { Agent, IncomingHttpHeaders, IncomingMessage } from 'node:http';

export interface Address {
  readonly host: '127.0.0.1' | '::1';
  readonly port: number;
  readonly isSecure?: boolean;
  /** Without one, each request has a connection of its own. */
  readonly agent?: Agent;
}

export interface Outgoing {
  readonly method: string;
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface Reply {
  /** `silent` where the signal came first, and `cut` where the connection failed. */
  readonly ending: 'answered' | 'silent' | 'cut';
  /** 0 where not even the headers came. */
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  /** The headers and the body, as `curl -i` shows them. */
  readonly text: string;
}

const MOST_BYTES = 8 * 2 ** 20;
/** These are not meant to end. */
const ENDLESS = /^(?:text\/event-stream|multipart\/x-mixed-replace)/;

export function exchange(address: Address, outgoing: Outgoing, signal: AbortSignal): Promise<Reply> {
  const { host, port, isSecure, agent = false } = address;
  const { method, url: path, body } = outgoing;
  const { request } = isSecure ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  // The certificate is that of the user's own process.
  const options = { host, port, method, path, agent, signal, rejectUnauthorized: false, maxHeaderSize: MOST_BYTES };
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let response: IncomingMessage | undefined;
    const end = (ending: Reply['ending']): void => resolve(replyOf(ending, response, chunks));
    const fail = (): void => end(signal.aborted ? 'silent' : 'cut');
    const sent = request({ ...options, headers: { ...outgoing.headers, ...length } }, (incoming) => {
      response = incoming;
      let bytes = 0;
      const enough = (): void => (end('answered'), void sent.destroy());
      incoming.on('error', fail).on('end', () => end('answered'));
      incoming.on('data', (chunk: Buffer) => ((bytes += chunk.length) > MOST_BYTES ? enough() : chunks.push(chunk)));
      if (ENDLESS.test(incoming.headers['content-type'] ?? '')) enough();
    });
    // Unless this is heard, a reply of 101 leads to no event at all, not even at the signal.
    sent.on('upgrade', (incoming, socket) => {
      response = incoming;
      socket.destroy();
      end('answered');
    });
    sent.on('error', fail).end(body);
  });
}

function replyOf(ending: Reply['ending'], response: IncomingMessage | undefined, chunks: Buffer[]): Reply {
  const { statusCode: status = 0, headers = {}, rawHeaders = [] } = response ?? {};
  const body = Buffer.concat(chunks).toString();
  const head = rawHeaders.map((word, index) => (index % 2 === 0 ? `${word}: ` : `${word}\r\n`)).join('');
  return { ending, status, headers, body, text: `${head}\r\n${body}` };
}
