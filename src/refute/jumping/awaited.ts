/** What waits for a promise runs after the function that fulfils it. */
import { builtinOf } from '../../facts/events/registrations.ts';
import { areSame, sourceOf } from '../../facts/spans.ts';
import { soleWrite } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../../ir/instructions.ts';
import { defOf, type Fn, isWithin, parameterVar } from '../../ir/program.ts';
import type { Context } from '../context.ts';
import { isDirect, sharesCell } from '../frames.ts';
import type { Term } from '../terms.ts';
import { anchorCases, callbackCases, laterThan, returnsOf } from './anchors.ts';
import { type Case, writeCases } from './cases.ts';
import { slotsOf, type State } from './state.ts';

type Call = InstrOf<'call'>;

/** The anchors below an `await`. The writes that may come during it are the caller's to add. */
export function awaitedCases(cx: Context, state: State, wait: Instr): Case[] | undefined {
  if (wait.op !== 'suspend' || wait.kind !== 'await') return undefined;
  const call = defOf(wait.block.fn, at(wait.args, 0));
  return call?.op === 'call' && call.block === wait.block && call.index === wait.index - 1
    ? withLaterWrites(cx, state, call)
    : undefined;
}

/** The history of the first handler of a `then`. */
export function reactionCases(cx: Context, state: State, then: Call): Case[] | undefined {
  const call = defOf(then.block.fn, at(then.args, 1));
  return call?.op === 'call' && call.block.inLoop === then.block.inLoop ? withLaterWrites(cx, state, call) : undefined;
}

function withLaterWrites(cx: Context, state: State, call: Call): Case[] | undefined {
  const anchors = fulfilmentsOf(cx, state, call);
  return anchors && [...anchors, ...writeCases(cx, state, laterThan(cx, state, [call]))];
}

function fulfilmentsOf(cx: Context, state: State, call: Call): Case[] | undefined {
  const { facts } = cx;
  const builtin = builtinOf(facts, call);
  const handler = call.args[2] === undefined ? undefined : defOf(call.block.fn, call.args[2]);
  if (builtin === undefined) return asyncCases(cx, state, call);
  if (handler?.op !== 'closure' || handler.fn.isGenerator || call.args.length > 3) return undefined;
  const subject = state.subject && capturedName(cx, state.subject, handler.fn);
  if (state.subject && !subject) return undefined;
  if (builtin === 'Promise' && call.kind === 'new')
    return callbackCases(cx, state, handler.fn, parameterVar(0), subject, false);
  return builtin === 'then'
    ? returnsOf(handler.fn).flatMap((end) => anchorCases(cx, state, end, subject, false))
    : undefined;
}

/** What a closure calls a value of the function that makes it. */
function capturedName({ facts, terms }: Context, subject: Term, closure: Fn): Term | undefined {
  if (subject.tag === 'cell') return facts.isFixed(subject.cell) ? subject : undefined;
  if (subject.tag !== 'variable' || subject.fn !== closure.parent) return undefined;
  const source = sourceOf(subject);
  const def = defOf(subject.fn, subject.variable);
  if (def?.op === 'read') return facts.isFixed(def.cell) ? terms.cell(def.cell) : undefined;
  const write = source.fn.defs.find(
    (other) => other?.op === 'write' && other.args[0] === source.variable && facts.isFixed(other.cell),
  );
  return write?.op === 'write' ? terms.cell(write.cell) : undefined;
}

function asyncCases(cx: Context, state: State, call: Call): Case[] | undefined {
  const { graph } = cx.facts;
  const edges = graph.edgesFrom(call);
  if (edges.length === 0 || graph.isRoundabout.has(call) || graph.builtins.has(call)) return undefined;
  const cases: Case[] = [];
  for (const edge of edges) {
    if (!isDirect(edge) || !edge.callee.isAsync || edge.callee.isGenerator) return undefined;
    const { callee, operands } = edge;
    const given = [
      callee.kind === 'arrow' ? undefined : operands.receiver,
      ...operands.args.slice(0, callee.params.length),
    ];
    const index = given.findIndex(
      (variable) => variable !== undefined && isSubject(cx, state, call.block.fn, variable),
    );
    const cells = state.subject ? [state.subject.tag === 'cell' ? state.subject.cell : ''] : slotsOf(state);
    const isShared = cells.every((cell) => typeof cell !== 'string' && sharesCell(cx, edge, cell));
    const isFixed = state.subject?.tag !== 'cell' || cx.facts.isFixed(state.subject.cell);
    if (index < 0 && !(isShared && isFixed)) return undefined;
    const subject = index < 0 ? state.subject : index;
    cases.push(...returnsOf(callee).flatMap((end) => anchorCases(cx, state, end, subject, false)));
  }
  return cases;
}

function isSubject({ facts }: Context, { subject }: State, fn: Fn, variable: Var): boolean {
  if (subject?.tag === 'variable') return subject.fn === fn && areSame(facts, subject, { fn, variable });
  const write = subject?.tag === 'cell' && facts.isFixed(subject.cell) ? soleWrite(subject.cell) : undefined;
  if (!write || !isWithin(fn, write.block.fn)) return false;
  const [source, other] = [sourceOf({ fn: write.block.fn, variable: at(write.args, 0) }), sourceOf({ fn, variable })];
  return source.fn === other.fn && source.variable === other.variable;
}
