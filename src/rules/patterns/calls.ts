/** What several patterns ask about a call. */
import type { Facts } from '../../facts/facts.ts';
import { isCaught, usesOf } from '../../facts/structure.ts';
import type { Instr, InstrOf, Var } from '../../ir/instructions.ts';
import { baseOf, type Fn, instrsOf } from '../../ir/program.ts';
import type { Warning } from './pattern.ts';

export type Call = InstrOf<'call'>;

export const isCall = (instr: Instr): instr is Call => instr.op === 'call';

/** A warning about a call stands at the name of its function. */
export function placeOfCall({ block, pos, site, text }: Call): Pick<Warning, 'fn' | 'pos' | 'span'> {
  return { fn: block.fn, pos, span: site ?? { start: pos, end: pos + text.length } };
}

/** A value that is only tested counts as used. */
export function isUnused(fn: Fn, variable: Var): boolean {
  const isTested = fn.blocks.some(({ end }) => end.op === 'branch' && baseOf(fn, end.value) === variable);
  return !isTested && usesOf(fn, variable).length === 0;
}

/** `void` before a call says that this is meant. */
export const dropsResult = (call: Call): boolean => isUnused(call.block.fn, call.dst) && !isVoided(call);

function isVoided({ block, pos }: Call): boolean {
  const { fn } = block;
  return [...fn.module.marks.values()].some(
    (mark) => mark.kind === 'void' && fn.pos <= mark.start && mark.start <= pos && pos < mark.end,
  );
}

export const isAwait = (instr: Instr | undefined): boolean => instr?.op === 'suspend' && instr.kind === 'await';

/** The `await` of an instruction's result. */
export function awaitOf({ block, dst }: Instr): Instr | undefined {
  return usesOf(block.fn, dst).find(({ instr }) => isAwait(instr))?.instr;
}

/** The functions that an instruction runs before it ends. */
export function runBy({ graph }: Facts, instr: Instr): Fn[] {
  return graph.edgesFrom(instr).flatMap(({ callee, isLater }) => (isLater || callee.kind === 'module' ? [] : [callee]));
}

/** With the public methods of its name, if it calls one on an object from outside. Only a run can tell which it was. */
export function perhapsRunBy(facts: Facts, instr: Instr): Fn[] {
  const isOpen = instr.op === 'call' && instr.kind === 'call' && facts.ofOperand(instr, 1).isForeign;
  const namesakes = isOpen ? facts.classes.methodsNamed(instr.text).filter(({ owner }) => owner.isPublic) : [];
  return [...runBy(facts, instr), ...namesakes.map(({ fn }) => fn)];
}

/** A list from outside has no model. It is taken for an array, unless a class of the project has such a method too. */
export const isOnOutsideList = (facts: Facts, call: Call): boolean =>
  facts.ofOperand(call, 1).isForeign && facts.classes.methodsNamed(call.text).length === 0;

/** The functions of the project that a call is given. */
export const callbacksOf = (facts: Facts, call: Call): Fn[] =>
  call.args.length > 2 ? facts.ofOperand(call, 2).values.flatMap(({ fn }) => fn ?? []) : [];

/** These functions and what they run, the nearest first, until there are more than `most`. */
export function withCallees(start: readonly Fn[], most: number, next: (instr: Instr) => readonly Fn[]): Fn[] {
  const found = new Set(start);
  for (const fn of found) {
    if (found.size > most) break;
    for (const instr of instrsOf(fn)) for (const callee of next(instr)) found.add(callee);
  }
  return [...found];
}

/** The functions whose exception becomes that of an instruction. */
export const throwingThrough = (facts: Facts, instr: Instr): Fn[] =>
  perhapsRunBy(facts, instr).filter(({ isAsync }) => !isAsync);

export const throwingUncaught = (facts: Facts, instr: Instr): Fn[] =>
  isCaught(instr) ? [] : throwingThrough(facts, instr);
