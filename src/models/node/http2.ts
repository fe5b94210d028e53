import type { Flow, Member, Owner, Table } from '../model.ts';
import {
  arrayOf,
  BUFFER,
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
  throwing,
  value,
  words,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { HEADERS, SENT_HEADERS } from './http.ts';
import { SERVER } from './network.ts';
import { DUPLEX, READABLE, STREAM } from './streams.ts';

const SESSION = 'node:http2.Http2Session';
const HTTP2_STREAM = 'node:http2.Http2Stream';
const SERVER_STREAM: Flow = { instance: 'node:http2.ServerHttp2Stream' };
const SETTINGS: Flow = { instance: 'node:http2.Settings' };

function prefixed(prefix: string, names: string, member: Member): Members {
  return Object.fromEntries(words(names).map((name) => [prefix + name, member]));
}

const CONSTANTS: Owner = {
  others: ['string', 'number', 'missing'],
  members: {
    ...prefixed(
      'HTTP2_HEADER_',
      `STATUS METHOD AUTHORITY SCHEME PATH ACCEPT ACCEPT_CHARSET ACCEPT_ENCODING ACCEPT_LANGUAGE ACCEPT_RANGES AGE ALLOW
       AUTHORIZATION CACHE_CONTROL CONNECTION CONTENT_DISPOSITION CONTENT_ENCODING CONTENT_LANGUAGE CONTENT_LENGTH
       CONTENT_LOCATION CONTENT_RANGE CONTENT_TYPE COOKIE DATE ETAG EXPECT EXPIRES FROM HOST HTTP2_SETTINGS IF_MATCH
       IF_MODIFIED_SINCE IF_NONE_MATCH IF_RANGE IF_UNMODIFIED_SINCE KEEP_ALIVE LAST_MODIFIED LINK LOCATION
       PROXY_AUTHENTICATE PROXY_AUTHORIZATION PROXY_CONNECTION RANGE REFERER RETRY_AFTER SERVER SET_COOKIE TE
       TRANSFER_ENCODING UPGRADE USER_AGENT VARY VIA WWW_AUTHENTICATE`,
      value('string'),
    ),
    ...prefixed('HTTP2_METHOD_', 'CONNECT DELETE GET HEAD OPTIONS PATCH POST PUT TRACE', value('string')),
    ...prefixed(
      'NGHTTP2_',
      `NO_ERROR PROTOCOL_ERROR INTERNAL_ERROR FLOW_CONTROL_ERROR SETTINGS_TIMEOUT STREAM_CLOSED FRAME_SIZE_ERROR
       REFUSED_STREAM CANCEL COMPRESSION_ERROR CONNECT_ERROR ENHANCE_YOUR_CALM INADEQUATE_SECURITY HTTP_1_1_REQUIRED
       FLAG_NONE FLAG_END_STREAM FLAG_END_HEADERS FLAG_ACK FLAG_PADDED FLAG_PRIORITY SESSION_CLIENT SESSION_SERVER`,
      value('number'),
    ),
    ...prefixed(
      'HTTP_STATUS_',
      `CONTINUE OK CREATED ACCEPTED NO_CONTENT PARTIAL_CONTENT MOVED_PERMANENTLY FOUND SEE_OTHER NOT_MODIFIED
       TEMPORARY_REDIRECT PERMANENT_REDIRECT BAD_REQUEST UNAUTHORIZED FORBIDDEN NOT_FOUND METHOD_NOT_ALLOWED
       REQUEST_TIMEOUT CONFLICT GONE PAYLOAD_TOO_LARGE UNSUPPORTED_MEDIA_TYPE TOO_MANY_REQUESTS INTERNAL_SERVER_ERROR
       NOT_IMPLEMENTED BAD_GATEWAY SERVICE_UNAVAILABLE GATEWAY_TIMEOUT`,
      value('number'),
    ),
  },
};

const SESSIONS: Table = {
  [SESSION]: {
    inherits: `${EMITTER}.prototype`,
    members: {
      ...each('closed connecting destroyed pendingSettingsAck', value('boolean')),
      type: value('number'),
      alpnProtocol: value('string', 'boolean', 'missing'),
      encrypted: value('boolean', 'missing'),
      originSet: value(arrayOf('string'), 'missing'),
      // A proxy, which is documented to become undefined with the end of the session.
      socket: value(DATA, 'missing'),
      state: value({ instance: 'node:http2.SessionState' }),
      ...each('localSettings remoteSettings', value(SETTINGS)),
      ...each('close destroy goaway setLocalWindowSize settings ref unref', escaping('void')),
      ping: escaping('boolean', 'missing'),
      setTimeout: escaping('this', 'missing'),
    },
  },
  'node:http2.ClientHttp2Session': {
    inherits: SESSION,
    members: { request: { ...escaping({ instance: HTTP2_STREAM }), throws: true } },
  },
  // These three are empty while a session connects, and after its end.
  'node:http2.SessionState': {
    members: each(
      `effectiveLocalWindowSize effectiveRecvDataLength nextStreamID localWindowSize lastProcStreamID remoteWindowSize
       outboundQueueSize deflateDynamicTableSize inflateDynamicTableSize`,
      value('number', 'missing'),
    ),
  },
  'node:http2.StreamState': {
    members: each('localWindowSize state localClose remoteClose', value('number', 'missing')),
  },
  'node:http2.Settings': {
    members: {
      ...each(
        'headerTableSize initialWindowSize maxFrameSize maxConcurrentStreams maxHeaderListSize',
        value('number', 'missing'),
      ),
      ...each('enablePush enableConnectProtocol', value('boolean', 'missing')),
    },
  },
};

const STREAMS: Table = {
  [HTTP2_STREAM]: {
    inherits: `${DUPLEX}.prototype`,
    members: {
      ...each('aborted endAfterHeaders pending', value('boolean')),
      ...each('bufferSize rstCode id', value('number', 'missing')),
      session: { value: [{ instance: SESSION }, 'undefined'], when: 'when the stream has been destroyed' },
      state: value({ instance: 'node:http2.StreamState' }),
      ...each('sentHeaders sentInfoHeaders sentTrailers', value('object', 'missing')),
      ...each('close sendTrailers', escaping('void')),
      setTimeout: escaping('this', 'missing'),
    },
  },
  'node:http2.ServerHttp2Stream': {
    inherits: HTTP2_STREAM,
    members: {
      ...each('headersSent pushAllowed', value('boolean')),
      ...each('additionalHeaders pushStream respond respondWithFD respondWithFile', {
        ...escaping('void'),
        throws: true,
      }),
    },
  },
};

const COMPATIBILITY: Table = {
  ...openClass('node:http2.Http2ServerRequest', {
    parent: READABLE,
    others: ['outside'],
    members: {
      ...each('headers trailers', value(HEADERS)),
      ...each('rawHeaders rawTrailers', value(arrayOf('string'))),
      ...each('aborted complete', value('boolean')),
      ...each('httpVersion method', value('string')),
      ...each('httpVersionMajor httpVersionMinor', value('number')),
      // A `CONNECT` request has no path and no scheme.
      ...each('authority scheme url', value('string', 'missing')),
      ...each('socket connection', value(DATA)),
      stream: value(SERVER_STREAM),
      setTimeout: escaping('this', 'missing'),
    },
  }),
  ...openClass('node:http2.Http2ServerResponse', {
    parent: STREAM,
    members: {
      ...SENT_HEADERS,
      ...each('socket connection', value(DATA, 'missing')),
      stream: value(SERVER_STREAM),
      req: value(instanceOf('node:http2.Http2ServerRequest')),
      statusCode: value('number'),
      write: escaping('boolean'),
      ...each('end writeHead', escaping('this')),
      ...each('addTrailers appendHeader createPushResponse setHeader', escaping('void')),
    },
  }),
};

const SERVING: Members = { setTimeout: escaping('this'), updateSettings: escaping('void') };

export const HTTP2: Table = {
  ...SESSIONS,
  ...STREAMS,
  ...COMPATIBILITY,
  'node:http2': {
    members: {
      ...builtins('constants Http2ServerRequest Http2ServerResponse', 'node:http2.'),
      connect: escaping({ instance: 'node:http2.ClientHttp2Session' }),
      createServer: escaping({ instance: 'node:http2.Http2Server' }),
      createSecureServer: escaping({ instance: 'node:http2.Http2SecureServer' }),
      getDefaultSettings: pure(SETTINGS),
      getUnpackedSettings: throwing(SETTINGS),
      getPackedSettings: { ...inspecting(BUFFER), throws: true },
      sensitiveHeaders: value(NOT_NULL),
    },
  },
  'node:http2.constants': CONSTANTS,
  'node:http2.Http2Server': { inherits: `${SERVER}.prototype`, members: SERVING },
  'node:http2.Http2SecureServer': { inherits: 'node:tls.Server.prototype', members: SERVING },
};
