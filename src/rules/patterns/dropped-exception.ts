import type { Facts } from '../../facts/facts.ts';
import { handlerOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { defOf, type Fn, instrsOf, type Mark, type Module } from '../../ir/program.ts';
import type { Clue, Probe, Spots } from '../investigation.ts';
import { titleOf } from '../null-dereference/witness.ts';
import { type Call, failingThrough, failingUncaught, withCallees } from './calls.ts';
import { contains, instrsIn, type Pattern, type Warning } from './pattern.ts';
import { handlesRejection, rejectionClues, startOfChain } from './promises.ts';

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
    return {
      places: [region],
      clues: [...functionsUnder(facts, fn, mark).flatMap((under) => throwing(under, region, spots)), swallowed],
    };
  };
  return [{ fn, pos: mark.pos, span: mark, message: 'This `catch` drops errors without a word', investigate }];
}

/** Those whose exception no other `catch` would get first. */
function functionsUnder(facts: Facts, fn: Fn, { tried, handlers }: EmptyCatch): Fn[] {
  const isUnder = (instr: Instr): boolean => {
    const handler = handlerOf(instr);
    return contains(tried, instr.pos) && handler !== undefined && (!handler.catches || handlers.includes(handler));
  };
  const called = instrsOf(fn)
    .filter(isUnder)
    .flatMap((instr) => failingThrough(facts, instr));
  return withCallees(called, MOST_FUNCTIONS, (instr) => failingUncaught(facts, instr)).slice(0, MOST_FUNCTIONS);
}

function throwing(fn: Fn, region: Probe, spots: Spots): Clue[] {
  const given: Probe = { sees: 'arrival', region, at: spots.function(fn) };
  const note = `${titleOf(fn)}, which ran under it, threw`;
  return spots
    .clue(fn, { sees: 'failure', throws: true, rejects: fn.isAsync }, note)
    .map((clue) => ({ ...clue, given }));
}

/** A handler with a name, such as `ignore`, says what it is for. */
function warnOfCallback(facts: Facts, call: Call): Warning[] {
  const { fn } = call.block;
  const made = defOf(fn, at(call.args, call.text === 'catch' ? 2 : 3));
  const handler = made?.op === 'closure' && made.fn.name === '' ? made.fn : undefined;
  if (!handler || !isEmpty(handler) || !isSilent(fn.module, handler.pos, handler.end)) return [];
  const investigate: Warning['investigate'] = (spots) => {
    const start = startOfChain(fn, at(call.args, 1));
    return {
      places: spots.probe(call, { sees: 'arrival' }),
      clues: [
        ...(start ? rejectionClues(facts, start, spots) : []),
        ...spots.clue(handler, { sees: 'arrival' }, 'it swallowed a rejection'),
      ],
    };
  };
  const span = { start: handler.pos, end: handler.end };
  return [{ fn, pos: handler.pos, span, message: 'This handler drops rejections without a word', investigate }];
}

const isEmpty = (fn: Fn): boolean => instrsOf(fn).every(({ op }) => op === 'const' || op === 'self');
