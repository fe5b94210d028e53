/** What a piece of code does that others can notice. */
import type { Facts } from '../../facts/facts.ts';
import type { BuiltinCall } from '../../facts/graph.ts';
import type { Value } from '../../facts/value.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { baseOf, defOf, type Fn, instrsOf, THIS } from '../../ir/program.ts';
import { perhapsRunBy, runBy, withCallees } from './calls.ts';

const MOST_FUNCTIONS = 40;
const INPUT_OR_OUTPUT =
  /^(?:console\.|(?:globalThis\.)?fetch$|node:(?:console|fs|child_process|net|tls|http|https|http2|dgram|dns|readline|tty)\b|node:stream\.\w+\.prototype\.(?:write|end|read|push)$)/;
/** The built-ins that take nothing but values, and change none. */
const CALCULATING =
  /^(?:Math\.(?!random)|(?:Number|String|Boolean|BigInt|Array|Map|Set)(?:$|\.)|Object\.(?:is|keys|values|entries|create|getPrototypeOf|hasOwn|prototype\.hasOwnProperty)$|\w+Array$|\w*Error$|Date$|Date\.prototype\.get|(?:globalThis\.)?structuredClone$|node:events(?:\.EventEmitter)?$)/;
/** Those that change their first argument, and nothing else. */
const CHANGING_ARGUMENT =
  /^(?:Object\.(?:assign|freeze|seal|definePropert(?:y|ies))|Reflect\.(?:set|(?:define|delete)Property))$/;

export interface SideEffect {
  readonly instr: Instr;
  readonly kind: 'write' | 'input or output';
}

/** Of some instructions, and of the functions that they run. `whole` is their function, if they are all of it. */
export function sideEffectsOf(facts: Facts, instrs: readonly Instr[], whole?: Fn): SideEffect[] {
  const next = (instr: Instr): Fn[] => perhapsRunBy(facts, instr);
  const functions = withCallees(whole ? [whole] : instrs.flatMap(next), MOST_FUNCTIONS, next);
  const all = new Set([...instrs, ...functions.flatMap(instrsOf)]);
  const isMadeThere = ({ origin }: Value): boolean => origin !== undefined && all.has(origin);
  const isNoticed = (instr: Instr): boolean => {
    if (instr.op === 'write') return !functions.includes(instr.cell.owner);
    const { fn } = instr.block;
    const target = targetOf(facts, instr);
    if (target === undefined || facts.effects.isInitialWrite(instr)) return false;
    const isOwn = functions.includes(fn) && isFresh(facts, fn, target);
    return !isOwn && !facts.ofVariable(fn, target).values.every(isMadeThere);
  };
  return [...all].flatMap((instr): SideEffect[] => {
    if (facts.graph.builtinsAt(instr).some(({ callee }) => INPUT_OR_OUTPUT.test(callee.name)))
      return [{ instr, kind: 'input or output' }];
    return isNoticed(instr) ? [{ instr, kind: 'write' }] : [];
  });
}

/** Whether calling these functions once more is known to change nothing. */
export function arePure(facts: Facts, start: readonly Fn[]): boolean {
  const functions = withCallees(start, MOST_FUNCTIONS, (instr) => runBy(facts, instr));
  const isHarmless = (instr: Instr): boolean =>
    instr.op !== 'suspend' &&
    !(instr.op === 'import' && instr.style !== 'binding') &&
    !facts.graph.runsOutside.has(instr) &&
    !mayWriteBeyond(facts, instr) &&
    facts.graph.builtinsAt(instr).every(isKnown);
  return functions.length <= MOST_FUNCTIONS && functions.every((fn) => instrsOf(fn).every(isHarmless));
}

const isKnown = ({ callee: { name }, isGuess }: BuiltinCall): boolean =>
  !isGuess && (CALCULATING.test(name) || CHANGING_ARGUMENT.test(name));

/** Whether it may change anything but the variables of its function, and the objects that this is making. */
function mayWriteBeyond(facts: Facts, instr: Instr): boolean {
  const { fn } = instr.block;
  if (instr.op === 'write') return instr.cell.owner !== fn;
  const target = targetOf(facts, instr);
  return target !== undefined && !isFresh(facts, fn, target) && !facts.effects.isInitialWrite(instr);
}

/** The object that it changes. */
function targetOf({ graph }: Facts, instr: Instr): Var | undefined {
  if (instr.op === 'store' || instr.op === 'delete') return at(instr.args, 0);
  const builtins = instr.op === 'call' ? graph.builtinsAt(instr) : [];
  if (builtins.some(({ model }) => model.adds !== undefined || model.rearranges)) return at(instr.args, 1);
  return builtins.some(({ callee }) => CHANGING_ARGUMENT.test(callee.name)) ? (instr.args[2] ?? THIS) : undefined;
}

function isFresh(facts: Facts, fn: Fn, variable: Var): boolean {
  const def = defOf(fn, variable);
  if (def?.op === 'call') return def.kind === 'new' || facts.isOnly(def, makesObject);
  return def?.op === 'object' || def?.op === 'closure' || (fn.kind === 'constructor' && baseOf(fn, variable) === THIS);
}

const makesObject = ({ intrinsic, returns }: BuiltinCall['model']): boolean =>
  intrinsic === 'create' || returns.every((flow) => typeof flow === 'object' && 'fresh' in flow);
