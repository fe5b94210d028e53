/** Sockets and servers, below HTTP. */
import type { Table } from '../model.ts';
import {
  arrayOf,
  BUFFER,
  builtin,
  builtins,
  DATA,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  keeping,
  openClass,
  pure,
  quietly,
  seldomNull,
  throwing,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { DUPLEX } from './streams.ts';

export const SOCKET = 'node:net.Socket';
export const SERVER = 'node:net.Server';

const NET: Table = {
  'node:net': {
    members: {
      ...builtins('Server Socket BlockList SocketAddress', 'node:net.'),
      createServer: escaping(instanceOf(SERVER)),
      ...each('connect createConnection', escaping(instanceOf(SOCKET))),
      ...each('isIP getDefaultAutoSelectFamilyAttemptTimeout', pure('number')),
      ...each('isIPv4 isIPv6 getDefaultAutoSelectFamily', pure('boolean')),
      ...each('setDefaultAutoSelectFamily setDefaultAutoSelectFamilyAttemptTimeout', pure('void')),
    },
  },
  ...openClass(SERVER, {
    parent: EMITTER,
    members: {
      ...each('listen close getConnections', escaping('this')),
      ...each('ref unref', pure('this')),
      address: { returns: [DATA, 'null'], when: 'when the server is not listening' },
      listening: value('boolean'),
    },
  }),
  ...openClass(SOCKET, {
    parent: DUPLEX,
    members: {
      ...each('connect setTimeout resetAndDestroy', escaping('this')),
      ...each('ref unref setKeepAlive setNoDelay', pure('this')),
      destroySoon: escaping('void'),
      address: pure('object'),
      ...each('connecting pending', value('boolean')),
      readyState: value('string'),
      bytesRead: value('number'),
      ...each('remoteAddress remoteFamily', {
        value: ['string', 'undefined'],
        when: 'when the peer has disconnected, or is not yet connected',
      }),
      ...each('localAddress localFamily', value('string', 'missing')),
      ...each('localPort remotePort bufferSize bytesWritten timeout', value('number', 'missing')),
    },
  }),
  ...defineClass('node:net.BlockList', {
    construct: pure(instanceOf('node:net.BlockList')),
    members: {
      ...each('addAddress addRange addSubnet', throwing('void')),
      check: pure('boolean'),
      rules: value(arrayOf('string')),
    },
  }),
  ...defineClass('node:net.SocketAddress', {
    construct: { ...inspecting(instanceOf('node:net.SocketAddress')), throws: true },
    members: { ...each('address family', value('string')), ...each('port flowlabel', value('number')) },
  }),
};

const TLS: Table = {
  'node:tls': {
    members: {
      ...builtins('Server TLSSocket', 'node:tls.'),
      connect: escaping(instanceOf('node:tls.TLSSocket')),
      createServer: escaping(instanceOf('node:tls.Server')),
      createSecureContext: escaping('object'),
      checkServerIdentity: {
        ...keeping(instanceOf('Error'), 'undefined'),
        inspects: true,
        when: 'when the name matches',
      },
      getCiphers: pure(arrayOf('string')),
      rootCertificates: value(arrayOf('string')),
      ...each('DEFAULT_CIPHERS DEFAULT_ECDH_CURVE DEFAULT_MAX_VERSION DEFAULT_MIN_VERSION', value('string')),
      ...each('CLIENT_RENEG_LIMIT CLIENT_RENEG_WINDOW', value('number')),
    },
  },
  ...openClass('node:tls.Server', {
    parent: SERVER,
    members: {
      ...each('addContext setSecureContext', escaping('void')),
      getTicketKeys: pure(BUFFER),
      setTicketKeys: throwing('void'),
    },
  }),
  ...openClass('node:tls.TLSSocket', {
    parent: SOCKET,
    members: {
      ...each('authorized encrypted', value('boolean')),
      authorizationError: seldomNull(DATA),
      ...each('alpnProtocol servername', seldomNull('string', 'boolean', 'missing')),
      // Whatever their declarations say, these all give null once the socket is destroyed.
      ...each('getCertificate getPeerCertificate', quietly(pure(DATA, 'null'))),
      ...each('getCipher getEphemeralKeyInfo', quietly(pure(DATA, 'null', 'missing'))),
      ...each('getFinished getPeerFinished getSession getTLSTicket', quietly(pure(BUFFER, 'null', 'missing'))),
      getProtocol: quietly(pure('string', 'null')),
      getSharedSigalgs: quietly(pure(arrayOf('string'), 'null')),
      isSessionReused: quietly(pure('boolean', 'null')),
      getPeerX509Certificate: { returns: ['object', 'undefined'], when: 'when the peer has sent no certificate' },
      getX509Certificate: pure('object', 'missing'),
      exportKeyingMaterial: throwing(BUFFER),
      disableRenegotiation: pure('void'),
      renegotiate: escaping('boolean', 'missing'),
    },
  }),
};

const DATAGRAMS: Table = {
  'node:dgram': {
    members: { Socket: builtin('node:dgram.Socket'), createSocket: escaping(instanceOf('node:dgram.Socket')) },
  },
  ...openClass('node:dgram.Socket', {
    parent: EMITTER,
    members: {
      ...each('bind close', escaping('this')),
      ...each('connect send', escaping('void')),
      ...each('ref unref', pure('this')),
      ...each('address remoteAddress', throwing({ instance: 'node:dgram.AddressInfo' })),
      ...each(
        'addMembership dropMembership disconnect setBroadcast setMulticastInterface setRecvBufferSize setSendBufferSize',
        throwing('void'),
      ),
      ...each('getRecvBufferSize getSendBufferSize setMulticastTTL setTTL', throwing('number')),
    },
  }),
  'node:dgram.AddressInfo': { members: { ...each('address family', value('string')), port: value('number') } },
};

export const NETWORK: Table = { ...NET, ...TLS, ...DATAGRAMS };
