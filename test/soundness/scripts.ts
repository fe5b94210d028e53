/** What outside code does with a package. Numbers choose among whatever there is at that moment of the run. */
import fc from 'fast-check';

export type Argument =
  | { readonly is: 'primitive'; readonly value: null | undefined | boolean | number | string }
  | { readonly is: 'held'; readonly index: number }
  | { readonly is: 'object' | 'array'; readonly f: Argument; readonly g: Argument }
  | {
      readonly is: 'callback' | 'iterable' | 'thenable';
      readonly steps: readonly Step[];
      readonly result: Argument;
      readonly throws: boolean;
    };

export type Step =
  /** Calls, constructs or reads a member of the exports, or of a value that the package handed out. */
  | {
      readonly does: 'use';
      readonly holder: number | undefined;
      readonly member: number;
      readonly args: readonly Argument[];
    }
  /** Sets a field of one of its own objects to null. */
  | { readonly does: 'clear'; readonly index: number }
  | { readonly does: 'wait' };

export interface Script {
  readonly seed: number;
  readonly steps: readonly Step[];
}

const index = fc.nat(11);
const often = <T>(weight: number, arbitrary: fc.Arbitrary<T>): fc.WeightedArbitrary<T> => ({ weight, arbitrary });

const primitive = fc.record({
  is: fc.constant('primitive'),
  value: fc.constantFrom(null, undefined, null, undefined, 0, 1, '', 'f', 'g', true, false),
});
const leaf = fc.oneof(primitive, fc.record({ is: fc.constant('held'), index }));

function data(part: fc.Arbitrary<Argument>): fc.Arbitrary<Argument> {
  return fc.record({ is: fc.constantFrom('object', 'object', 'object', 'object', 'array'), f: part, g: leaf });
}

const plain = fc.oneof({ withCrossShrink: true }, often(2, leaf), often(1, data(leaf)), often(3, data(data(leaf))));

function stepsWith(
  first: fc.Arbitrary<Argument>,
  second: fc.Arbitrary<Argument>,
  maxLength: number,
): fc.Arbitrary<Step[]> {
  const args = fc.oneof(
    { withCrossShrink: true },
    often<Argument[]>(1, fc.array(first, { maxLength: 1 })),
    often(4, fc.tuple(first, second)),
  );
  const step = fc.oneof(
    often(
      12,
      fc.record({
        does: fc.constant('use'),
        holder: fc.option(index, { nil: undefined, freq: 2 }),
        member: index,
        args,
      }),
    ),
    often(1, fc.record({ does: fc.constant('clear'), index })),
    often(1, fc.record({ does: fc.constant('wait') })),
  );
  return fc.array(step, { maxLength, size: 'max' });
}

const active = fc.record({
  is: fc.constantFrom('callback', 'callback', 'callback', 'callback', 'callback', 'callback', 'iterable', 'thenable'),
  steps: stepsWith(plain, plain, 3),
  result: plain,
  throws: fc.nat(7).map((n) => n === 7),
});

const mixed = (weight: number): fc.Arbitrary<Argument> =>
  fc.oneof({ withCrossShrink: true }, often(6, plain), often(weight, active));

/** Programs call their second parameter, so that is where most callbacks go. */
const script = fc.record({ seed: fc.noShrink(fc.nat()), steps: stepsWith(mixed(1), mixed(10), 12) });

export const scripts: fc.Arbitrary<Script[]> = fc.array(script, { minLength: 1, maxLength: 8, size: 'max' });
