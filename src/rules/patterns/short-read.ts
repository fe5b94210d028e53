import type { Facts } from '../../facts/facts.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Instr } from '../../ir/instructions.ts';
import { parameterVar } from '../../ir/program.ts';
import type { Watch } from '../investigation.ts';
import { awaitOf, type Call, dropsResult, isUnused, placeOfCall } from './calls.ts';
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
    const calls = instrsIn(
      facts.program.modules,
      (instr): instr is Call => instr.op === 'call' && facts.graph.builtins.has(instr),
    );
    const transfers = calls.flatMap((call) => transferOf(facts, call));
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

function ignoresCount(facts: Facts, { call, watch }: Transfer): boolean {
  if (watch.answers === 'result') return dropsResult(call);
  if (watch.answers === 'promise') {
    const outcome = awaitOf(call);
    return outcome !== undefined && usesOf(call.block.fn, outcome.dst).every(({ instr }) => readsBuffer(instr));
  }
  const callbacks = facts.ofOperand(call, call.args.length - 1).values;
  const count = parameterVar(1);
  return (
    callbacks.length > 0 &&
    callbacks.every(({ fn }) => {
      if (!fn || fn.instrs.some(({ op }) => op === 'rest')) return false;
      return fn.params.length < count || isUnused(fn, count);
    })
  );
}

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
      clues: [call, ...others.map((other) => other.call)].flatMap((peer) => spots.clue(peer, watch, note)),
    }),
  };
}
