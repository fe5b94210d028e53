import { API } from 'typescript/sync';
import { afterAll, describe, expect, test } from 'vitest';
import type { Member, Owner } from '../../src/models/model.ts';
import { arrayOf, instanceOf, promiseOf, pure, value, words } from '../../src/models/rows.ts';
import { PLATFORM_TABLES } from '../../src/models/tables.ts';
import { ROOT } from '../support/command.ts';
import { leftBy, uncovered } from './covers.ts';
import { declare, PLATFORMS } from './declared.ts';
import { OVERRULED, UNDECLARED } from './exceptions.ts';
import { OWNERS } from './runtime.ts';

const api = new API({ cwd: ROOT });
afterAll(() => api.close());

const NAMES = OWNERS.map(([name]) => name);
const DECLARED = Object.values(PLATFORMS).map((lib) => declare(api, lib, NAMES));

/** What the row leaves out on any platform; undefined if none declares the member. */
function leftOut(owner: string, name: string, member: Member): string[] | undefined {
  const found = DECLARED.flatMap((declared) => {
    const symbol = declared.typeOf(owner)?.getProperty(name);
    return symbol ? [uncovered(declared, member, declared.checker.getTypeOfSymbol(symbol))] : [];
  });
  return found.length === 0 ? undefined : [...new Set(found.flat())];
}

function leftOutByOwner(owner: string, { call, indexed, others }: Owner): string[] {
  return DECLARED.flatMap((declared) => {
    const type = declared.typeOf(owner);
    const [element, other] = [type?.getNumberIndexType(), type?.getStringIndexType()];
    const left = [
      ...(indexed && element ? leftBy(declared, indexed, element) : []),
      ...(others && others !== 'none' && other ? leftBy(declared, others, other) : []),
    ].map((one) => declared.checker.typeToString(one));
    return [...left, ...(call && type?.getCallSignatures().length ? uncovered(declared, call, type) : [])];
  });
}

// What every object has is the business of the core tables.
const isUniversal = (name: string): boolean => name === 'prototype' || name in Object.prototype;

const PLATFORM_OWNERS = PLATFORM_TABLES.flatMap((table) => Object.entries(table));
const ROWS = PLATFORM_OWNERS.flatMap(([owner, rows]) => [
  { path: owner, left: leftOutByOwner(owner, rows) },
  ...Object.entries(rows.members)
    .filter(([name]) => !isUniversal(name))
    .map(([name, member]) => ({ path: `${owner}.${name}`, left: leftOut(owner, name, member) })),
]);

const listed = (exceptions: Record<string, string>): string[] => Object.values(exceptions).flatMap(words).sort();

// The lists are compared both ways, so an exception that is no longer needed fails too.
describe('against the declarations', () => {
  test('every member is declared', () => {
    const undeclared = ROWS.filter(({ left }) => !left).map(({ path }) => path);
    expect(undeclared.sort()).toEqual(listed(UNDECLARED));
  });

  test('every row allows all that is declared, null and undefined above all', () => {
    const narrower = ROWS.filter(({ left }) => left?.length);
    const excepted = listed(OVERRULED);
    expect(narrower.filter(({ path }) => !excepted.includes(path)).map(({ path, left }) => `${path}: ${left}`)).toEqual(
      [],
    );
    expect(narrower.map(({ path }) => path).sort()).toEqual(excepted);
  });

  test.each<[string, string, Member, string[]]>([
    ['Node.prototype', 'parentNode', value(instanceOf('Node')), ['null']],
    ['Storage.prototype', 'getItem', pure('string', 'missing'), ['null']],
    ['node:fs/promises', 'mkdir', pure(promiseOf('string')), ['Promise<string | undefined>', 'Promise<void>']],
    ['node:os', 'loadavg', pure(arrayOf('string')), ['number[]']],
    ['Node.prototype', 'getRootNode', pure(instanceOf('Element')), ['Node']],
  ])('a wrong row for %s.%s is noticed', (owner, name, member, left) => {
    expect(leftOut(owner, name, member)).toEqual(left);
  });
});
