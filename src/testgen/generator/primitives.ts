/** Texts and numbers: common ones, those of the source, and small changes of others. */
import type { Builder } from './builder.ts';

const TEXTS = [
  'a',
  'b',
  'abc',
  'key',
  'name',
  'hello world',
  'Foo',
  '1',
  '42',
  'a.b',
  'a,b',
  '/a/b',
  'a=1',
  'https://example.com/a?b=1',
] as const;
const ODD_TEXTS = ['', '', ' ', '-1', '1.5', 'é', '😀', 'a\nb', '%', '__proto__', 'true'] as const;
const NUMBERS = [0, 1, 1, 2, 3, 5, 10, 100] as const;
const ODD_NUMBERS = [-1, -10, 0.5, 1.5, 255, 256, 1000, 65_536] as const;
const ODDEST_NUMBERS = [NaN, Infinity, 2 ** 32] as const;

const isText = (value: unknown): value is string => typeof value === 'string';
const isNumber = (value: unknown): value is number => typeof value === 'number';

export function someText(builder: Builder, samples: readonly string[] = []): string {
  const { random } = builder.stock;
  const text = random.firstOf<string>([
    [4, () => random.pick(samples)],
    [3, () => random.pick(builder.primitives.filter(isText))],
    [3, () => random.pick(builder.words.constants.filter(isText))],
    [3, () => random.pick(TEXTS)],
    [1, () => random.pick(ODD_TEXTS)],
    [1, () => variedText(random.pick(TEXTS), builder)],
    [1.5, () => random.pick(builder.primitives.filter(isText))?.concat(random.pick(['.a', '.a.b', '/a']))],
  ]);
  return text ?? '';
}

export function someNumber(builder: Builder): number {
  const { random, isStrict } = builder.stock;
  const spelled = random.pick(builder.words.constants.filter(isNumber));
  const number = random.firstOf<number>([
    [2, () => random.pick(builder.primitives.filter(isNumber))],
    [2, () => (spelled === undefined ? undefined : spelled + random.pick([0, 0, 1, -1]))],
    [5, () => random.pick(NUMBERS)],
    [1.5, () => random.pick(ODD_NUMBERS)],
    [isStrict ? 0 : 0.3, () => random.pick(ODDEST_NUMBERS)],
  ]);
  return number ?? 0;
}

/** A word or a character of it is dropped, doubled or replaced; or one is put in. */
export function variedText(text: string, builder: Builder): string {
  const { random } = builder.stock;
  const tokens = random.chance(0.75) ? (text.match(/\w+|\s+|[^]/gu) ?? []) : Array.from(text);
  const index = random.chance(0.15) ? tokens.length : random.below(tokens.length);
  const word = (): string =>
    (random.chance(0.7) ? random.pick(builder.words.constants.filter(isText)) : undefined) ??
    random.pick([...tokens, ...TEXTS.slice(0, 4), ...ODD_TEXTS, String(someNumber(builder))]) ??
    '';
  const span = 1 + random.below(3);
  const changed = random.firstOf<string[]>([
    [4, () => tokens.toSpliced(index, 1, word())],
    [4, () => tokens.toSpliced(index, 0, word())],
    [1, () => tokens.toSpliced(index, 0, word(), ' ', word(), ' ')],
    [2, () => tokens.toSpliced(index, span)],
    [1, () => tokens.toSpliced(index, 0, ...tokens.slice(index, index + span))],
    [1, () => tokens.slice(0, index)],
    [0.3, () => tokens.map((token, at) => (at === index ? token.toUpperCase() : token))],
  ]);
  return (changed ?? tokens).join('');
}
