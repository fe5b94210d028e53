/**
 * Built-ins that document a null for "nothing found". That is a source for a witness only where the caller of a public
 * function decides what is looked for. Elsewhere the lookup mostly succeeds by an invariant that we failed to prove.
 */
import type { BuiltinCall } from '../facts/graph.ts';
import { kindsOfNulls, LIBRARY_NULL, LIBRARY_UNDEFINED } from '../facts/nulls.ts';
import { at } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf } from '../ir/instructions.ts';
import { baseOf, defOf, instrsOf, THIS } from '../ir/program.ts';
import type { Context } from './context.ts';
import { type Disjunct, inexact, placeOf, resolved } from './formula.ts';

const GUARDS = new Set(['has', 'test', 'includes', 'some', 'startsWith', 'endsWith', 'indexOf', 'search']);
/** A pattern that matches both is taken to match anything. */
const SAMPLES = ['', '\0 x\n!'];

/** The root is the result of a call. Splits off the case in which a built-in found nothing. */
export function splitLookup(cx: Context, d: Disjunct, call: InstrOf<'call'>): Disjunct[] {
  const { root } = d;
  const lookup = cx.facts.graph.builtinsAt(call).find(({ model }) => model.when !== undefined);
  const nulls = (root?.nulls ?? 0) & (LIBRARY_NULL | LIBRARY_UNDEFINED);
  if (!root || !lookup || nulls === 0 || cx.mode === 'narrow' || !mayFailForCaller(cx, call, lookup)) return [d];
  const source = { kind: 'library', name: call.text, when: lookup.model.when ?? '' } as const;
  const found = resolved(
    { ...d, root: { ...root, kinds: root.kinds & kindsOfNulls(nulls) } },
    placeOf(call),
    { source },
    nulls,
  );
  return [found, inexact(d)];
}

function mayFailForCaller(cx: Context, call: InstrOf<'call'>, { callee }: BuiltinCall): boolean {
  const { fn } = call.block;
  const isParameter = (arg: number): boolean => baseOf(fn, arg) !== THIS && defOf(fn, arg) === undefined;
  if (!cx.facts.graph.entries.get(fn)?.isCalled || fn.isInternal || !call.args.slice(1).some(isParameter)) return false;
  // A weak map mostly holds the private state of objects that the project made itself.
  if (callee.name.startsWith('Weak')) return false;
  return !isPrepared(cx, call) && !call.args.some((_, index) => alwaysMatches(cx, call, index));
}

/** Whether the function has tested or filled the collection, in a way that we cannot follow. */
function isPrepared({ facts }: Context, call: Instr): boolean {
  for (const instr of instrsOf(call.block.fn)) {
    if (instr === call) break;
    if (instr.op !== 'call') continue;
    const receivers = facts.ofOperand(call, 1);
    if (
      GUARDS.has(instr.text) ||
      facts.effects.writesItself(instr, receivers, INDEX) ||
      facts.effects.leadsToWrite(instr, receivers, INDEX)
    )
      return true;
  }
  return false;
}

function alwaysMatches({ facts }: Context, call: Instr, index: number): boolean {
  return facts.ofVariable(call.block.fn, at(call.args, index)).values.some(({ origin }) => {
    const literal = origin?.op === 'object' ? origin.pattern : undefined;
    if (!literal) return false;
    try {
      return SAMPLES.every((sample) => new RegExp(literal.pattern, literal.flags).test(sample));
    } catch {
      // Syntax that is newer than this version of Node.
      return true;
    }
  });
}
