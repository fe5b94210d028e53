import type { Facts } from '../../facts/facts.ts';
import { originOf, usesOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Fn, parameterVar } from '../../ir/program.ts';
import type { Watch } from '../investigation.ts';
import { awaitOf, type Call, callbacksOf, dropsResult, isCall, isUnused, placeOfCall } from './calls.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';

const COUNTING = /^node:fs(\/promises\.FileHandle)?\.((?:read|write)v?)(Sync)?$/;
const MOST_CALLS = 50;

interface Transfer {
  readonly call: Call;
  /** The built-in's full name. */
  readonly api: string;
  readonly watch: Extract<Watch, { sees: 'short-count' }>;
}

export const shortRead: Pattern = {
  rule: 'short-read',
  clue: 'it returns short',
  hint: 'Use the count, and repeat the call for the rest.',
  find(facts) {
    const calls = instrsIn(facts.program.modules, isCall);
    const transfers = calls.flatMap((call) => [...transferOf(facts, call), ...promisifiedTransferOf(facts, call)]);
    return transfers.filter((transfer) => ignoresCount(facts, transfer)).map((transfer) => warnOf(transfer, transfers));
  },
};

function transferOf({ graph }: Facts, call: Call): Transfer[] {
  return graph.builtinsAt(call).flatMap(({ callee: { name }, operands }) => {
    const [, ofHandle, method, isSync] = (operands && name.startsWith('node:fs') && COUNTING.exec(name)) || [];
    const answers = ofHandle ? 'promise' : isSync ? 'result' : 'callback';
    return method ? [{ call, api: name, watch: { sees: 'short-count', method, answers } }] : [];
  });
}

function promisifiedTransferOf(facts: Facts, call: Call): Transfer[] {
  const maker = originOf(call.block.fn, at(call.args, 0));
  if (maker?.op !== 'call' || maker.args.length < 3) return [];
  if (!facts.graph.builtinsAt(maker).some(({ callee }) => callee.name === 'node:util.promisify')) return [];
  return facts.ofOperand(maker, 2).values.flatMap(({ name }): Transfer[] => {
    const method = COUNTING.exec(name)?.[2];
    return method ? [{ call, api: name, watch: { sees: 'short-count', method, answers: 'promise' } }] : [];
  });
}

function ignoresCount(facts: Facts, { call, watch }: Transfer): boolean {
  if (watch.answers === 'result') return dropsResult(call);
  if (watch.answers === 'promise') return ignoresPromisedCount(facts, call);
  const callbacks = facts.ofOperand(call, call.args.length - 1).values;
  const count = parameterVar(1);
  return (
    callbacks.length > 0 &&
    callbacks.every(({ fn }) => {
      if (!fn || takesRest(fn)) return false;
      return fn.params.length < count || isUnused(fn, count);
    })
  );
}

function ignoresPromisedCount(facts: Facts, call: Call): boolean {
  const { fn } = call.block;
  const outcome = awaitOf(call);
  if (outcome) return usesOnlyBuffer(fn, outcome.dst);
  const then = usesOf(fn, call.dst).find(({ instr }) => instr?.op === 'call' && instr.text === 'then')?.instr;
  const callbacks = then?.op === 'call' ? callbacksOf(facts, then) : [];
  const ignores = (callback: Fn): boolean =>
    !takesRest(callback) && (callback.params.length === 0 || usesOnlyBuffer(callback, parameterVar(0)));
  return callbacks.length > 0 && callbacks.every(ignores);
}

const takesRest = ({ instrs }: Fn): boolean => instrs.some(({ op }) => op === 'rest');

const usesOnlyBuffer = (fn: Fn, outcome: Var): boolean => usesOf(fn, outcome).every(({ instr }) => readsBuffer(instr));

const readsBuffer = (use: Instr | undefined): boolean =>
  use?.op === 'load' && (use.key === 'buffer' || use.key === 'buffers');

function warnOf({ call, api, watch }: Transfer, all: readonly Transfer[]): Warning {
  const others = all.filter((other) => other.api === api && other.call !== call).slice(0, MOST_CALLS);
  const [present, past] = watch.method.startsWith('read') ? ['read', 'read'] : ['write', 'wrote'];
  const note = `\`${call.text}\` ${past} fewer bytes than it was asked to`;
  return {
    ...placeOfCall(call),
    message: `\`${call.text}\` may ${present} fewer bytes than it is asked to, and its count is ignored`,
    investigate: (spots) => ({
      places: spots.probe(call, watch),
      clues: [{ call, watch }, ...others].flatMap((peer) => spots.clue(peer.call, peer.watch, note)),
    }),
  };
}
