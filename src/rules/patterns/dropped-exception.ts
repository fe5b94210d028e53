import type { Facts } from '../../facts/facts.ts';
import { handlerOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { defOf, type Fn, instrsOf, type Mark, type Module } from '../../ir/program.ts';
import type { Probe } from '../investigation.ts';
import { titleOf } from '../null-dereference/witness.ts';
import { type Call, isAwait, throwingThrough, throwingUncaught, withCallees } from './calls.ts';
import { contains, instrsIn, type Pattern, type Warning } from './pattern.ts';
import {
  builtinClues,
  callsBehind,
  failureClues,
  failureOf,
  handlesRejection,
  type Source,
  sourcesAt,
  withInner,
} from './promises.ts';

type EmptyCatch = Extract<Mark, { kind: 'empty-catch' }>;

const MOST_FUNCTIONS = 20;
const COMMENT_AFTER = /[ \t);,]*\/[/*]/y;

export const droppedException: Pattern = {
  rule: 'dropped-exception',
  clue: 'anything under it throws',
  hint: 'Handle the error, or say in a comment why it does not matter.',
  find: (facts, modules) => [
    ...modules.flatMap((module) => [...module.marks.values()].flatMap((mark) => warnOfClause(facts, module, mark))),
    ...instrsIn(modules, isHandling).flatMap((call) => warnOfCallback(facts, call)),
  ],
};

const isHandling = (instr: Instr): instr is Call => instr.op === 'call' && handlesRejection(instr);

/** It ends in braces with nothing between them, and no comment follows on the line. */
function isSilent({ text }: Module, start: number, end: number): boolean {
  COMMENT_AFTER.lastIndex = end;
  return /\{\s*\}$/.test(text.slice(start, end)) && !/\/[/*]/.test(text.slice(start, end)) && !COMMENT_AFTER.test(text);
}

function warnOfClause(facts: Facts, module: Module, mark: Mark): Warning[] {
  if (mark.kind !== 'empty-catch' || !isSilent(module, mark.start, mark.end)) return [];
  const { fn } = at(mark.handlers, 0);
  const investigate: Warning['investigate'] = (spots) => {
    const region: Probe = { sees: 'attempt', at: spots.node(module, mark.tried) };
    const swallowed = {
      probe: region,
      step: { ...spots.locations.of(module, mark.pos), note: 'it swallowed an error' },
    };
    const failures = sourcesUnder(facts, fn, mark).flatMap((source) =>
      failureClues(facts, source, noteOf(source), spots, region),
    );
    return { places: [region], clues: [...failures, swallowed] };
  };
  return [{ fn, pos: mark.pos, span: mark, message: 'This `catch` drops errors without a word', investigate }];
}

/** Those whose exception no other `catch` would get first. */
function sourcesUnder(facts: Facts, fn: Fn, { tried, handlers }: EmptyCatch): Source[] {
  const isUnder = (instr: Instr): boolean => {
    const handler = handlerOf(instr);
    return contains(tried, instr.pos) && handler !== undefined && (!handler.catches || handlers.includes(handler));
  };
  const instrs = instrsOf(fn).filter(isUnder);
  const called = instrs.flatMap((instr) => throwingThrough(facts, instr));
  const throwing = withCallees(called, MOST_FUNCTIONS, (instr) => throwingUncaught(facts, instr));
  const awaited = instrs.filter(isAwait).flatMap(({ args }) => callsBehind(facts, fn, at(args, 0)));
  return [
    ...throwing.slice(0, MOST_FUNCTIONS).map((under) => ({ fn: under, throws: true, way: [under] })),
    ...rejectingBehind(facts, awaited),
  ];
}

function rejectingBehind(facts: Facts, calls: readonly Call[]): Source[] {
  const sources = calls.flatMap((call) => sourcesAt(facts, call));
  return withInner(facts, sources, () => true);
}

const noteOf = (source: Source): string => `${titleOf(source.fn)}, which ran under it, ${failureOf(source)}`;

/** A handler with a name, such as `ignore`, says what it is for. */
function warnOfCallback(facts: Facts, call: Call): Warning[] {
  const { fn } = call.block;
  const made = defOf(fn, at(call.args, call.text === 'catch' ? 2 : 3));
  const handler = made?.op === 'closure' && made.fn.name === '' ? made.fn : undefined;
  if (!handler || !isEmpty(handler) || !isSilent(fn.module, call.pos, handler.end)) return [];
  const investigate: Warning['investigate'] = (spots) => {
    const calls = callsBehind(facts, fn, at(call.args, 1));
    return {
      places: spots.probe(call, { sees: 'arrival' }),
      clues: [
        ...rejectingBehind(facts, calls).flatMap((source) => failureClues(facts, source, noteOf(source), spots)),
        ...calls.flatMap((behind) => builtinClues(facts, behind, spots)),
        ...spots.clue(handler, { sees: 'arrival' }, 'it swallowed a rejection'),
      ],
    };
  };
  const span = { start: handler.pos, end: handler.end };
  return [{ fn, pos: handler.pos, span, message: 'This handler drops rejections without a word', investigate }];
}

const isEmpty = (fn: Fn): boolean => instrsOf(fn).every(({ op }) => op === 'const' || op === 'self');
