import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Store } from '../../src/pipeline/cache/store.ts';
import { writeTree } from '../support/tree.ts';

const filesOf = (root: string): string[] =>
  readdirSync(join(root, '.nullius/cache')).map((name) => join(root, '.nullius/cache', name));

const age = (path: string, hours: number): void =>
  utimesSync(path, new Date(), new Date(Date.now() - hours * 3_600_000));

test('gives back the last blob of a name, in a folder that git ignores', () => {
  const root = writeTree({});
  new Store(root).put('../a', Buffer.from('old'));
  new Store(root).put('../a', Buffer.from('new'));
  expect(new Store(root).get('../a')?.toString()).toBe('new');
  expect(new Store(root).get('b')).toBeUndefined();
  expect(filesOf(root)).toHaveLength(1);
  expect(readFileSync(join(root, '.nullius/.gitignore'), 'utf8')).toBe('*\n');
});

test.for<[string, (bytes: Buffer) => Buffer]>([
  ['emptied', () => Buffer.alloc(0)],
  ['cut short', (bytes) => bytes.subarray(0, -1)],
  ['changed in one byte', (bytes) => Buffer.concat([bytes.subarray(0, -1), Buffer.from('!')])],
])('a blob that was %s is not there', ([, damage]) => {
  const root = writeTree({});
  const store = new Store(root);
  store.put('a', Buffer.from('content'));
  for (const path of filesOf(root)) writeFileSync(path, damage(readFileSync(path)));
  expect(store.get('a')).toBeUndefined();
});

test('a blob under the name of another is not there', () => {
  const root = writeTree({});
  const store = new Store(root);
  for (const name of ['a', 'b']) store.put(name, Buffer.from(name));
  const contents = filesOf(root).map((path) => readFileSync(path));
  filesOf(root).forEach((path, index) => writeFileSync(path, contents[1 - index] ?? ''));
  expect([store.get('a'), store.get('b')]).toEqual([undefined, undefined]);
});

test('where the folder cannot be made, nothing is kept and nothing is lost', () => {
  const root = writeTree({ '.nullius': 'mine' });
  const store = new Store(root);
  store.put('a', Buffer.from('a'));
  store.trim();
  expect(store.get('a')).toBeUndefined();
  expect(readFileSync(join(root, '.nullius'), 'utf8')).toBe('mine');
});

test('trimming removes what was used longest ago and abandoned drafts, and no file of anyone else', () => {
  const [abandoned = '', fresh = ''] = ['a', 'b'].map(
    (digit) => `.nullius/cache/${digit.repeat(40)}.${'0'.repeat(16)}.draft`,
  );
  const root = writeTree({ [abandoned]: '', '.nullius/cache/notes.txt': 'x'.repeat(1000) });
  const store = new Store(root, 300);
  for (const name of ['a', 'b', 'c']) store.put(name, Buffer.alloc(100));
  for (const path of filesOf(root)) age(path, 2);
  writeFileSync(join(root, fresh), '');
  for (const name of ['a', 'c']) store.get(name);
  store.trim();
  expect(['a', 'b', 'c'].filter((name) => store.get(name))).toEqual(['a', 'c']);
  expect(filesOf(root).filter((path) => /\.(?:draft|txt)$/.test(path))).toEqual(
    [fresh, '.nullius/cache/notes.txt'].map((name) => join(root, name)),
  );
});
