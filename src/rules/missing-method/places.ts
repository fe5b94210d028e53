/** The calls that the rule speaks of. */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../../ir/instructions.ts';
import { baseOf, defOf, type Fn, type Module, type Span } from '../../ir/program.ts';

export interface MethodCall {
  readonly call: InstrOf<'call'>;
  /** The read of the member: a load, or a call of `Reflect.get`. */
  readonly reader: Instr;
  /** The member, as the call gets it. */
  readonly callee: Var;
  readonly object: Var;
  /** The key where the source spells it. */
  readonly name: Var | string;
  /** As in `object[name]()`, and not `object.name()`. */
  readonly isComputed: boolean;
}

/** Of the calls by a plain name, only those in JavaScript that the facts know no target of. */
export function methodCallsIn(facts: Facts, { functions, typed }: Module): MethodCall[] {
  const { graph } = facts;
  const calls: MethodCall[] = [];
  for (const fn of functions) {
    for (const call of fn.instrs) {
      if (call.op !== 'call' || call.kind !== 'call') continue;
      const found =
        call.text === 'apply' && isReflective(facts, call, 'apply') ? appliedBy(facts, call) : methodOf(fn, call);
      const isLost = !graph.from.has(call) && (!graph.builtins.has(call) || found?.callee !== call.args[0]);
      if (found && (found.isComputed || (isLost && !typed))) calls.push(found);
    }
  }
  return calls;
}

function methodOf(fn: Fn, call: InstrOf<'call'>): MethodCall | undefined {
  const callee = at(call.args, 0);
  const load = defOf(fn, callee);
  // A member of an imported namespace is read as its binding.
  const isMember = load?.op === 'load' || load?.op === 'loadSuper';
  return isMember && load.pos === call.pos && baseOf(fn, at(load.args, 0)) === baseOf(fn, at(call.args, 1))
    ? callOf(call, load, callee)
    : undefined;
}

function callOf(call: InstrOf<'call'>, reader: InstrOf<'load' | 'loadSuper'>, callee: Var): MethodCall {
  const { key, args, pos, block } = reader;
  const isComputed = key === undefined || /['"`\d]/.test(block.fn.module.text.charAt(pos));
  return { call, reader, callee, object: at(args, 0), name: key ?? at(args, args.length - 1), isComputed };
}

function appliedBy(facts: Facts, call: InstrOf<'call'>): MethodCall | undefined {
  const callee = call.spread ? undefined : call.args[2];
  const reader = callee === undefined ? undefined : defOf(call.block.fn, callee);
  if (callee === undefined || !reader) return undefined;
  if (reader.op === 'load') return callOf(call, reader, callee);
  if (reader.op !== 'call' || reader.spread || !isReflective(facts, reader, 'get')) return undefined;
  const [, , object, name] = reader.args;
  return object === undefined || name === undefined
    ? undefined
    : { call, reader, callee, object, name, isComputed: true };
}

function isReflective(facts: Facts, call: Instr, method: string): boolean {
  const { values } = facts.ofOperand(call, 0);
  return values.length === 1 && values[0]?.name === `Reflect.${method}`;
}

const END_OF_OPTIONAL_CALLEE = /\s*\?\.\s*[(<]/g;

/** Of the callee. An optional call has no site, nor has `super(…)`. */
export function spanOf({ site, pos, block }: Instr, reader?: Instr): Span {
  if (site) return site;
  END_OF_OPTIONAL_CALLEE.lastIndex = pos;
  const end = reader && END_OF_OPTIONAL_CALLEE.exec(block.fn.module.text)?.index;
  return { start: reader?.site?.start ?? pos, end: end ?? pos + 'super'.length };
}
