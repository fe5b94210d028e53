/** Changes the arguments of a call so that they meet a precondition, as far as their types allow. */
import * as K from '../../ir/kinds.ts';
import { primitive, type Value, valuesIn } from '../../runtime/values/value.ts';
import type { Arguments } from '../generator/arguments.ts';
import type { Builder } from '../generator/builder.ts';
import { Guess, type Step } from '../sequences/sequence.ts';
import type { Condition } from './aim.ts';

/** How many arguments are made up, to find one that has a fitting part. */
const TRIES = 8;
const ABSENT = primitive(undefined);
const CANDIDATES = [undefined, false, true, 0, 1, '', 'a', null].map(primitive);

/** `scratch` is for making up values; its steps are not used. */
export function meeting(step: Step, conditions: readonly Condition[], args: Arguments, scratch: Builder): Step {
  return conditions
    .filter(({ fn }) => fn === step.op.fn)
    .reduce((met, condition) => meetingOne(met, condition, args, scratch), step);
}

function meetingOne(step: Step, condition: Condition, args: Arguments, scratch: Builder): Step {
  const { position, path, kinds } = condition;
  const { op } = step;
  if (position > step.args.length) return step;
  const old = step.args[position] ?? ABSENT;
  const wanted =
    'equals' in condition ? [primitive(condition.equals)] : CANDIDATES.filter((value) => kindsOf(value) & kinds);
  const present = partAt(old, path);
  if (!present || (kindsOf(present) & kinds && !('equals' in condition))) return step;
  if (
    path.length === 0 &&
    kinds & K.UNDEFINED &&
    step.args.every((_, index) => index < position || args.mayBeLeftOut(op, index))
  )
    return {
      ...step,
      args: step.args.slice(0, position),
      guess: args.parameterOf(op, position).isOptional ? step.guess : Guess.byUse,
    };
  const isLike = (value: Value): boolean =>
    value.is === 'primitive' && present.is === 'primitive' && typeof value.value === typeof present.value;
  const isUsable = (part: Value | undefined): part is Value =>
    part !== undefined &&
    part !== ABSENT &&
    (kindsOf(part) & kinds) !== 0 &&
    valuesIn(part).every(({ is }) => is !== 'result');
  const made =
    'equals' in condition
      ? []
      : Array.from({ length: TRIES }, () => partAt(args.one(op, position, scratch), path)).filter(isUsable);
  const changed = [...wanted.filter((value) => isLike(value) || args.isDeclared(op, position)), ...made].map((value) =>
    withPart(old, path, value),
  );
  const allowed = changed.find((value) => !args.isDeclared(op, position) || args.allows(op, position, value));
  return allowed
    ? {
        ...step,
        args: step.args.toSpliced(position, 1, allowed),
        guess: Math.max(step.guess ?? Guess.none, scratch.guess),
      }
    : step;
}

function kindsOf(value: Value): K.Kinds {
  if (value.is === 'primitive') return typeof value.value === 'bigint' ? K.BIGINT : K.kindOf(value.value);
  return value.is === 'callback' ? K.FUNCTION : value.is === 'array' ? K.ARRAY : K.PLAIN;
}

/** Nothing, where the way leads through something else than a literal. */
function partAt(value: Value, [key, ...rest]: readonly string[]): Value | undefined {
  if (key === undefined) return value;
  return value.is === 'object' ? partAt(value.entries.find(([name]) => name === key)?.[1] ?? ABSENT, rest) : undefined;
}

function withPart(value: Value, [key, ...rest]: readonly string[], part: Value): Value {
  if (key === undefined || value.is !== 'object') return part;
  const inner = withPart(partAt(value, [key]) ?? ABSENT, rest, part);
  const others = value.entries.filter(([name]) => name !== key);
  return {
    ...value,
    entries: inner.is === 'primitive' && inner.value === undefined ? others : [...others, [key, inner]],
  };
}
