import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeySet } from '../../src/facts/key-set.ts';

const KEYS = ['a', 'b', 'c', 'd'];
const step = fc.tuple(fc.constantFrom('with', 'without', 'intersection'), fc.nat(), fc.nat(), fc.constantFrom(...KEYS));

test('sets that share a table behave like separate ones, whatever is made from them later', () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 40 }), (steps) => {
      const made = [{ set: KeySet.of(), keys: [] as string[] }];
      for (const [operation, first, second, key] of steps) {
        const [a, b] = [made[first % made.length], made[second % made.length]];
        if (!a || !b) continue;
        if (operation === 'with') made.push({ set: a.set.with(key), keys: [...a.keys, key] });
        else if (operation === 'without') made.push({ set: a.set.without(key), keys: a.keys.filter((k) => k !== key) });
        else made.push({ set: a.set.intersection(b.set), keys: a.keys.filter((k) => b.keys.includes(k)) });
      }
      for (const { set, keys } of made)
        expect(KEYS.filter((key) => set.has(key))).toEqual(KEYS.filter((key) => keys.includes(key)));
    }),
    { seed: 1 },
  );
});
