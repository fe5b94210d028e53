/** An *anchor* is an instruction that may make something long-lived hold a value. It is the place of a finding. */
import { builtinOf } from '../../facts/events/registrations.ts';
import type { Facts } from '../../facts/facts.ts';
import { isWeak } from '../../facts/retention.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { happensOnce, namesItself, runsOnce, usesOf } from '../../facts/structure.ts';
import { INDEX, type Instr, isIndexKey } from '../../ir/instructions.ts';
import { REFERENCE } from '../../ir/kinds.ts';
import { baseOf, defOf, type Fn, instrsOf, type Span } from '../../ir/program.ts';
import { LISTENING } from '../../models/scheduling.ts';
import { type Call, placeOfCall } from '../patterns/calls.ts';
import { isConstant } from './catalogue.ts';

export interface Anchor {
  readonly instr: Instr;
  readonly sort: 'variable' | 'field' | 'element' | 'listener' | 'interval';
  /** What it stores into, or listens to. */
  readonly base: Named | undefined;
  readonly key: string | undefined;
  readonly values: readonly Named[];
}

const ADDING = new Set(['push', 'unshift', 'add', 'set', 'splice', 'fill', 'getOrInsert']);

/** An object that is still being made is in no root yet, and what a module stores as it loads is meant to stay. */
export function anchorsIn(facts: Facts, fn: Fn): Anchor[] {
  return instrsOf(fn).flatMap((instr) => {
    const isBirth = instr.op === 'store' && (instr.mode === 'birth' || facts.effects.isInitialWrite(instr));
    const anchor = happensOnce(instr) || isBirth ? undefined : anchorAt(facts, instr);
    return anchor && anchor.values.length > 0 ? [anchor] : [];
  });
}

/** Also for an instruction that stores into something which is not long-lived. */
export function anchorAt(facts: Facts, instr: Instr): Anchor | undefined {
  const anchor = (
    sort: Anchor['sort'],
    base: number | undefined,
    key: string | undefined,
    from: number,
    to = from + 1,
  ): Anchor => ({
    instr,
    sort,
    base: base === undefined ? undefined : operandOf(instr, base),
    key,
    values: instr.args
      .slice(from, to)
      .map((variable) => ({ fn: instr.block.fn, variable }))
      .filter(({ fn, variable }) => facts.ofVariable(fn, variable).kinds & REFERENCE),
  });
  if (instr.op === 'write') return runsOnce(instr.cell.owner) ? anchor('variable', undefined, undefined, 0) : undefined;
  if (instr.op === 'store') {
    const key = facts.keyOf(instr) ?? INDEX;
    return isIndexKey(key) ? anchor('element', 0, INDEX, 1) : anchor('field', 0, key, 1);
  }
  if (instr.op !== 'call' || instr.kind !== 'call') return undefined;
  const builtin = builtinOf(facts, instr);
  if (instr.text === 'setInterval' || builtin === 'setInterval')
    return anchor('interval', undefined, undefined, 2, Infinity);
  if (builtin === 'assign' && instr.args.length > 3) return anchor('element', 2, INDEX, 3, Infinity);
  if (isListening(instr)) return anchor('listener', 1, undefined, 2, Infinity);
  return isAdding(facts, instr) ? anchor('element', 1, INDEX, 2, Infinity) : undefined;
}

/** A call of a method that adds a listener. */
export const isListening = (instr: Instr): boolean =>
  instr.op === 'call' &&
  (LISTENING.has(instr.text) || instr.text === 'subscribe') &&
  (!isConstant(instr, 1) || instr.text === 'addEventListener');

/** Whether a value is a function that is made for one call, and that nothing else can name. */
export function isAnonymous({ fn, variable }: Named): boolean {
  const def = defOf(fn, variable);
  const isNew = def?.op === 'closure' ? !namesItself(def.fn) : def?.op === 'call' && def.text === 'bind';
  return isNew && usesOf(fn, baseOf(fn, variable)).length === 1;
}

/** A global that the project made up may be any collection, and a dependency's cache lets go by itself. */
function isAdding(facts: Facts, call: Call): boolean {
  if (!ADDING.has(call.text)) return false;
  const collections = facts.ofOperand(call, 1).values.filter(({ collection }) => collection);
  return collections.length > 0
    ? !collections.every(isWeak)
    : call.text === 'push' && !facts.graph.edgesFrom(call).length;
}

/** What a report underlines. */
export function spanOf({ instr }: Anchor): Span {
  if (instr.op === 'call') return placeOfCall(instr).span;
  if (instr.op === 'write') return { start: instr.pos, end: instr.pos + instr.cell.name.length };
  const { site, pos } = instr;
  return site
    ? { start: site.start, end: site.property ? pos + site.property.length : site.end }
    : { start: pos, end: pos + 1 };
}
