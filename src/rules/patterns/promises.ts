/** Where the rejection of a promise would come from. */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn } from '../../ir/program.ts';
import type { Clue, Spots } from '../investigation.ts';
import { titleOf } from '../null-dereference/witness.ts';
import { ownCalleesOf } from '../null-dereference/evidence/carriers.ts';
import { type Call, isCall } from './calls.ts';
import { instrsIn } from './pattern.ts';

const MOST_SOURCES = 20;

export const givesPromise = (facts: Facts, { block, dst }: Instr): boolean =>
  facts.ofVariable(block.fn, dst).values.some(({ collection }) => collection === 'Promise');

/** Whether it is a `catch`, or a `then` with a second callback. */
export const handlesRejection = ({ text, args }: Call): boolean =>
  (text === 'catch' && args.length > 2) || (text === 'then' && args.length > 3);

/** The call that begins a chain of `then` and `finally`, which pass a rejection on. */
export function startOfChain(fn: Fn, promise: Var): Call | undefined {
  const def = defOf(fn, promise);
  if (def?.op !== 'call' || handlesRejection(def)) return undefined;
  return def.text === 'then' || def.text === 'finally' ? startOfChain(fn, at(def.args, 1)) : def;
}

/** That what a call calls rejects, whoever calls it. */
export function rejectionClues(facts: Facts, call: Call, spots: Spots): Clue[] {
  const callees = ownCalleesOf(facts, call);
  const watched = (callee: Fn): Clue[] =>
    spots.clue(callee, { sees: 'failure', throws: callee.isAsync, rejects: true }, `${titleOf(callee)} rejected`);
  return [
    ...callees.slice(0, MOST_SOURCES).flatMap(watched),
    ...callsOfSameBuiltin(facts, call).flatMap((peer) =>
      spots.clue(peer, { sees: 'rejection' }, `\`${call.text}\` rejected`),
    ),
  ];
}

/** The methods of `Promise` itself only pass on what they are given. */
function callsOfSameBuiltin({ graph, program }: Facts, call: Call): Call[] {
  const callee = graph.builtinsAt(call).find(({ isGuess }) => !isGuess)?.callee;
  if (!callee || callee.name.startsWith('Promise')) return [];
  const isPeer = (peer: Call): boolean => graph.builtinsAt(peer).some((other) => other.callee === callee);
  return instrsIn(program.modules, isCall).filter(isPeer).slice(0, MOST_SOURCES);
}
