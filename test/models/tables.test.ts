import { describe, expect, test } from 'vitest';
import { collectionsAddedToBy, guessedMethod, ownerNamed } from '../../src/models/index.ts';
import { OWNERS, partsOf, rowOf } from './runtime.ts';

describe('the tables', () => {
  test('define each owner once', () => {
    const names = OWNERS.map(([name]) => name);
    expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  });

  test('refer only to owners that they define', () => {
    const named = partsOf(OWNERS).flatMap((part) => [part.builtin, part.instance, part.inherits]);
    expect(named.filter((name) => typeof name === 'string' && !ownerNamed(name))).toEqual([]);
  });

  // `seldomNull` and `quietly` set the field to undefined, which tells a decision from an oversight.
  test('say when, wherever a witness may start', () => {
    const silent = partsOf(OWNERS).filter((part) => {
      const flows = part.returns ?? part.value ?? part.others;
      return Array.isArray(flows) && (flows.includes('null') || flows.includes('undefined')) && !('when' in part);
    });
    expect(silent).toEqual([]);
  });

  test('give a result to every function that returns', () => {
    const empty = partsOf(OWNERS).filter((part) => Array.isArray(part.returns) && part.returns.length === 0);
    expect(empty.filter((part) => !part.neverReturns)).toEqual([]);
  });
});

describe('lookups', () => {
  test.each(['constructor', 'toString', '__proto__'])('are not misled by %s', (name) => {
    expect([ownerNamed(name), guessedMethod(name), collectionsAddedToBy(name)]).toEqual([undefined, undefined, []]);
  });

  test('guess a method from a telling name only', () => {
    expect(guessedMethod('exec')).toBe(rowOf('RegExp.prototype', 'exec'));
    expect(guessedMethod('querySelector')?.returns).toContain('null');
    expect(guessedMethod('get')).toBeUndefined();
  });

  test('know the methods that add', () => {
    const adding = ['push', 'unshift', 'splice', 'fill', 'set', 'add'];
    expect([...adding, 'pop', 'get', 'concat'].filter((name) => collectionsAddedToBy(name).length > 0)).toEqual(adding);
  });
});
