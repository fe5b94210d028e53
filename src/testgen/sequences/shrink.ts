/** Makes sequences smaller, for as long as they still do what they were kept for. */
import { mapParts, partsOf, primitive, type Value } from '../../runtime/values/value.ts';
import type { Outcome } from '../executor/protocol.ts';
import { type Sequence, type Step, without } from './sequence.ts';

export interface Shrinking {
  sequence: Sequence;
  outcome: Outcome;
  readonly stillDoes: (outcome: Outcome, sequence: Sequence) => boolean;
  /** Texts and numbers become the plainest ones, where it makes no difference. */
  readonly isPlain?: boolean;
  /** Whether an argument may become another value, or with none be left out. */
  readonly allows: (step: Step, position: number, value: Value | undefined) => boolean;
}

type Run = (sequences: readonly Sequence[]) => Promise<Outcome[]>;

/** Shorter texts are left as they are, which keeps them readable. */
const LONG_TEXT = 30;

/** All side by side, with at most `tries` runs of each. */
export async function shrinkAll(items: readonly Shrinking[], run: Run, tries: number): Promise<void> {
  let open = items.map((item) => ({ item, next: 0, smaller: smallerThan(item) }));
  for (let round = 0; round < tries; round++) {
    open = open.filter(({ next, smaller }) => next < smaller.length);
    const sequences = open.map(({ next, smaller }) => smaller[next]?.() ?? []);
    const outcomes = await run(sequences);
    open.forEach((state, index) => {
      const [sequence = [], outcome] = [sequences[index], outcomes[index]];
      if (outcome && state.item.stillDoes(outcome, sequence))
        state.smaller = smallerThan(Object.assign(state.item, { sequence, outcome }));
      else state.next++;
    });
  }
}

/** The greatest cuts first. */
function smallerThan({ sequence, allows, isPlain }: Shrinking): (() => Sequence)[] {
  const lastOp = sequence.at(-1)?.op;
  const shorter = sequence.flatMap((_, index) => {
    const [cut, chained] = [without(sequence, index), without(sequence, index, true)];
    const chosen = chained.length > cut.length ? chained : cut;
    return chosen.length > 0 && (index === sequence.length - 1 || chosen.at(-1)?.op === lastOp) ? [() => chosen] : [];
  });
  const simpler = sequence.flatMap((step, index) => {
    const withArgs = (args: readonly Value[]) => () => sequence.with(index, { ...step, args });
    const last = step.args.length - 1;
    const fewer =
      (step.op.does === 'call' || step.op.does === 'new') && last >= 0 && allows(step, last, undefined)
        ? [withArgs(step.args.slice(0, -1))]
        : [];
    const changed = step.args.flatMap((arg, position) =>
      [...(isPlain ? plainerThan(arg) : []), ...simplerThan(arg)]
        .filter((value) => allows(step, position, value))
        .map((value) => withArgs(step.args.with(position, value))),
    );
    return [...fewer, ...changed];
  });
  return [...shorter.reverse(), ...simpler];
}

function plainerThan(value: Value): Value[] {
  const given = value.is === 'primitive' ? value.value : undefined;
  const plain = typeof given === 'string' && given !== '' ? 'a' : typeof given === 'number' && given !== 0 ? 1 : given;
  return plain === given ? [] : [primitive(plain)];
}

/** Records and tuples inside an argument stay whole, so that the data still looks like the real thing. */
function simplerThan(value: Value, isInside = false): Value[] {
  const parts = partsOf(value);
  const inside = parts.flatMap((part, index) =>
    simplerThan(part, true).map((simpler) => mapParts(value, (old, at) => (at === index ? simpler : old))),
  );
  const isWhole = isInside && (value.is === 'object' || parts.some(({ is }) => is !== parts[0]?.is));
  return [...(isWhole ? [] : cutsOf(value)), ...inside];
}

function cutsOf(value: Value): Value[] {
  switch (value.is) {
    case 'array':
    case 'set':
      return pieces(value.items).map((items) => ({ ...value, items }));
    case 'object':
      return pieces(value.entries).map((entries) => ({ ...value, entries }));
    case 'map':
      return pieces(value.pairs).map((pairs) => ({ ...value, pairs }));
    case 'callback':
      return value.body.length > 0 ? [{ ...value, body: [] }] : [];
    case 'primitive':
      if (typeof value.value !== 'string' || value.value.length <= LONG_TEXT) return [];
      return pieces(value.value.split(value.value.includes('\n') ? /(?<=\n)/ : /(?<=\W)\b/)).map((parts) =>
        primitive(parts.join('')),
      );
    default:
      return [];
  }
}

/** The list without a half, and without each of a few smaller parts. */
function pieces<T>(items: readonly T[]): T[][] {
  const sizes = new Set([Math.ceil(items.length / 2), Math.ceil(items.length / 6)]);
  return [...sizes].flatMap((size) =>
    Array.from({ length: size && Math.ceil(items.length / size) }, (_, index) => items.toSpliced(index * size, size)),
  );
}
