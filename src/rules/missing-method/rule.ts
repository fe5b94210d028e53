/** The rulings of `missing-method`. `goal.ts` has the vocabulary. */
import type { Instr } from '../../ir/instructions.ts';
import type { Module } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import { isDirect } from '../../refute/frames.ts';
import { excerpt } from '../locations.ts';
import { countingRuns, type Ruling } from '../ruling.ts';
import { contractOf, type Contracts, contractsIn, inputNamed, type Tag, tagsIn } from './contracts.ts';
import { investigationOf } from './investigation.ts';
import { judgeCall, type Judgement, judgeNamedCall, judgePromise } from './judge.ts';
import { nearestName } from './nearest.ts';
import { type MethodCall, methodCallsIn, spanOf } from './places.ts';
import { nameOf, wordsOf } from './words.ts';

const SEVERITY = { safe: 0, assumed: 1, unproven: 2, likely: 3, confirmed: 4 } as const;

export function judgeMethods(engine: Engine, modules: readonly Module[]): Ruling[] {
  const contracts = contractsIn(engine.facts.program.modules);
  return worstOfEachPlace([
    ...modules
      .flatMap((module) => methodCallsIn(engine.facts, module))
      .flatMap((call) => ruleOnCall(engine, contracts, call)),
    ...ruleOnPromises(engine, contracts, new Set(modules)),
    ...tagsIn(modules).flatMap((tag) => (contractOf(tag) ? [] : ruleOnBrokenTag(tag))),
  ]);
}

/** A `finally` block has several copies, and a call may have several contracts to keep. */
function worstOfEachPlace(rulings: readonly Ruling[]): Ruling[] {
  const worst = new Map<string, Ruling>();
  for (const ruling of rulings) {
    const place = `${ruling.fn.module.path}:${ruling.pos}`;
    const other = worst.get(place);
    if (!other || SEVERITY[ruling.verdict] > SEVERITY[other.verdict]) worst.set(place, ruling);
  }
  return [...worst.values()];
}

function ruleOnCall(engine: Engine, contracts: Contracts, place: MethodCall): Ruling[] {
  const { call, reader, isComputed } = place;
  const witness = isComputed ? undefined : judgeNamedCall(engine, contracts, place);
  const judgement: Judgement | undefined = isComputed
    ? judgeCall(engine, contracts, place)
    : witness && { verdict: 'likely', witness };
  if (!judgement) return [];
  const subject = {
    call: call.site || reader.site ? quoted(call, reader) : 'The call',
    object: reader.op !== 'call' && reader.site ? quoted(reader) : 'The object',
    consequence: 'calling it throws a TypeError',
  };
  const words = wordsOf(judgement, subject);
  return [
    { ...placeOf(call, reader), ...words, investigate: (spots) => investigationOf(spots, place, judgement, subject) },
  ];
}

function ruleOnPromises(engine: Engine, contracts: Contracts, judged: ReadonlySet<Module>): Ruling[] {
  return [...contracts.values()].flat().flatMap((contract) => {
    const { fn, words } = contract.mark;
    const calls = engine.facts.graph.edgesInto(fn).filter(isDirect);
    return calls
      .filter(({ instr }) => judged.has(instr.block.fn.module))
      .map((call) => ({
        ...placeOf(call.instr),
        ...wordsOf(judgePromise(engine, contracts, call, contract), {
          call: `The call of ${nameOf(fn)}, which needs \`${words[0]}\` to respond to \`${words[1]}\`,`,
          object: `What is passed as \`${words[0]}\``,
          consequence: `${nameOf(fn)} asks for one with \`@respondsTo ${words.join(' ')}\``,
        }),
        investigate: countingRuns(call.instr),
      }));
  });
}

function ruleOnBrokenTag({ fn, pos, start, end, words }: Tag): Ruling {
  const wrong = words.find((word) => inputNamed(fn, word) === undefined);
  const parameters = fn.params.map(({ name }) => name);
  const nearest = wrong && nearestName(wrong, parameters);
  return {
    fn,
    pos,
    span: { start, end },
    verdict: 'likely',
    reason: 'broken-tag',
    certainty: 'high',
    message: `This tag checks nothing, since ${wrong ? `\`${wrong}\` is no parameter` : 'it does not name two parameters'}.`,
    hint: nearest
      ? `Did you mean \`${nearest}\`?`
      : 'Write `@respondsTo object name`, with the names of two parameters.',
    trace: [],
    investigate: (spots) => ({ places: spots.probe(fn, { sees: 'arrival' }), clues: [], ifConfirmed: {} }),
  };
}

const placeOf = (call: Instr, reader?: Instr): Pick<Ruling, 'fn' | 'pos' | 'span'> => ({
  fn: call.block.fn,
  pos: call.pos,
  span: spanOf(call, reader),
});

function quoted(instr: Instr, reader?: Instr): string {
  const { start, end } = spanOf(instr, reader);
  return `\`${excerpt(instr.block.fn.module, start, end)}\``;
}
