import type { Table } from '../model.ts';
import { defineClass, instanceOf, keeping, pure, tableOfEach, TYPE_TEST, value } from '../rows.ts';

const ERROR = defineClass('Error', {
  call: keeping(instanceOf('Error')),
  statics: { captureStackTrace: keeping('void'), isError: TYPE_TEST, stackTraceLimit: value('number') },
  // `code` and the like are put there by whoever throws.
  others: ['outside'],
  members: {
    name: value('string'),
    message: value('string'),
    // `prepareStackTrace` may put call sites here, and an object that merely inherits from `Error` has nothing.
    stack: value('string', 'object', 'missing'),
    cause: value('unknown'),
    toString: pure('string'),
  },
});

function errorClass(name: string): Table {
  return defineClass(name, { call: keeping(instanceOf(name)), parent: 'Error', others: 'none' });
}

export const ERRORS: Table = {
  ...ERROR,
  ...tableOfEach('EvalError RangeError ReferenceError SyntaxError TypeError URIError', errorClass),
  ...defineClass('AggregateError', {
    call: { ...keeping(instanceOf('AggregateError')), inspects: true },
    parent: 'Error',
    members: { errors: value('object') },
  }),
};
