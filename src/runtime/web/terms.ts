/**
 * The language of path constraints, after "Finding Bugs in Web Applications Using Dynamic Test Generation and Explicit-State Model
 * Checking" by Shay Artzi and others.
 *
 * A *variable* is one input of one request. A *term* is a variable and the *operations* that the app has applied to it. A *conjunct*
 * says that a *test* of a term had some outcome, at a *site* in the source. Terms and tests can be evaluated, which is how the app's
 * side finds outcomes and how the solver checks its guesses.
 */
import { type Json, unescaped } from '../visit/request.ts';

export interface Variable {
  /** Which request of the sequence, from 0. */
  readonly step: number;
  readonly place: 'method' | 'path' | 'query' | 'body' | 'cookie';
  /** Empty for the method and the path. */
  readonly name: string;
}

export type Constant = string | number | boolean | null;

export const STRING_METHODS =
  /^(?:trim(?:Start|End)?|to(?:Lower|Upper)Case|slice|substr(?:ing)?|charAt|at|replace(?:All)?)$/;

export type Operation =
  | readonly ['number' | 'int' | 'float' | 'length' | 'decode']
  | readonly ['+' | '*' | '/' | '%', number]
  | readonly ['call', method: string, ...args: Constant[]]
  | readonly ['part', separator: string, index: number]
  | readonly ['group', pattern: string, flags: string, index: number];

export type Order = '<' | '<=' | '>' | '>=';

export type Test =
  | readonly ['present' | 'truthy' | 'numeric']
  | readonly ['===' | '==' | Order, Constant]
  | readonly ['includes' | 'startsWith' | 'endsWith' | 'type', string]
  | readonly ['matches', pattern: string, flags: string]
  | readonly ['in', ...keys: Constant[]];

export interface Term {
  readonly variable: Variable;
  readonly operations: readonly Operation[];
}

export interface Conjunct extends Term {
  /** A point in the sources; -1 for the read of a field, which a library may make. */
  readonly site: number;
  readonly test: Test;
  readonly outcome: boolean;
}

/** Undefined for an input that is missing, and for an operation that would throw. */
export type Value = Json | undefined;

export const FLIPPED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export function applied(operation: Operation, value: Value): Value {
  if (value === undefined) return undefined;
  const text = typeof value === 'object' ? undefined : String(value);
  switch (operation[0]) {
    case 'number':
      return Number(text);
    case 'int':
      return Number.parseInt(text ?? '');
    case 'float':
      return Number.parseFloat(text ?? '');
    case 'length':
      return typeof value === 'string' || Array.isArray(value) ? value.length : undefined;
    case '+':
      return Number(text) + operation[1];
    case '*':
      return Number(text) * operation[1];
    case '/':
      return Number(text) / operation[1];
    case '%':
      return Number(text) % operation[1];
    default:
      return typeof value === 'string' ? appliedToText(operation, value) : undefined;
  }
}

function appliedToText(operation: Operation, text: string): Value {
  switch (operation[0]) {
    case 'call':
      return Reflect.apply<string, unknown[], Value>(
        Reflect.get(String.prototype, operation[1]),
        text,
        operation.slice(2),
      );
    case 'part':
      return text.split(operation[1])[operation[2]];
    case 'group':
      return new RegExp(operation[1], operation[2]).exec(text)?.[operation[3]];
    default:
      return unescaped(text);
  }
}

export function passes(test: Test, value: Value): boolean {
  switch (test[0]) {
    case 'present':
      return value !== undefined;
    case 'truthy':
      return Boolean(value);
    case 'type':
      return test[1] === 'array' ? Array.isArray(value) : typeof value === test[1];
    case '===':
      return value === test[1];
    default:
      return value !== undefined && typeof value !== 'object' && passesAsPrimitive(test, value);
  }
}

function passesAsPrimitive(test: Test, value: string | number | boolean): boolean {
  const text = String(value);
  switch (test[0]) {
    case '==':
      return test[1] !== null && (typeof value === typeof test[1] ? value === test[1] : +value === +test[1]);
    case '<':
      return value < (test[1] ?? 0);
    case '<=':
      return value <= (test[1] ?? 0);
    case '>':
      return value > (test[1] ?? 0);
    case '>=':
      return value >= (test[1] ?? 0);
    case 'includes':
    case 'startsWith':
    case 'endsWith':
      return text[test[0]](test[1]);
    case 'matches':
      return new RegExp(test[1], test[2]).test(text);
    case 'in':
      return test.slice(1).some((key) => String(key) === text);
    default:
      return !Number.isNaN(Number(value));
  }
}

export function holds({ operations, test, outcome }: Conjunct, input: Value): boolean {
  return (
    passes(
      test,
      operations.reduce<Value>((value, operation) => applied(operation, value), input),
    ) === outcome
  );
}
