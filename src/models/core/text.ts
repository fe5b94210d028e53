import type { Flow, FunctionModel, Table } from '../model.ts';
import { COUNT, WHOLE } from '../refinements.ts';
import {
  arrayOf,
  changing,
  defineClass,
  dictionaryOf,
  each,
  instanceOf,
  iteratorOf,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { NOTHING_MATCHES } from './matching.ts';

/** The whole match, then its groups, which need not all take part. */
const CAPTURES: Flow = { first: ['string'], others: ['string', 'missing'] };
const MATCHING: FunctionModel = { returns: [CAPTURES, 'null'], when: NOTHING_MATCHES };

const REPLACING: FunctionModel = {
  returns: ['string'],
  calls: [{ callee: 1, with: [['string']], rest: ['string', 'number', { instance: 'RegExp.groups' }, 'missing'] }],
};

const STRING = defineClass('String', {
  call: pure('string'),
  construct: pure(instanceOf('String')),
  statics: each('fromCharCode fromCodePoint raw', pure('string')),
  others: 'none',
  indexed: ['string', 'missing'],
  members: {
    length: value(COUNT),
    ...each(
      `charAt concat normalize padEnd padStart repeat slice substr substring toString valueOf toWellFormed
       trim trimStart trimEnd trimLeft trimRight toLowerCase toUpperCase toLocaleLowerCase toLocaleUpperCase
       anchor big blink bold fixed fontcolor fontsize italics link small strike sub sup`,
      pure('string'),
    ),
    ...each('charCodeAt localeCompare', pure('number')),
    ...each('indexOf lastIndexOf search', pure(WHOLE)),
    ...each('endsWith includes isWellFormed startsWith', pure('boolean')),
    at: pure('string', 'missing'),
    codePointAt: pure('number', 'missing'),
    match: MATCHING,
    matchAll: pure(iteratorOf(CAPTURES)),
    ...each('replace replaceAll', REPLACING),
    // The groups of a separating pattern become elements: `'ab'.split(/(x)?b/)` holds undefined.
    split: pure(arrayOf('string', 'missing')),
  },
});

const REGEXP = defineClass('RegExp', {
  call: throwing(instanceOf('RegExp')),
  statics: {
    escape: pure('string'),
    ...each('$1 $2 $3 $4 $5 $6 $7 $8 $9 input lastMatch lastParen leftContext rightContext', value('string')),
  },
  others: 'none',
  members: {
    exec: MATCHING,
    test: pure('boolean'),
    toString: pure('string'),
    compile: changing('this'),
    lastIndex: value('number'),
    ...each('source flags', value('string')),
    ...each('dotAll global hasIndices ignoreCase multiline sticky unicode unicodeSets', value('boolean')),
  },
});

export const TEXT: Table = { ...STRING, ...REGEXP, 'RegExp.groups': dictionaryOf('string', 'missing') };
