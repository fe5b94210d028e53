/** Turns a value that was seen into checks. A large one is checked in part. */
import { homedir, hostname, tmpdir } from 'node:os';
import { type Entry, isData, primitive, type Value, valuesIn } from '../../runtime/values/value.ts';
import type { Catalogue } from '../generator/catalogue.ts';
import { flat } from '../writer/code.ts';
import { access, printValue } from '../writer/literals.ts';
import type { Check, Source } from './draft.ts';

type Part = Omit<Check, 'of'>;

const LONGEST = 600;
const START = 120;
const MOST_PARTS = 5;

/** A text with one of these would be another on another machine. Short ones may be there by chance. */
const LOCAL = [homedir(), hostname(), tmpdir() + '/nullius-', process.version, process.execPath].filter(
  (text) => text.length > 4,
);

export function checksOf(of: Source, value: Value, most: number, catalogue: Catalogue): Check[] {
  const parts = partsFor(value, '', catalogue).slice(0, most);
  return parts.map((part) => ({ of, ...part }));
}

/** For a check that has failed: those of its parts, some of which may hold. */
export function partialChecks({ of, path, expected }: Check, catalogue: Catalogue): Check[] {
  const parts = expected.is === 'object' || expected.is === 'array' ? partsOfLarge(expected, path, catalogue) : [];
  return parts.slice(0, MOST_PARTS).map((part) => ({ of, ...part }));
}

export const isLocal = (text: string): boolean => LOCAL.some((local) => text.includes(local));

function partsFor(value: Value, path: string, catalogue: Catalogue): Part[] {
  if (!isWritable(value)) return partsOfLarge(value, path, catalogue);
  return [{ path, asserts: value.is === 'primitive' || value.is === 'result' ? 'same' : 'equal', expected: value }];
}

function partsOfLarge(value: Value, path: string, catalogue: Catalogue): Part[] {
  const same = (more: string, expected: Value): Part => ({ path: path + more, asserts: 'same', expected });
  const within = (entries: readonly Entry[]): Part[] =>
    inTurns(entries.map(([key, part]) => partsFor(part, path + access(key), catalogue)));
  switch (value.is) {
    case 'primitive':
      if (typeof value.value !== 'string' || isLocal(value.value)) return [];
      return [
        same('.length', primitive(value.value.length)),
        same(`.slice(0, ${START})`, primitive(value.value.slice(0, START))),
      ];
    case 'array':
    case 'long': {
      const length = value.is === 'long' ? value.length : value.items.length;
      return [
        same('.length', primitive(length)),
        ...within(value.items.slice(0, 3).map((item, index) => [String(index), item])),
      ];
    }
    case 'object':
      return within(value.entries);
    case 'instance': {
      const type = catalogue.classNamed(catalogue.spelt(value.name));
      return [
        ...(type ? [{ path, asserts: 'instance', expected: type } as const] : []),
        ...within(value.entries.filter(([key]) => !catalogue.subject.hiddenFields.has(key))),
      ];
    }
    case 'error':
      return within([
        value.message === undefined ? ['name', primitive(value.name)] : ['message', primitive(value.message)],
      ]);
    case 'bytes':
      return value.type === 'ArrayBuffer' ? [] : [same('.length', primitive(value.items.length))];
    case 'function':
      return path === '' ? [{ path, asserts: 'function', expected: primitive('function') }] : [];
    default:
      return [];
  }
}

function isWritable(value: Value): boolean {
  if (!isData(value)) return false;
  const isUnfit = (part: Value): boolean =>
    part.is === 'error' ||
    (part.is === 'date' && Number.isNaN(part.time)) ||
    (part.is === 'primitive' && isLocal(String(part.value)));
  const text = flat(printValue(value, { result: () => 'result', export: () => '', calls: () => undefined }));
  return text.length <= LONGEST && !valuesIn(value).some(isUnfit);
}

/** The first of each list, then the second, and so on. What is absent or empty says least, and comes last. */
function inTurns(lists: readonly Part[][]): Part[] {
  const isDull = ({ expected }: Part): boolean =>
    expected.is === 'primitive'
      ? expected.value === undefined || expected.value === null
      : valuesIn(expected).length === 1;
  const ranked = lists.flatMap((list) => list.map((part, turn) => ({ part, rank: turn + (isDull(part) ? 2.5 : 0) })));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ part }) => part);
}
