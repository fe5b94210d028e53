import type { Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  DATA,
  each,
  escaping,
  instanceOf,
  type Members,
  NOT_NULL,
  openClass,
  promiseOf,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { DUPLEX, READABLE, STREAM } from './streams.ts';

const NET: Table = {
  'node:net': {
    members: {
      ...builtins('Server Socket', 'node:net.'),
      ...each('BlockList SocketAddress', value('object')),
      createServer: escaping(instanceOf('node:net.Server')),
      ...each('connect createConnection', escaping(instanceOf('node:net.Socket'))),
      isIP: pure('number'),
      ...each('isIPv4 isIPv6', pure('boolean')),
    },
  },
  ...openClass('node:net.Server', {
    parent: EMITTER,
    members: {
      ...each('listen close getConnections', escaping('this')),
      ...each('ref unref', pure('this')),
      address: { returns: [DATA, 'null'], when: 'when the server is not listening' },
      listening: value('boolean'),
    },
  }),
  ...openClass('node:net.Socket', {
    parent: DUPLEX,
    members: {
      ...each('connect setTimeout', escaping('this')),
      ...each('ref unref setKeepAlive setNoDelay', pure('this')),
      address: pure('object'),
      ...each('localAddress remoteAddress remoteFamily', value('string', 'missing')),
      ...each('localPort remotePort', value('number', 'missing')),
    },
  }),
};

const TLS: Table = {
  'node:tls': {
    members: {
      ...builtins('Server TLSSocket', 'node:tls.'),
      connect: escaping(instanceOf('node:tls.TLSSocket')),
      createServer: escaping(instanceOf('node:tls.Server')),
      createSecureContext: escaping('object'),
      getCiphers: pure(arrayOf('string')),
      rootCertificates: value(arrayOf('string')),
    },
  },
  ...openClass('node:tls.Server', { parent: 'node:net.Server' }),
  ...openClass('node:tls.TLSSocket', { parent: 'node:net.Socket' }),
};

function protocol(module: string): Members {
  return {
    ...builtins('Agent Server', `${module}.`),
    createServer: escaping(instanceOf(`${module}.Server`)),
    ...each('request get', escaping(instanceOf('node:http.ClientRequest'))),
    globalAgent: value('object'),
  };
}

const OUTGOING = 'node:http.OutgoingMessage';

const HTTP: Table = {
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
  ...openClass('node:http.Agent', { parent: EMITTER }),
  ...openClass('node:http.Server', { parent: 'node:net.Server' }),
  ...openClass('node:http.IncomingMessage', {
    parent: READABLE,
    // Frameworks hang their own members on a request.
    others: ['outside'],
    members: {
      ...each('headers headersDistinct trailers trailersDistinct', value(DATA)),
      ...each('aborted complete joinDuplicateHeaders', value('boolean')),
      ...each('rawHeaders rawTrailers', value(arrayOf('string'))),
      url: value('string'),
      setTimeout: escaping('this'),
      // Which of these are set depends on the side of the connection, and on how far it has come.
      ...each(
        'socket connection client httpVersion httpVersionMajor httpVersionMinor method statusCode statusMessage upgrade',
        value('unknown'),
      ),
    },
  }),
  ...openClass(OUTGOING, {
    parent: STREAM,
    members: {
      write: escaping('boolean'),
      pipe: escaping('unknown'),
      ...each('end destroy setHeader setTimeout', escaping('this')),
      getHeader: { returns: [NOT_NULL, 'undefined'], when: 'when the header is not set' },
      getHeaders: pure('object'),
      hasHeader: pure('boolean'),
      removeHeader: pure('void'),
    },
  }),
  ...openClass('node:http.ClientRequest', { parent: OUTGOING }),
  ...openClass('node:http.ServerResponse', {
    parent: OUTGOING,
    members: { req: value(instanceOf('node:http.IncomingMessage')), statusCode: value('number') },
  }),
  'node:https': { members: protocol('node:https') },
  ...openClass('node:https.Agent', { parent: 'node:http.Agent' }),
  ...openClass('node:https.Server', { parent: 'node:tls.Server' }),
  'node:http2': {
    members: {
      ...each('connect createServer createSecureServer', escaping('object')),
      ...each('constants Http2ServerRequest Http2ServerResponse', value('object')),
    },
  },
};

const QUERIES = `lookupService resolve resolve4 resolve6 resolveAny resolveCname resolveMx resolveNs resolvePtr
  resolveSrv resolveTxt reverse`;

const DNS: Table = {
  'node:dns': {
    members: {
      ...each(`lookup ${QUERIES}`, escaping('unknown')),
      getServers: pure(arrayOf('string')),
      Resolver: value('object'),
      promises: builtin('node:dns/promises'),
    },
  },
  'node:dns/promises': {
    members: { ...each(`lookup ${QUERIES}`, escaping(promiseOf(DATA))), Resolver: value('object') },
  },
};

export const NETWORK: Table = { ...NET, ...TLS, ...HTTP, ...DNS };
