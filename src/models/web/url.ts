import type { Flow, Table } from '../model.ts';
import {
  arrayOf,
  BUFFER,
  builtins,
  changing,
  DATA,
  defineClass,
  dictionaryOf,
  each,
  escaping,
  inspecting,
  instanceOf,
  iterating,
  iteratorOf,
  type Members,
  pairOf,
  pure,
  SECOND,
  seldomNull,
  throwing,
  value,
} from '../rows.ts';

/** What `URLSearchParams`, `Headers` and `FormData` share. */
export function namedValues(element: Flow): Members {
  return {
    get: { returns: [element, 'null'], when: 'when there is no entry of that name' },
    has: pure('boolean'),
    ...each('append set delete', changing('void')),
    keys: pure(iteratorOf('string')),
    values: pure(iteratorOf(element)),
    entries: pure(iteratorOf(pairOf('string', element))),
    forEach: { returns: ['void'], calls: [{ callee: 0, with: [[element], ['string'], ['this']], receiver: SECOND }] },
  };
}

const URL_OBJECT = instanceOf('URL');

export const URL_PARTS: Members = each('hash host hostname href origin pathname port protocol search', value('string'));

export const URLS: Table = {
  ...defineClass('URL', {
    construct: throwing(URL_OBJECT),
    statics: {
      canParse: pure('boolean'),
      parse: { returns: [URL_OBJECT, 'null'], when: 'when the text is not a URL' },
      createObjectURL: pure('string'),
      revokeObjectURL: pure('void'),
    },
    members: {
      ...URL_PARTS,
      ...each('username password', value('string')),
      searchParams: value(instanceOf('URLSearchParams')),
      ...each('toString toJSON', pure('string')),
    },
  }),
  ...defineClass('URLSearchParams', {
    construct: iterating(instanceOf('URLSearchParams')),
    members: {
      ...namedValues('string'),
      getAll: pure(arrayOf('string')),
      size: value('number'),
      sort: changing('void'),
      toString: pure('string'),
    },
  }),
  'node:url': {
    members: {
      ...builtins('URL URLSearchParams'),
      ...each('domainToASCII domainToUnicode', pure('string')),
      ...each('fileURLToPath resolve', throwing('string')),
      pathToFileURL: pure(URL_OBJECT),
      format: inspecting('string'),
      parse: throwing({ instance: 'node:url.parsed' }),
      urlToHttpOptions: escaping('object'),
    },
  },
  'node:url.parsed': {
    members: {
      href: value('string'),
      ...each('auth hash host hostname port protocol search', {
        value: ['string', 'null'],
        when: 'when the URL has no such part',
      }),
      ...each('path pathname', { value: ['string', 'null'], when: 'when the URL has no path' }),
      // Never null where the second argument asks for it to be parsed.
      query: seldomNull(DATA),
      slashes: seldomNull('boolean'),
    },
  },
  // An option may name a function that encodes or decodes.
  'node:querystring': {
    members: {
      ...each('parse decode', escaping({ instance: 'node:querystring.parsed' })),
      ...each('stringify encode', escaping('string')),
      ...each('escape unescape', pure('string')),
      unescapeBuffer: pure(BUFFER),
    },
  },
  'node:querystring.parsed': dictionaryOf('outside'),
};
