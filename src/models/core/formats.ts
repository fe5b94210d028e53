import type { FunctionModel, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import {
  arrayOf,
  builtins,
  changing,
  defineClass,
  each,
  inspecting,
  instanceOf,
  iterating,
  type Members,
  pure,
  throwing,
  value,
  words,
} from '../rows.ts';

function accessors(verb: 'get' | 'set', units: string): string {
  return words(units)
    .map((unit) => `${verb}${unit} ${verb}UTC${unit}`)
    .join(' ');
}

const UNITS = 'FullYear Month Date Hours Minutes Seconds Milliseconds';

const DATE = defineClass('Date', {
  call: pure('string'),
  construct: pure(instanceOf('Date')),
  statics: each('now parse UTC', pure('number')),
  others: 'none',
  members: {
    ...each(`${accessors('get', `${UNITS} Day`)} getTime getTimezoneOffset getYear valueOf`, pure('number')),
    ...each(`${accessors('set', UNITS)} setTime setYear`, changing('number')),
    ...each('toString toDateString toTimeString toUTCString toGMTString', pure('string')),
    ...each('toLocaleString toLocaleDateString toLocaleTimeString', inspecting('string')),
    toISOString: throwing('string'),
    toJSON: { returns: ['string', 'null'], when: 'when the date is invalid' },
  },
});

// What a reviver returns ends up anywhere in the result, so the reviver is kept.
const PARSE: FunctionModel = {
  returns: ['outside', 'result'],
  calls: [{ callee: 1, with: [['string'], ['outside', 'result'], ['object', 'missing']], receiver: 'outside' }],
  keeps: true,
  throws: true,
};

// There is no text for undefined, a function or a symbol.
const STRINGIFY = inspecting('string', 'missing');

// A replacer sees every object that the value reaches.
const STRINGIFY_WITH_REPLACER: FunctionModel = {
  ...STRINGIFY,
  calls: [{ callee: 1, with: [['string'], ['unknown']], receiver: 'object' }],
  keeps: true,
};

function intlClass(name: string, members: Members): Table {
  const construct = inspecting(instanceOf(`Intl.${name}`));
  return defineClass(`Intl.${name}`, {
    construct,
    call: ['Collator', 'DateTimeFormat', 'NumberFormat'].includes(name) ? construct : undefined,
    statics: { supportedLocalesOf: inspecting(arrayOf('string')) },
    members: { resolvedOptions: pure('object'), ...members },
  });
}

// `ListFormat` takes an iterable.
const FORMATTER: Members = { format: iterating('string'), formatToParts: iterating(arrayOf('object')) };

export const FORMATS: Table = {
  ...DATE,
  JSON: {
    members: { parse: PARSE, stringify: narrowable(STRINGIFY_WITH_REPLACER, 'second-is-no-function', STRINGIFY) },
  },
  Intl: {
    members: {
      ...builtins('Collator DateTimeFormat ListFormat NumberFormat PluralRules RelativeTimeFormat Segmenter', 'Intl.'),
      ...each('DisplayNames Locale', value('object')),
      ...each('getCanonicalLocales supportedValuesOf', inspecting(arrayOf('string'))),
    },
  },
  ...intlClass('Collator', { compare: pure('number') }),
  ...intlClass('DateTimeFormat', FORMATTER),
  ...intlClass('ListFormat', FORMATTER),
  ...intlClass('NumberFormat', FORMATTER),
  ...intlClass('PluralRules', { select: pure('string') }),
  ...intlClass('RelativeTimeFormat', FORMATTER),
  ...intlClass('Segmenter', { segment: pure('object') }),
};
