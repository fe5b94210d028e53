import type { Callback, Flow, FunctionModel, Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  DATA,
  each,
  escaping,
  inspecting,
  instanceOf,
  type Members,
  NOT_NULL,
  openClass,
  pure,
  seldomNull,
  throwing,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { SERVER, SOCKET } from './network.ts';
import { READABLE, STREAM } from './streams.ts';

const INCOMING = 'node:http.IncomingMessage';
const OUTGOING = 'node:http.OutgoingMessage';

/** Middleware stores more than strings there. */
export const HEADERS: Flow = { instance: 'node:http.headers' };

/** A program may hand in any duplex stream as a connection. A message that is done with it lets it go. */
const CONNECTION: Members = each('socket connection', seldomNull(instanceOf(SOCKET), DATA, 'missing'));

/** What HTTP/2's responses have too. */
export const SENT_HEADERS: Members = {
  getHeader: { returns: [NOT_NULL, 'undefined'], when: 'when the header is not set' },
  getHeaders: pure('object'),
  getHeaderNames: pure(arrayOf('string')),
  hasHeader: pure('boolean'),
  removeHeader: pure('void'),
  ...each('finished headersSent sendDate writableEnded', value('boolean')),
};

/** The listener escapes all the same, since anyone may emit its event. This adds what the platform passes. */
function listening(result: Flow, callees: readonly number[], ...args: Flow[]): FunctionModel {
  const calls = callees.map((callee): Callback => ({
    callee,
    with: args.map((flow) => [flow]),
    receiver: result,
    later: true,
  }));
  return { ...escaping(result), calls };
}

function protocol(module: string): Members {
  return {
    ...builtins('Agent Server', `${module}.`),
    createServer: listening(instanceOf(`${module}.Server`), [0, 1], { instance: 'node:http.served' }, DATA),
    ...each('request get', listening(instanceOf('node:http.ClientRequest'), [1, 2], { instance: 'node:http.answer' })),
    globalAgent: value('object'),
  };
}

const SERVING: Members = {
  setTimeout: escaping('this'),
  ...each('closeAllConnections closeIdleConnections', escaping('void')),
  ...each('headersTimeout keepAliveTimeout requestTimeout timeout', value('number')),
};

const MESSAGES: Table = {
  ...openClass(INCOMING, {
    parent: READABLE,
    // Frameworks hang their own members on a request.
    others: ['outside'],
    members: {
      ...CONNECTION,
      ...each('headers headersDistinct trailers trailersDistinct', value(HEADERS)),
      ...each('aborted complete', value('boolean')),
      ...each('rawHeaders rawTrailers', value(arrayOf('string'))),
      url: value('string'),
      setTimeout: escaping('this'),
      // Which of these are set depends on the side of the connection, and on how far it has come.
      ...each('httpVersion method statusMessage', seldomNull('string', 'missing')),
      ...each('httpVersionMajor httpVersionMinor statusCode', seldomNull('number', 'missing')),
      ...each('client upgrade', value('unknown')),
    },
  }),
  'node:http.served': {
    inherits: `${INCOMING}.prototype`,
    others: ['outside'],
    members: each('httpVersion method', value('string')),
  },
  'node:http.answer': {
    inherits: `${INCOMING}.prototype`,
    others: ['outside'],
    members: { ...each('httpVersion statusMessage', value('string')), statusCode: value('number') },
  },
  'node:http.headers': { others: [DATA, 'undefined'], members: {}, when: 'when the header was not sent' },
  ...openClass(OUTGOING, {
    parent: STREAM,
    members: {
      ...CONNECTION,
      ...SENT_HEADERS,
      write: escaping('boolean'),
      pipe: escaping('unknown'),
      ...each('end destroy setHeader setHeaders appendHeader setTimeout', escaping('this')),
      ...each('addTrailers flushHeaders cork uncork', escaping('void')),
      ...each('chunkedEncoding destroyed shouldKeepAlive writable writableFinished', value('boolean')),
      ...each('writableHighWaterMark writableLength', value('number')),
    },
  }),
  ...openClass('node:http.ClientRequest', {
    parent: OUTGOING,
    members: {
      ...each('host method path protocol', value('string')),
      ...each('aborted reusedSocket', value('boolean')),
      ...each('abort setNoDelay setSocketKeepAlive', escaping('void')),
      getRawHeaderNames: pure(arrayOf('string')),
    },
  }),
  ...openClass('node:http.ServerResponse', {
    parent: OUTGOING,
    members: {
      req: value(instanceOf(INCOMING)),
      statusCode: value('number'),
      statusMessage: value('string', 'missing'),
      writeHead: escaping('this'),
      ...each('assignSocket detachSocket writeContinue writeEarlyHints writeProcessing', escaping('void')),
    },
  }),
};

export const HTTP: Table = {
  ...MESSAGES,
  'node:http': {
    members: {
      ...protocol('node:http'),
      ...builtins('ClientRequest IncomingMessage OutgoingMessage ServerResponse', 'node:http.'),
      METHODS: value(arrayOf('string')),
      STATUS_CODES: builtin('node:http.STATUS_CODES'),
      maxHeaderSize: value('number'),
      ...each('validateHeaderName validateHeaderValue', throwing('void')),
    },
  },
  'node:http.STATUS_CODES': { others: ['string', 'missing'], members: {} },
  ...openClass('node:http.Agent', {
    parent: EMITTER,
    members: {
      destroy: escaping('void'),
      getName: inspecting('string'),
      ...each('freeSockets requests sockets', value('object')),
      ...each('maxFreeSockets maxSockets maxTotalSockets', value('number')),
    },
  }),
  ...openClass('node:http.Server', { parent: SERVER, members: SERVING }),
  'node:https': { members: protocol('node:https') },
  ...openClass('node:https.Agent', { parent: 'node:http.Agent' }),
  ...openClass('node:https.Server', { parent: 'node:tls.Server', members: SERVING }),
};
