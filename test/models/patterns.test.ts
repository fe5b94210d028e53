import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPattern } from '../../src/models/patterns.ts';

const { alternatives } = fc.letrec<{ alternatives: string; element: string }>((tie) => ({
  alternatives: fc
    .array(
      fc.array(tie('element'), { maxLength: 3 }).map((elements) => elements.join('')),
      { minLength: 1, maxLength: 2 },
    )
    .map((all) => all.join('|')),
  element: fc
    .tuple(
      fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom('a', 'b', '.', '[^]', '[\\s\\S]', '[]', '\\s', '^', '$', '\\b', '\\1'),
        fc
          .tuple(fc.constantFrom('(', '(', '(', '(?:', '(?=', '(?!', '(?<=', '(?<!'), tie('alternatives'))
          .map(([opening, inside]) => `${opening}${inside})`),
      ),
      fc.constantFrom('', '', '', '*', '*', '?', '+', '*?', '{2}', '{0}'),
    )
    .map((parts) => parts.join('')),
}));

const TEXTS = ['', 'a', 'b', 'ab', 'ba', 'aab', ' ', '\n', 'a\nb'];

function compiled(pattern: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}

test('what is read from a pattern holds of its matches', () => {
  const seen = { certain: 0, matchesAnything: 0, neverEmpty: 0 };
  const property = fc.property(alternatives, fc.constantFrom('', 's', 'm', 'y', 'u', 'i'), (pattern, flags) => {
    const read = compiled(pattern, flags) && readPattern({ pattern, flags });
    if (!read) return;
    seen.certain += Number(read.groups.some(({ isCertain }) => isCertain));
    seen.matchesAnything += Number(read.matchesAnything);
    seen.neverEmpty += Number(read.shortest > 0);
    for (const text of TEXTS) {
      const match = new RegExp(pattern, flags).exec(text);
      expect({
        isMissed: read.matchesAnything && match === null,
        isTooShort: match !== null && match[0].length < read.shortest,
        groups: (match?.length ?? read.groups.length + 1) - 1,
        absent: read.groups.filter(({ isCertain }, index) => isCertain && match && match[index + 1] === undefined),
      }).toEqual({ isMissed: false, isTooShort: false, groups: read.groups.length, absent: [] });
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(30);
});
