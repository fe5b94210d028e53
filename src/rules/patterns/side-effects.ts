/** What a piece of code does that others can notice. */
import type { Facts } from '../../facts/facts.ts';
import type { BuiltinCall } from '../../facts/graph.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, instrsOf } from '../../ir/program.ts';
import { runBy, withCallees } from './calls.ts';

const MOST_FUNCTIONS = 40;
const INPUT_OR_OUTPUT =
  /^(?:console\.|(?:globalThis\.)?fetch$|node:(?:console|fs|child_process|net|tls|http|https|http2|dgram|dns|readline|tty)\b|node:stream\.\w+\.prototype\.(?:write|end|read|push)$)/;
/** The built-ins that take nothing but values, and change none. */
const CALCULATING =
  /^(?:Math\.(?!random)|(?:Number|String|Boolean|BigInt|Array|Map|Set)(?:$|\.)|Object\.(?:is|keys|values|entries|getPrototypeOf|hasOwn|prototype\.hasOwnProperty)$|\w+Array$|\w*Error$|Date\.prototype\.get)/;

export interface SideEffect {
  readonly instr: Instr;
  readonly kind: 'write' | 'input or output';
}

/** Of some instructions, and of the functions that they run. */
export function sideEffectsOf(facts: Facts, instrs: readonly Instr[]): SideEffect[] {
  const next = (instr: Instr): Fn[] => runBy(facts, instr);
  const functions = withCallees(instrs.flatMap(next), MOST_FUNCTIONS, next);
  return [...instrs, ...functions.flatMap(instrsOf)].flatMap((instr): SideEffect[] => {
    if (facts.graph.builtinsAt(instr).some(({ callee }) => INPUT_OR_OUTPUT.test(callee.name)))
      return [{ instr, kind: 'input or output' }];
    return writesBeyond(facts, instr, functions) ? [{ instr, kind: 'write' }] : [];
  });
}

/** Whether calling these functions once more is known to change nothing. */
export function arePure(facts: Facts, start: readonly Fn[]): boolean {
  const functions = withCallees(start, MOST_FUNCTIONS, (instr) => runBy(facts, instr));
  const isHarmless = (instr: Instr): boolean =>
    instr.op !== 'suspend' &&
    !(instr.op === 'import' && instr.style !== 'binding') &&
    !facts.graph.runsOutside.has(instr) &&
    !writesBeyond(facts, instr, functions) &&
    facts.graph.builtinsAt(instr).every(({ callee, isGuess }) => !isGuess && CALCULATING.test(callee.name));
  return functions.length <= MOST_FUNCTIONS && functions.every((fn) => instrsOf(fn).every(isHarmless));
}

/** Whether it changes anything but the variables of these functions, and the objects that they are making. */
function writesBeyond(facts: Facts, instr: Instr, functions: readonly Fn[]): boolean {
  const { fn } = instr.block;
  switch (instr.op) {
    case 'write':
      return instr.cell.owner !== fn || !functions.includes(fn);
    case 'store':
    case 'delete':
      return !isFresh(fn, at(instr.args, 0)) && !facts.effects.isInitialWrite(instr);
    case 'call':
      return facts.graph.builtinsAt(instr).some(changesReceiver) && !isFresh(fn, at(instr.args, 1));
    default:
      return false;
  }
}

const changesReceiver = ({ model }: BuiltinCall): boolean => model.adds !== undefined || model.rearranges === true;

function isFresh(fn: Fn, variable: Var): boolean {
  const def = defOf(fn, variable);
  return def?.op === 'object' || def?.op === 'closure' || (def?.op === 'call' && def.kind === 'new');
}
