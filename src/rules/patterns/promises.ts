/** Where the rejection of a promise would come from. */
import type { Facts } from '../../facts/facts.ts';
import { isCaught, usesOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn } from '../../ir/program.ts';
import type { Clue, Probe, Spots } from '../investigation.ts';
import { ownCalleesOf } from '../null-dereference/evidence/carriers.ts';
import { type Call, callbacksOf, isAwait, isCall, throwingUncaught } from './calls.ts';
import { instrsIn } from './pattern.ts';
import { choicesOf, returnedBy } from './results.ts';

const MOST_SOURCES = 20;

/** A function whose failure rejects a promise. */
export interface Source {
  readonly fn: Fn;
  /** Its exception would, and not only the rejection of its own promise. */
  readonly throws: boolean;
  /** What the run must have reached for it to matter, the outermost first. */
  readonly way: readonly (Instr | Fn)[];
}

export const failureOf = ({ fn, throws }: Source): string => (throws && !fn.isAsync ? 'threw' : 'rejected');

export const givesPromise = (facts: Facts, { block, dst }: Instr): boolean =>
  facts.ofVariable(block.fn, dst).values.some(({ collection }) => collection === 'Promise');

export const returnsPromise = (facts: Facts, fn: Fn): boolean =>
  fn.isAsync || facts.ofResult(fn).values.some(({ collection }) => collection === 'Promise');

/** Whether it is a `catch`, or a `then` with a second callback. */
export const handlesRejection = ({ text, args }: Call): boolean =>
  (text === 'catch' && args.length > 2) || (text === 'then' && args.length > 3);

const isLink = ({ text }: Call): boolean => text === 'then' || text === 'finally';

const isJoin = ({ graph }: Facts, call: Call): boolean =>
  call.args.length > 2 && graph.builtinsAt(call).some(({ callee }) => /^Promise\.(?:all|race)$/.test(callee.name));

/** The calls that make a promise, and those whose rejection `then`, `finally`, `all` and `race` pass on to it. */
export function callsBehind(facts: Facts, fn: Fn, promise: Var): Call[] {
  const calls = new Set<Call>();
  const visit = (variable: Var): void => {
    for (const def of choicesOf(fn, [variable]).map((choice) => defOf(fn, choice))) {
      if (def?.op !== 'call' || handlesRejection(def) || calls.has(def)) continue;
      calls.add(def);
      if (isLink(def)) visit(at(def.args, 1));
      else if (isJoin(facts, def)) partsOf(fn, at(def.args, 2)).forEach(visit);
    }
  };
  visit(promise);
  return [...calls];
}

/** The elements of a literal; or else the list itself, which `map` may have made. */
function partsOf(fn: Fn, list: Var): Var[] {
  if (defOf(fn, list)?.op !== 'object') return [list];
  return usesOf(fn, list).flatMap(({ instr }) => (instr?.op === 'store' ? [at(instr.args, 1)] : []));
}

export function sourcesAt(facts: Facts, call: Call): Source[] {
  if (isLink(call) || call.text === 'map') return callbackSourcesAt(facts, call);
  const callees = ownCalleesOf(facts, call).filter((fn) => returnsPromise(facts, fn));
  return callees.map((fn) => ({ fn, throws: fn.isAsync, way: [fn] }));
}

export const callbackSourcesAt = (facts: Facts, call: Call): Source[] =>
  callbacksOf(facts, call).map((fn) => ({ fn, throws: fn.isAsync || isLink(call), way: [call] }));

/** These, and within those that `isOpened` accepts, the functions whose failure they pass on. The nearest come first. */
export function withInner(facts: Facts, start: readonly Source[], isOpened: (source: Source) => boolean): Source[] {
  const found = new Map(start.map((source) => [source.fn, source]));
  for (const outer of found.values()) {
    if (found.size >= MOST_SOURCES) break;
    for (const inner of isOpened(outer) ? sourcesIn(facts, outer) : [])
      if (!found.has(inner.fn)) found.set(inner.fn, { ...inner, way: [...outer.way, ...inner.way] });
  }
  return [...found.values()].slice(0, MOST_SOURCES);
}

function sourcesIn(facts: Facts, { fn, throws }: Source): Source[] {
  const awaited = fn.instrs.filter((instr) => isAwait(instr) && !isCaught(instr)).map(({ args }) => at(args, 0));
  const rejecting = [...awaited, ...returnedBy(fn)]
    .flatMap((promise) => callsBehind(facts, fn, promise))
    .flatMap((call) => sourcesAt(facts, call).map((source) => ({ ...source, way: [call] })));
  const throwing = (throws ? fn.instrs.filter(isCall) : []).flatMap((call) =>
    throwingUncaught(facts, call)
      .filter((callee) => ownCalleesOf(facts, call).includes(callee) && !callee.isGenerator)
      .map((callee) => ({ fn: callee, throws, way: [call] })),
  );
  return [...rejecting, ...throwing];
}

/** That it fails, whoever calls it. With a `region`, its way must begin there. */
export function failureClues(facts: Facts, source: Source, note: string, spots: Spots, region?: Probe): Clue[] {
  const { fn, throws, way } = source;
  const given = way.flatMap((point, index) => {
    if (region && index === 0) return spots.probe(point, { sees: 'arrival', region });
    return 'block' in point ? spots.probe(point, { sees: 'arrival' }) : [];
  });
  const watch = { sees: 'failure', throws, rejects: returnsPromise(facts, fn) } as const;
  return spots.clue(fn, watch, note).map((clue) => ({ ...clue, given }));
}

/** That the built-in which a call calls rejects, whoever calls it. Those of `Promise` only pass on what they are given. */
export function builtinClues({ graph, program }: Facts, call: Call, spots: Spots): Clue[] {
  const callee = graph.builtinsAt(call).find(({ isGuess }) => !isGuess)?.callee;
  if (!callee || /^(?:Promise|Array)\b/.test(callee.name)) return [];
  const isPeer = (peer: Call): boolean => graph.builtinsAt(peer).some((other) => other.callee === callee);
  const peers = instrsIn(program.modules, isCall).filter(isPeer).slice(0, MOST_SOURCES);
  return peers.flatMap((peer) => spots.clue(peer, { sees: 'rejection' }, `\`${call.text}\` rejected`));
}
