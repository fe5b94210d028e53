import type { Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  DATA,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  type Members,
  promiseOf,
  pure,
  throwing,
  value,
} from '../rows.ts';

const NAMES = 'resolveCname resolveNs resolvePtr reverse';
const RECORDS = 'resolve resolve4 resolve6 resolveAny resolveCaa resolveMx resolveNaptr resolveSrv';

const SERVERS: Members = { getServers: pure(arrayOf('string')), setServers: { ...inspecting('void'), throws: true } };

const SETTINGS: Members = {
  getDefaultResultOrder: pure('string'),
  setDefaultResultOrder: throwing('void'),
  ...each(
    `NODATA FORMERR SERVFAIL NOTFOUND NOTIMP REFUSED BADQUERY BADNAME BADFAMILY BADRESP CONNREFUSED TIMEOUT EOF FILE
     NOMEM DESTRUCTION BADSTR BADFLAGS NONAME BADHINTS NOTINITIALIZED CANCELLED`,
    value('string'),
  ),
};

const CALLING_BACK: Members = { ...SERVERS, ...each(`${NAMES} ${RECORDS} resolveSoa resolveTxt`, escaping('unknown')) };

const PROMISING: Members = {
  ...SERVERS,
  ...each(NAMES, escaping(promiseOf(arrayOf('string')))),
  ...each(RECORDS, escaping(promiseOf(arrayOf(DATA)))),
  // What these give depends on the type of record, and is no list for a start of authority.
  ...each('resolve resolveSoa', escaping(promiseOf(DATA))),
  resolveTxt: escaping(promiseOf(arrayOf(arrayOf('string')))),
};

function resolver(name: string, queries: Members): Table {
  return defineClass(name, {
    construct: inspecting(instanceOf(name)),
    members: { ...queries, cancel: escaping('void'), setLocalAddress: throwing('void') },
  });
}

export const DNS: Table = {
  'node:dns': {
    members: {
      ...CALLING_BACK,
      ...SETTINGS,
      ...each('lookup lookupService', escaping('unknown')),
      ...each('ADDRCONFIG ALL V4MAPPED', value('number')),
      Resolver: builtin('node:dns.Resolver'),
      promises: builtin('node:dns/promises'),
    },
  },
  'node:dns/promises': {
    members: {
      ...PROMISING,
      ...SETTINGS,
      ...each('lookup lookupService', escaping(promiseOf(DATA))),
      Resolver: builtin('node:dns/promises.Resolver'),
    },
  },
  ...resolver('node:dns.Resolver', CALLING_BACK),
  ...resolver('node:dns/promises.Resolver', PROMISING),
};
