/** Guesses at an input that meets one conjunct: values for its test, carried back through its operations. The solver checks them. */
import { escaped } from '../../../runtime/visit/request.ts';
import { applied, type Conjunct, type Operation, type Test, type Value } from '../../../runtime/web/terms.ts';
import { samplesOf } from '../../subject/samples.ts';

const LONGEST = 100_000;
const MOST = 10;

/** `spare` are values that nothing speaks for or against: a word and a number. */
export function guessesFor(
  { operations, test, outcome }: Conjunct,
  input: Value,
  spare: readonly [string, number],
): Value[] {
  const stages = [input ?? spare[0]];
  for (const operation of operations) stages.push(applied(operation, stages.at(-1)) ?? '');
  const targets = outcome ? passing(test, stages.at(-1), spare) : failing(test, stages.at(-1), spare);
  return operations.reduceRight(
    (wanted, operation, index) =>
      [...new Set(wanted.flatMap((target) => undone(operation, target, stages[index], stages[index + 1])))].slice(
        0,
        MOST,
      ),
    targets,
  );
}

function passing(test: Test, now: Value, [word, number]: readonly [string, number]): Value[] {
  const text = typeof now === 'string' ? now : word;
  switch (test[0]) {
    case 'present':
    case 'truthy':
      return [word];
    case 'numeric':
      return [number];
    case 'type':
      return [word, number, true, [word, word], { [word]: word }, undefined];
    case 'includes':
      return [text + test[1] + word, test[1] + text, text + test[1], test[1]];
    case 'startsWith':
      return [test[1] + text, test[1] + word, test[1]];
    case 'endsWith':
      return [text + test[1], test[1]];
    case 'matches':
      return samplesOf({ pattern: test[1], flags: test[2] }).sort((a, b) => b.length - a.length);
    case 'in':
      return test.slice(1);
    case '===':
    case '==':
      return [test[1]];
    default:
      return around(test[1], number);
  }
}

function failing(test: Test, now: Value, spare: readonly [string, number]): Value[] {
  const [word, number] = spare;
  const text = typeof now === 'string' ? now : word;
  switch (test[0]) {
    case 'present':
      return [undefined];
    case 'truthy':
      return ['', 0, undefined];
    case 'type':
      return passing(test, now, spare).toReversed().slice(1);
    case 'includes':
    case 'startsWith':
    case 'endsWith':
      return [text.replaceAll(test[1], ''), word];
    case '<':
    case '<=':
    case '>':
    case '>=':
      return around(test[1], number);
    default:
      return typeof now === 'number' ? [number, now + 1] : [word, number, text + word, `${text}!`, '!'];
  }
}

/** The edge of a range first, since that is where code goes wrong. */
function around(bound: Value, number: number): Value[] {
  if (typeof bound === 'string') return [bound, `${bound}a`, bound.slice(0, -1)];
  const edge = Number(bound);
  return [edge, edge + 1, edge - 1, number, edge + 0.5, edge - 0.5];
}

/** The values that the operation may turn into the target. It has turned `from` into `to`. */
function undone(operation: Operation, target: Value, from: Value, to: Value): Value[] {
  if (target === undefined || typeof target === 'object') return [];
  const [number, text] = [Number(target), typeof from === 'string' ? from : ''];
  switch (operation[0]) {
    case 'number':
    case 'int':
    case 'float':
      return [target];
    case '+':
      return [number - operation[1]];
    case '*':
      return [number / operation[1]];
    case '/':
      return [number * operation[1]];
    case '%':
      return [Number(from) - Number(to) + number, number];
    case 'length':
      return Number.isInteger(number) && number >= 0 && number <= LONGEST
        ? [text.padEnd(number, text.at(-1) ?? 'a').slice(0, number)]
        : [];
    case 'decode':
      return [escaped(String(target)), String(target)];
    case 'part':
      return [text.split(operation[1]).toSpliced(operation[2], 1, String(target)).join(operation[1])];
    default:
      return replaced(text, typeof to === 'string' ? to : '', String(target));
  }
}

/** For an operation that takes a piece of a text, or changes it a little. */
function replaced(text: string, piece: string, target: string): string[] {
  const starts = piece === '' ? [] : [text.indexOf(piece), text.lastIndexOf(piece)].filter((start) => start >= 0);
  return [
    ...starts.map((start) => text.slice(0, start) + target + text.slice(start + piece.length)),
    target,
    target.toLowerCase(),
  ];
}
