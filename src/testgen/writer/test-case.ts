/** A test, whatever its runner. */
import type { Binding } from './bindings.ts';
import { type Code, flat, group } from './code.ts';

export type Runner = 'node' | 'vitest' | 'jest';

export interface TestCase {
  readonly name: string;
  readonly isAsync: boolean;
  /** Milliseconds, for the runners that have a limit of their own. */
  readonly timeout?: number;
  readonly bindings: ReadonlySet<Binding>;
  readonly statements: readonly Statement[];
}

export type Statement = { readonly code: Code } | Assertion;

export type Assertion =
  | { readonly asserts: 'same' | 'equal' | 'instance'; readonly actual: Code; readonly expected: Code }
  /** The fields of the error are source text. */
  | {
      readonly asserts: 'throws' | 'rejects';
      readonly actual: Code;
      readonly name?: string;
      readonly message?: string;
    };

/** By name: the functions that a test may call. A file has those that it needs. */
export const HELPERS = {
  sleep: 'const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));',
  until: `async function until(isDone) {
  for (let turn = 0; turn < 2000 && !isDone(); turn++) await sleep(1);
}`,
};

export function helpersFor(text: string): string[] {
  if (/^\s*await until\(/m.test(text)) return [HELPERS.sleep, HELPERS.until];
  return /^\s*await sleep\(/m.test(text) ? [HELPERS.sleep] : [];
}

export function printStatement(statement: Statement, runner: Runner): Code {
  if ('code' in statement) return statement.code;
  return [runner === 'node' ? withAssert(statement) : withExpect(statement), ';'];
}

const call = (callee: Code, ...args: Code[]): Code => [callee, group('(', args, ')')];

function withAssert(assertion: Assertion): Code {
  const { actual } = assertion;
  switch (assertion.asserts) {
    case 'same':
      return call('assert.equal', actual, assertion.expected);
    case 'equal':
      return call('assert.deepEqual', actual, assertion.expected);
    case 'instance':
      return call('assert.ok', [actual, ' instanceof ', assertion.expected]);
    case 'throws':
      return call('assert.throws', thunkOf(actual), ...errorOf(assertion));
    case 'rejects':
      return call('await assert.rejects', ['async ', thunkOf(actual)], ...errorOf(assertion));
  }
}

function withExpect(assertion: Assertion): Code {
  const { actual } = assertion;
  if ('expected' in assertion) {
    const matcher = { same: '.toBe', equal: '.toEqual', instance: '.toBeInstanceOf' }[assertion.asserts];
    return call([call('expect', actual), matcher], assertion.expected);
  }
  if (assertion.asserts === 'throws')
    return call([call('expect', thunkOf(actual)), '.toThrow'], ...(assertion.message ? [assertion.message] : []));
  const [error] = errorOf(assertion);
  const rejection = [call('await expect', ['async ', thunkOf(actual)]), '.rejects'];
  return error ? call([rejection, '.toMatchObject'], error) : [rejection, '.toBeDefined()'];
}

const thunkOf = (code: Code): Code => ['() => ', /^[\w$.]+ = /.test(flat(code)) ? ['(', code, ')'] : code];

function errorOf({ name, message }: { readonly name?: string; readonly message?: string }): Code[] {
  const fields = [...(name ? [`name: ${name}`] : []), ...(message ? [`message: ${message}`] : [])];
  return fields.length === 0 ? [] : [group('{', fields, '}')];
}
