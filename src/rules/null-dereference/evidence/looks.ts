/** Whether the project has looked at the operands of a call beforehand, and so may know how it will turn out. */
import type { Facts } from '../../../facts/facts.ts';
import { at } from '../../../ir/collections.ts';
import { type Instr, isIndexKey, type Var } from '../../../ir/instructions.ts';
import { defOf } from '../../../ir/program.ts';
import { type Carrier, ownCalleesOf } from './carriers.ts';
import { type Guard, guardsOf } from './guards.ts';
import type { Lead } from './lead.ts';
import { inputsOf, isPartOf, nameOf } from './names.ts';

/**
 * A guard `compares` a value; `measures` its length or an element; `reads` a named property; `calls` outside code or a
 * built-in with it; or `asks` a function of the project about it. To test only what kind of value it is does not count.
 */
export type Look = 'compares' | `measures ${string}` | 'reads' | 'calls' | 'asks';

export function looksAt({ facts, stations, approach }: Lead, call: Instr, values: readonly Carrier[]): Set<Look> {
  const names = values.map(({ fn, variable }) => nameOf(fn, variable));
  const guards = [...new Set([call, ...stations, ...approach])].flatMap(guardsOf);
  return new Set(guards.flatMap((guard) => (isDenial(facts, guard) ? [] : looksOf(facts, guard, names, call))));
}

/** That a text is not some other text, or fails some other pattern, says little of what it is. */
function isDenial({ graph }: Facts, { fn, branch, isFailed, rejects }: Guard): boolean {
  const tested = defOf(fn, branch.value);
  if (!tested || !isFailed || rejects || tested.args.some((arg) => defOf(fn, arg)?.op === 'call')) return false;
  return tested.op === 'operate' ? tested.operator === '===' : tested.op === 'call' && !graph.from.has(tested);
}

function looksOf(facts: Facts, { fn, branch }: Guard, names: readonly string[], except: Instr): Look[] {
  const isPart = (variable: Var): boolean =>
    names.some((name) => name !== 'this' && isPartOf(nameOf(fn, variable), name));
  const isWhole = (variable: Var): boolean => names.some((name) => isPartOf(name, nameOf(fn, variable)));
  const isReadFromIt = (variable: Var): boolean => {
    const def = defOf(fn, variable);
    return def?.op === 'load' && isPart(at(def.args, 0)) && !names.includes(nameOf(fn, variable));
  };
  const isMeasure = (variable: Var): boolean => {
    const def = defOf(fn, variable);
    const isPositional = def?.op === 'load' && (def.key === undefined || def.key === 'length' || isIndexKey(def.key));
    return isPositional && isReadFromIt(variable);
  };
  if (defOf(fn, branch.value) === except) return [];
  return inputsOf(fn, branch.value).flatMap((input): Look[] => {
    const def = defOf(fn, input);
    if (def?.op === 'call' && def !== except) {
      const isGiven = def.args.slice(1).some((arg) => isPart(arg) || isWhole(arg));
      return isGiven ? [ownCalleesOf(facts, def).length > 0 ? 'asks' : 'calls'] : [];
    }
    if (def?.op === 'operate') return def.args.some((arg) => isPart(arg) && !isMeasure(arg)) ? ['compares'] : [];
    if (!isReadFromIt(input)) return [];
    return isMeasure(input) ? [`measures ${nameOf(fn, input)}`] : ['reads'];
  });
}
