/** Whether outside code decides the outcome of a call, and whether the project has made sure of it beforehand. */
import type { Facts } from '../../../facts/facts.ts';
import { usesOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import { type Instr, isIndexKey, type Var } from '../../../ir/instructions.ts';
import { baseOf, defOf, type Fn, instrsOf, THIS } from '../../../ir/program.ts';
import { type Carrier, closureOf, copiedFrom } from './carriers.ts';
import { type Guard, guardsOf, inputsOf, isPartOf, nameOf } from './guards.ts';
import { approachOf, type Lead, stationsOf } from './lead.ts';

/** Outside code is meant to call it. */
export const isOffered = ({ graph }: Facts, fn: Fn): boolean => graph.entries.get(fn)?.isCalled === true && !fn.isInternal;

export function isArgument(facts: Facts, { fn, variable }: Carrier): boolean {
  return !defOf(fn, variable) && baseOf(fn, variable) !== THIS && isOffered(facts, fn);
}

export const operandsOf = ({ block: { fn }, args }: Instr, from = 1): Carrier[] =>
  args.slice(from).map((variable) => ({ fn, variable }));

/** The values that these are copied or computed from. */
export function ingredientsOf(facts: Facts, values: readonly Carrier[]): Carrier[] {
  return closureOf(values, (carrier) => [...copiedFrom(facts, carrier), ...computedFrom(facts, carrier)]);
}

function computedFrom(facts: Facts, { fn, variable }: Carrier): Carrier[] {
  const def = defOf(fn, variable);
  if (!def || def.op === 'phi') return [];
  if (def.op === 'call') return facts.graph.edgesFrom(def).some(({ operands }) => operands) ? [] : operandsOf(def);
  if (def.op === 'closure') return capturedBy(def.fn);
  if (def.op !== 'object') return operandsOf(def, 0);
  return usesOf(fn, def.dst).flatMap(({ instr }) =>
    instr?.op === 'store' && instr.mode === 'birth' ? [{ fn, variable: at(instr.args, 1) }] : [],
  );
}

/** The values that these are copies of, or are cut from by built-ins. A test of one of them is a test of these. */
export function likenessesOf(facts: Facts, values: readonly Carrier[]): Carrier[] {
  return closureOf(values, (carrier) => {
    const def = defOf(carrier.fn, carrier.variable);
    if (def?.op === 'call') return facts.graph.edgesFrom(def).some(({ operands }) => operands) ? [] : operandsOf(def);
    return def?.op === 'closure' ? capturedBy(def.fn) : copiedFrom(facts, carrier);
  });
}

const capturedBy = (fn: Fn): Carrier[] =>
  [...instrsOf(fn)].flatMap((instr) => (instr.op === 'read' ? [{ fn, variable: instr.dst }] : []));

/** How closely a guard looks at a value: it compares it, reads a part of it, or hands it to a function of some sort. */
export type Look = 'compares' | 'reads' | 'calls' | 'asks';

/** How the guards of a lead look into the values. To ask only what kind of value one is does not count. */
export function looksAt(lead: Lead, call: Instr, values: readonly Carrier[]): Set<Look> {
  const names = values.map(({ fn, variable }) => nameOf(fn, variable));
  const stations = new Set([call, ...stationsOf(lead), ...approachOf(lead)]);
  return new Set([...stations].flatMap(guardsOf).flatMap((guard) => looksOf(lead.facts, guard, names, call)));
}

function looksOf({ graph }: Facts, { fn, branch, isFailed, rejects }: Guard, names: readonly string[], except: Instr): Look[] {
  const isPart = (variable: Var): boolean => names.some((name) => name !== 'this' && isPartOf(nameOf(fn, variable), name));
  const isWhole = (variable: Var): boolean => names.some((name) => isPartOf(name, nameOf(fn, variable)));
  const tested = defOf(fn, branch.value);
  // That a text is not some other text, or fails some other pattern, says little of what it is.
  const isDenial = tested?.op === 'operate' ? tested.operator === '===' : tested?.op === 'call' && !graph.from.has(tested);
  if (tested === except || (isFailed && isDenial && !rejects && tested?.args.every((arg) => defOf(fn, arg)?.op !== 'call'))) return [];
  return [...inputsOf(fn, branch.value)].flatMap((input): Look[] => {
    const def = defOf(fn, input);
    if (def?.op === 'call' && def !== except) {
      const isGiven = def.args.slice(1).some((arg) => isPart(arg) || isWhole(arg));
      return isGiven ? [graph.edgesFrom(def).some(({ operands }) => operands) ? 'asks' : 'calls'] : [];
    }
    if (def?.op === 'operate') return def.args.some(isPart) ? ['compares'] : [];
    if (def?.op !== 'load' || !isPart(at(def.args, 0)) || names.includes(nameOf(fn, input))) return [];
    return def.key === undefined || def.key === 'length' || isIndexKey(def.key) ? ['compares'] : ['reads'];
  });
}
