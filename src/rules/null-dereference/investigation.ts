/** What a run is asked about a dereference. */
import type { Facts } from '../../facts/facts.ts';
import { isCaught, originOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, Phi } from '../../ir/instructions.ts';
import { baseOf, defOf, type Site, THIS } from '../../ir/program.ts';
import type { Investigation, Probe, Spots } from '../investigation.ts';
import { excerpt } from '../locations.ts';
import { cluesOf, resultClues } from './clues.ts';
import { isArgument, nullCarriersOf, operandsOf, originalsOf } from './evidence/carriers.ts';
import { sourceCallOf } from './evidence/unchecked-result.ts';
import type { Judge, Judgement } from './judge.ts';
import { consequenceOf, traceOf } from './rule.ts';
import { describePath } from './witness.ts';

export function investigate(judge: Judge, site: Site, judgement: Judgement, spots: Spots): Investigation | undefined {
  const spot = spots.node(site.module, site);
  if (judgement.verdict === 'safe') {
    const isWired = restsOnOtherCode(judge.engine.facts, site, judgement.reason);
    return isWired ? { places: [{ sees: 'tripwire', at: spot }], clues: [], ifConfirmed: {} } : undefined;
  }
  const places = [{ sees: 'null', at: spot } as const];
  if (judgement.verdict === 'likely') return { places, clues: cluesOf(judgement.path, spots), ifConfirmed: {} };
  const message = `\`${excerpt(site.module, site.start, site.end)}\` can be {null} here${consequenceOf(site)}.`;
  const ifConfirmed = { message, hint: 'Test the value before using it.', trace: [] };
  // A `catch` around it is a way to test for null. And where only an argument can be null, the test has passed it.
  const isPassed =
    judgement.reason === 'argument' || (judgement.verdict === 'assumed' && isOption(judge.engine.facts, site));
  if (isPassed || site.instrs.some(isCaught)) return { places, clues: [], ifConfirmed, crashNeeds: [] };
  const passers = passersOf(judge.engine.facts, site, spots);
  if (passers) return { places, clues: [], ifConfirmed, crashNeeds: passers };
  const lead = judgement.verdict === 'unproven' ? judge.uncheckedResultAt(site) : undefined;
  const call = lead && sourceCallOf(lead);
  if (!lead || !call) return { places, clues: [], ifConfirmed };
  const trace = 'source' in lead.cause ? traceOf(describePath(lead, 'likely'), spots.locations) : [];
  return { places, clues: resultClues(lead, call, spots), ifConfirmed: { ...ifConfirmed, trace } };
}

/** It comes only from parameters such as the `unit` of `round({ unit })`, which are arguments by another spelling. */
function isOption(facts: Facts, { instrs }: Site): boolean {
  const carriers = nullCarriersOf(
    facts,
    instrs.flatMap((instr) => operandsOf(instr, 0).slice(0, 1)),
  );
  const defs = carriers.flatMap(({ fn, variable }) => defOf(fn, variable) ?? []);
  const sources = defs.filter(({ op }) => op !== 'phi' && op !== 'read');
  const isOfArgument = (def: Instr | Phi): boolean =>
    def.op === 'load' &&
    def.site?.access === 'destructure' &&
    originalsOf(facts, operandsOf(def, 0).slice(0, 1)).some((whole) => isArgument(facts, whole));
  return sources.length > 0 && sources.every(isOfArgument);
}

/**
 * For a parameter that outside code may pass: the project's own calls that may pass null. A test that passes null itself
 * breaks a contract, and mostly does so to see it refused.
 */
function passersOf(facts: Facts, { instrs: [instr] }: Site, spots: Spots): Probe[] | undefined {
  const operand = instr && { fn: instr.block.fn, variable: at(instr.args, 0) };
  if (!operand || !isArgument(facts, operand)) return undefined;
  const index = baseOf(operand.fn, operand.variable) - 1;
  const edges = facts.graph.edgesInto(operand.fn);
  if (edges.some(({ operands }) => !operands || operands.isOpen)) return undefined;
  return edges.flatMap(({ instr: call, operands }) => {
    const passed = operands?.args[index];
    if (passed === undefined) return spots.probe(call, { sees: 'arrival' });
    const mayBeNull = facts.nullsOf(call.block.fn, passed) !== 0;
    return mayBeNull ? spots.probe(call, { sees: 'null-argument', index: call.args.indexOf(passed, 2) - 2 }) : [];
  });
}

/** A proof from a test, or of a value that is made on the spot, needs no watching. */
function restsOnOtherCode(facts: Facts, { instrs }: Site, reason: string): boolean {
  return (reason === 'never-null' || reason === 'refuted') && instrs.some((instr) => comesFromAfar(facts, instr));
}

function comesFromAfar(facts: Facts, instr: Instr): boolean {
  const { fn } = instr.block;
  const origin = originOf(fn, at(instr.args, 0));
  if (!origin) return baseOf(fn, at(instr.args, 0)) !== THIS;
  if (origin.op === 'load') return !facts.ofOperand(origin, 0).values.every(({ sort }) => sort === 'builtin');
  if (origin.op === 'call') return origin.kind === 'call';
  return origin.op === 'phi' || origin.op === 'read' || origin.op === 'next' || origin.op === 'suspend';
}
