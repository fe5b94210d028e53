import type { Table } from '../model.ts';
import { defineClass, each, instanceOf, NOT_NULL, pure, throwing, TYPE_TEST, value, words } from '../rows.ts';

const NUMBER = defineClass('Number', {
  call: pure('number'),
  construct: pure(instanceOf('Number')),
  statics: {
    ...each('isFinite isInteger isNaN isSafeInteger', TYPE_TEST),
    ...each('parseFloat parseInt', pure('number')),
    ...each(
      'EPSILON MAX_SAFE_INTEGER MAX_VALUE MIN_SAFE_INTEGER MIN_VALUE NaN NEGATIVE_INFINITY POSITIVE_INFINITY',
      value('number'),
    ),
  },
  others: 'none',
  members: {
    ...each('toExponential toFixed toLocaleString toPrecision toString', pure('string')),
    valueOf: pure('number'),
  },
});

const BOOLEAN = defineClass('Boolean', {
  call: TYPE_TEST,
  construct: pure(instanceOf('Boolean')),
  others: 'none',
  members: { toString: pure('string'), valueOf: pure('boolean') },
});

const BIGINT = defineClass('BigInt', {
  call: throwing('bigint'),
  others: 'none',
  statics: each('asIntN asUintN', pure('bigint')),
  members: { ...each('toString toLocaleString', pure('string')), valueOf: pure('bigint') },
});

const SYMBOL = defineClass('Symbol', {
  call: pure('symbol'),
  statics: {
    for: pure(NOT_NULL),
    keyFor: { returns: ['string', 'undefined'], when: 'when the symbol is not registered' },
    ...Object.fromEntries(
      words(`asyncDispose asyncIterator dispose hasInstance isConcatSpreadable iterator match matchAll replace search
             species split toPrimitive toStringTag unscopables`).map((name) => [
        name,
        value({ symbol: `Symbol.${name}` }),
      ]),
    ),
  },
  others: 'none',
  members: { description: value('string', 'missing'), toString: pure('string'), valueOf: pure(NOT_NULL) },
});

export const PRIMITIVES: Table = {
  ...NUMBER,
  ...BOOLEAN,
  ...BIGINT,
  ...SYMBOL,
  Math: {
    members: {
      ...each('E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2', value('number')),
      ...each(
        `abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 f16round floor fround hypot imul
         log log10 log1p log2 max min pow random round sign sin sinh sqrt tan tanh trunc`,
        pure('number'),
      ),
    },
  },
};
