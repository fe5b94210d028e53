import { expect, test } from 'vitest';
import { Snapshot } from '../../src/runtime/mutations/snapshot.ts';

const state = () => ({
  n: Number.NaN,
  deep: { list: [{ n: 0 }] },
  map: new Map([[{ n: 0 }, 0]]),
  set: new Set<number>(),
  date: new Date(0),
  bytes: new Uint8Array(4),
  pattern: /a/g,
});

function differenceAfter<T>(value: T, change: (value: T) => unknown): 'none' | 'itself' | 'below' {
  const before = new Snapshot([value]);
  change(value);
  const cell = before.differenceFrom(new Snapshot([value]));
  return cell < 0 ? 'none' : cell < before.ownCells ? 'itself' : 'below';
}

test.each<[string, (value: ReturnType<typeof state>) => unknown]>([
  ['none', (value) => (value.n = Number.NaN)],
  ['itself', (value) => (value.deep = { ...value.deep })],
  ['itself', (value) => Object.freeze(value)],
  ['below', (value) => value.deep.list.map((one) => one.n++)],
  ['below', (value) => value.map.forEach((_, key) => key.n++)],
  ['below', (value) => value.set.add(1)],
  ['below', (value) => value.date.setTime(1)],
  ['below', (value) => value.bytes.fill(1, 3)],
  ['below', (value) => value.pattern.test('a')],
])('%s after %s', (expected, change) => {
  expect(differenceAfter(state(), change)).toBe(expected);
});

test('runs no getter, trap or formatter of stacks', () => {
  const ran: string[] = [];
  const spy = new Proxy({}, new Proxy({}, { get: (_, trap) => void ran.push(String(trap)) }));
  class Sly extends Map {
    override forEach = () => void ran.push('forEach');
    override get size() {
      return ran.push('size');
    }
  }
  const value = { spy, heir: Object.create(spy), map: new Sly(), error: new Error('lazy') };
  Object.defineProperty(value, 'got', { get: () => ran.push('getter'), enumerable: true });
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = () => ran.push('stack');
  const snapshot = new Snapshot([value]);
  Error.prepareStackTrace = prepareStackTrace;
  expect({ ran, isPartial: snapshot.isPartial }).toEqual({ ran: [], isPartial: true });
});

test('says when it has not seen all', () => {
  const Hiding = new Function('return class { #n = 0; bump() { this.#n++; } }')();
  const huge = Array.from({ length: 100_000 }, () => ({}));
  for (const part of [new Hiding(), new WeakMap(), [1].values(), huge])
    expect(new Snapshot([{ part }]).isPartial).toBe(true);
  expect(new Snapshot([huge]).cells.length).toBeLessThan(100);
  expect(new Snapshot([state()]).isPartial).toBe(false);
});
