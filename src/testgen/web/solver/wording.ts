/** A conjunct as a developer would write it. */
import type { Conjunct, Operation, Test } from '../../../runtime/web/terms.ts';

const OPPOSITES: Readonly<Record<string, string>> = { '===': '!==', '==': '!=' };

const list = (values: readonly unknown[]): string => values.map((value) => JSON.stringify(value)).join(', ');

export function wordingOf({ variable: { place, name }, operations, test, outcome }: Conjunct): string {
  return tested(operations.reduce(operated, name ? `${place}.${name}` : place), test, outcome);
}

function operated(term: string, operation: Operation): string {
  switch (operation[0]) {
    case 'number':
      return `Number(${term})`;
    case 'int':
      return `parseInt(${term})`;
    case 'float':
      return `parseFloat(${term})`;
    case 'length':
      return `${term}.length`;
    case 'decode':
      return term;
    case 'call':
      return `${term}.${operation[1]}(${list(operation.slice(2))})`;
    case 'part':
      return `${term}.split(${list([operation[1]])})[${operation[2]}]`;
    case 'group':
      return `${term}.match(/${operation[1]}/${operation[2]})[${operation[3]}]`;
    default:
      return `(${term} ${operation[0]} ${operation[1]})`;
  }
}

function tested(term: string, test: Test, outcome: boolean): string {
  const not = outcome ? '' : 'not ';
  switch (test[0]) {
    case 'present':
      return `${term} is ${outcome ? 'sent' : 'missing'}`;
    case 'truthy':
    case 'numeric':
      return `${term} is ${not}${test[0]}`;
    case 'type':
      return `${term} is ${not}of type ${test[1]}`;
    case 'in':
      return `${term} is ${not}among ${list(test.slice(1, 6))}${test.length > 6 ? ', …' : ''}`;
    case 'matches':
      return `${outcome ? '' : '!'}/${test[1]}/${test[2]}.test(${term})`;
    case 'includes':
    case 'startsWith':
    case 'endsWith':
      return `${outcome ? '' : '!'}${term}.${test[0]}(${list([test[1]])})`;
    default: {
      const operator = outcome ? test[0] : OPPOSITES[test[0]];
      return operator ? `${term} ${operator} ${list([test[1]])}` : `!(${term} ${test[0]} ${list([test[1]])})`;
    }
  }
}
