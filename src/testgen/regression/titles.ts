/** What a test is called, and which file it goes into. */
import { isDeepStrictEqual } from 'node:util';
import { at } from '../../ir/collections.ts';
import { partsOf, type Value } from '../../runtime/values/value.ts';
import type { Catalogue } from '../generator/catalogue.ts';
import { type Step, VALUE } from '../sequences/sequence.ts';
import { flat } from '../writer/code.ts';
import { printValue } from '../writer/literals.ts';
import type { Check, Draft } from './draft.ts';

const LONGEST_VALUE = 28;
const LONGEST_MESSAGE = 50;

/** As in "pop() returns 1 after push". */
export function titleOf(draft: Draft, catalogue: Catalogue): string {
  const calls = draft.sequence.filter(({ op }) => op !== VALUE && op.does !== 'sleep');
  const last = calls.at(-1) ?? at(draft.sequence, 0);
  const before = calls.slice(0, -1).filter(({ op }) => op.member !== undefined && op.does !== 'get');
  const names = [...new Set(before.map((step) => nameOf(step, catalogue)))].slice(-3);
  return `${actionOf(last, draft, catalogue)} ${effectOf(draft, catalogue)}${names.length > 0 ? ` after ${names.join(', ')}` : ''}`;
}

/** The class of the object that the last call is on or makes, or else the module or namespace that it begins at. */
export function topicOf({ sequence, results }: Draft, catalogue: Catalogue): string {
  let step = sequence.findLast(({ op }) => op !== VALUE) ?? at(sequence, 0);
  while (step.target?.is === 'result') {
    const receiver = step.target.path.length === 0 ? results[step.target.step] : undefined;
    if (receiver?.is === 'instance' && receiver.name !== '' && receiver.name !== 'Object') return receiver.name;
    step = at(sequence, step.target.step);
  }
  if (step.target?.is !== 'export') return at(catalogue.subject.entries, 0).name;
  const { entry, path } = step.target;
  const made = results[sequence.indexOf(step)];
  if (step.op.does === 'new') return (made?.is === 'instance' && made.name) || nameOf(step, catalogue);
  return path.filter((key) => key !== 'default').at(-2) ?? at(catalogue.subject.entries, entry).name;
}

function nameOf({ op, target }: Step, { bindings }: Catalogue): string {
  if (op.member !== undefined || target?.is !== 'export') return op.member ?? '';
  const key = target.path.at(-1);
  return key === undefined || key === 'default' ? bindings.of(target).local : key;
}

function actionOf(step: Step, draft: Draft, catalogue: Catalogue): string {
  const [name, args] = [nameOf(step, catalogue), step.args.map((arg) => brief(arg, draft)).join(', ')];
  const ways: Partial<Record<Step['op']['does'], string>> = {
    get: name,
    set: `setting ${name} to ${args}`,
    new: `new ${name}(${args})`,
    spread: 'iterating',
  };
  return ways[step.op.does] ?? (name === '' ? `calling the result${args && ` with ${args}`}` : `${name}(${args})`);
}

function effectOf(draft: Draft, catalogue: Catalogue): string {
  const { sequence, error, checks, results } = draft;
  const { isAwaited, op } = at(sequence, sequence.length - 1);
  if (error)
    return `${isAwaited ? 'rejects with' : 'throws'} ${error.message ? `"${shortened(error.message, LONGEST_MESSAGE)}"` : (error.name ?? 'an error')}`;
  const ofResult = checks.filter(({ of }) => 'step' in of && of.step === sequence.length - 1);
  const result = results.at(-1);
  const change = checks.find(({ of }) => 'look' in of && of.isChanged);
  if (change && (ofResult.length === 0 || result?.is === 'result')) return changeOf(change, draft, catalogue);
  if (ofResult.length === 0 && checks.some(({ of }) => 'callback' in of)) return 'calls back';
  if (op.does === 'set') return 'is accepted';
  const verb = op.does === 'get' ? 'is' : op.does === 'new' ? 'makes' : isAwaited ? 'resolves to' : 'returns';
  if (result?.is === 'result' && isDeepStrictEqual(result, at(sequence, sequence.length - 1).target))
    return `${verb} its receiver`;
  const isExact = ofResult.some(({ path }) => path === '');
  return `${verb} ${result ? (isExact ? brief(result, draft) : kindOf(result)) : 'nothing'}`;
}

function changeOf({ of, path, expected }: Check, draft: Draft, catalogue: Catalogue): string {
  const name = 'look' in of && of.look.op !== VALUE ? nameOf(of.look, catalogue) : 'its argument';
  return path === '' && expected.is === 'primitive' ? `makes ${name} ${brief(expected, draft)}` : `changes ${name}`;
}

function brief(value: Value, draft: Draft): string {
  if (value.is === 'result')
    return value.path.at(-1) ?? kindOf(draft.results[value.step] ?? value).replace(/^an? /, 'the ');
  if (value.is === 'primitive' && typeof value.value === 'string')
    return `"${shortened(JSON.stringify(value.value).slice(1, -1), LONGEST_VALUE)}"`;
  if (['callback', 'instance', 'function', 'hidden', 'long'].includes(value.is)) return kindOf(value);
  const text = flat(
    printValue(value, { result: () => '…', export: ({ path }) => path.at(-1) ?? '…', calls: () => undefined }),
  );
  if (text.length <= LONGEST_VALUE && !text.includes('\n')) return text.replaceAll("'", '"');
  return value.is === 'object'
    ? `{ ${shortened(value.entries.map(([key]) => key).join(', '), LONGEST_VALUE)} }`
    : kindOf(value);
}

function kindOf(value: Value): string {
  if (value.is === 'array' || value.is === 'long') {
    const length = value.is === 'long' ? value.length : partsOf(value).length;
    return `${length} ${length === 1 ? 'item' : 'items'}`;
  }
  if (value.is === 'primitive' && (value.value === undefined || value.value === null)) return String(value.value);
  const named: Partial<Record<Value['is'], string>> = { hidden: 'value', result: 'object', bytes: 'buffer' };
  const noun =
    value.is === 'instance'
      ? value.name.replace(/^(?:Object|#\d+|)$/, 'object')
      : value.is === 'primitive'
        ? typeof value.value
        : (named[value.is] ?? value.is);
  return `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

function shortened(text: string, length: number): string {
  const line = Array.from(text.replace(/\s*\n\s*/g, ' '));
  return line.length <= length ? line.join('') : `${line.slice(0, length - 1).join('')}…`;
}
