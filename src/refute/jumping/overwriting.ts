/**
 * Whether a state that holds at a point is sure to be written over before any event can see it. This is the paper's
 * filtering by post-dominance, between instructions. An event may come at a return, at a throw, and in any other code that runs.
 */
import type { Edge } from '../../facts/graph.ts';
import { areSame, type Named, operandOf, sourceOf } from '../../facts/spans.ts';
import { kindsAlong } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import { type Instr, type Phi, successorsOf, type Var } from '../../ir/instructions.ts';
import { type Block, defOf, type Fn, parameterVar, THIS } from '../../ir/program.ts';
import type { Context } from '../context.ts';
import { type DirectEdge, isDirect, sharesCell } from '../frames.ts';
import { allowedKinds } from '../simplify.ts';
import { familyOf } from './liveness.ts';
import { objectsOf, type Slot, slotOf, slotsOf, slotTermsOf, type State } from './state.ts';

/** On every path, a slot is `written`; or the function may return with none written; or an event may have `seen` it. */
type Fate = 'written' | 'returns' | 'seen';

/** A function, and its name for the subject. Without one, or without the state's cells, it cannot write for certain. */
interface Frame {
  readonly fn: Fn;
  readonly subject: Var | undefined;
  readonly hasCells: boolean;
}

const DEEPEST = 3;

export function isWrittenOver(cx: Context, state: State, from: Point, subject: Var | undefined): boolean {
  return new Scan(cx, state).endsWritten({ fn: from.block.fn, subject, hasCells: true }, from, DEEPEST);
}

class Scan {
  private readonly slots: readonly Slot[];

  constructor(
    private readonly cx: Context,
    private readonly state: State,
  ) {
    this.slots = slotsOf(state);
  }

  endsWritten(frame: Frame, from: Point, depth: number): boolean {
    const fate = this.fateFrom(frame, from, depth);
    if (fate !== 'returns' || depth === 0) return fate === 'written';
    const callers = this.callersOf(frame);
    const goesOn = (edge: DirectEdge): boolean => {
      const { block, index } = edge.instr;
      return this.endsWritten(this.frameOfCaller(frame, edge), { block, index: index + 1 }, depth - 1);
    };
    return callers !== undefined && callers.length > 0 && callers.every(goesOn);
  }

  private fateFrom(frame: Frame, from: Point, depth: number): Fate {
    const pending = [from];
    const reached = new Set<Block>();
    let fate: Fate = 'written';
    for (const { block, index } of pending) {
      const stop = this.fateIn(frame, block, index, depth);
      if (stop === 'seen') return stop;
      if (stop === 'written') continue;
      if (block.end.op === 'return') fate = 'returns';
      const last = block.instrs.at(-1);
      if (block.end.op === 'throw' && !(last && this.isHidden(frame, last))) return 'seen';
      for (const next of successorsOf(block.end).filter((to) => this.mayGo(frame, block, index, to))) {
        if (reached.size < reached.add(next).size) pending.push({ block: next, index: 0 });
      }
    }
    return fate;
  }

  /** A test of a slot goes the way that the state says, since nothing has written it. */
  private mayGo(frame: Frame, block: Block, index: number, to: Block): boolean {
    return slotTermsOf(this.state).every((term) => {
      const holdsIt = (variable: Var): boolean => {
        const read = defOf(block.fn, variable);
        return read?.block === block && read.index >= index && this.reads(frame, read, slotOf(term));
      };
      return (kindsAlong(block, to, holdsIt) & allowedKinds(this.state.d, term)) !== 0;
    });
  }

  private reads(frame: Frame, read: Instr | Phi, slot: Slot | undefined): boolean {
    if (read.op === 'read') return frame.hasCells && read.cell === slot;
    return (
      read.op === 'load' &&
      read.key === slot &&
      this.cx.facts.isPlain(read) &&
      this.isSubject(frame, operandOf(read, 0))
    );
  }

  private fateIn(frame: Frame, block: Block, index: number, depth: number): Fate {
    for (const instr of block.instrs.slice(index)) {
      const fate = this.fateAt(frame, instr, depth);
      if (fate !== 'returns') return fate;
    }
    return 'returns';
  }

  private fateAt(frame: Frame, instr: Instr, depth: number): Fate {
    const { order } = this.cx.facts;
    if (this.ends(frame, instr)) return 'written';
    const isHidden = this.isHidden(frame, instr);
    if (order.isQuiet(instr) || (isHidden && instr.op !== 'call'))
      return this.writes(frame, instr) ? 'written' : 'returns';
    const edge = depth > 0 ? this.soleEdgeFrom(instr) : undefined;
    const entry = edge && { block: at(edge.callee.blocks, 0), index: 0 };
    const fate = edge && entry ? this.fateFrom(this.frameOfCallee(frame, edge), entry, depth - 1) : 'seen';
    return fate === 'seen' && isHidden ? 'returns' : fate;
  }

  /** If a constructor throws here, nobody ever has the object. */
  private isHidden({ fn, subject }: Frame, instr: Instr): boolean {
    const { order, graph } = this.cx.facts;
    const objects = objectsOf(this.state);
    if (!objects || subject === undefined || !this.isSame({ fn, variable: subject }, { fn, variable: THIS }))
      return false;
    const isBorrowed = ({ instr: call }: Edge): boolean => call.op !== 'call' || call.kind === 'call';
    const mayBeCaught = ({ instr: call }: Edge): boolean => call.block.preds.some(({ end }) => end.op === 'attempt');
    return order.isHidden(instr, objects) && !graph.edgesInto(fn).some((edge) => isBorrowed(edge) && mayBeCaught(edge));
  }

  private writes(frame: Frame, instr: Instr): boolean {
    const { facts } = this.cx;
    if (instr.op === 'write') return frame.hasCells && this.slots.includes(instr.cell);
    if (instr.op !== 'store' || instr.mode === 'reset' || !facts.isPlain(instr) || !facts.takesEffect(instr))
      return false;
    return this.slots.includes(facts.keyOf(instr) ?? '') && this.isSubject(frame, operandOf(instr, 0));
  }

  /** The call ends the registration that the state takes to be live. */
  private ends(frame: Frame, call: Instr): boolean {
    const token = this.cx.facts.order.endedBy(call);
    const read = token && defOf(token.fn, token.variable);
    // An earlier listener of the signal may still set off the one that is being removed.
    if (!token || token.family === 'signal' || !read || read.op === 'phi' || read.block !== call.block) return false;
    const isFresh = call.block.instrs
      .slice(read.index + 1, call.index)
      .every(({ op }) => op === 'const' || op === 'load');
    return (
      isFresh &&
      this.state.d.predicates.some(
        (claim) => familyOf(claim) === token.family && this.reads(frame, read, slotOf(claim.term)),
      )
    );
  }

  private isSubject({ fn, subject }: Frame, other: Named): boolean {
    return subject !== undefined && this.isSame({ fn, variable: subject }, other);
  }

  private isSame(a: Named, b: Named): boolean {
    return areSame(this.cx.facts, a, b);
  }

  private soleEdgeFrom(call: Instr): DirectEdge | undefined {
    const { facts } = this.cx;
    const { graph } = facts;
    const [edge, other] = graph.edgesFrom(call);
    if (!edge || other || !isDirect(edge) || edge.callee.isAsync || edge.callee.isGenerator) return undefined;
    const { values, nulls } = facts.ofOperand(call, 0);
    const isCertain = nulls === 0 && values.length === 1 && values[0]?.fn === edge.callee;
    return isCertain && !graph.builtins.has(call) && !graph.isRoundabout.has(call) ? edge : undefined;
  }

  private sharesCells({ hasCells }: Frame, edge: Edge): boolean {
    return hasCells && this.slots.every((slot) => typeof slot === 'string' || sharesCell(this.cx, edge, slot));
  }

  private frameOfCallee(frame: Frame, edge: DirectEdge): Frame {
    const { callee, operands } = edge;
    const given = [
      callee.kind === 'arrow' ? undefined : operands.receiver,
      ...operands.args.slice(0, callee.params.length),
    ];
    const index = given.findIndex(
      (variable) => variable !== undefined && this.isSubject(frame, { fn: frame.fn, variable }),
    );
    return { fn: callee, subject: index < 0 ? undefined : index, hasCells: this.sharesCells(frame, edge) };
  }

  private frameOfCaller(frame: Frame, edge: DirectEdge): Frame {
    const source = frame.subject === undefined ? undefined : sourceOf({ fn: frame.fn, variable: frame.subject });
    const isGiven = source?.fn === frame.fn && !defOf(source.fn, source.variable);
    const { receiver, args } = edge.operands;
    const subject = !isGiven
      ? undefined
      : source.variable === THIS
        ? receiver
        : args[source.variable - parameterVar(0)];
    return { fn: edge.instr.block.fn, subject, hasCells: this.sharesCells(frame, edge) };
  }

  /** Undefined where other code than the project's may be returned to. */
  private callersOf({ fn, subject }: Frame): DirectEdge[] | undefined {
    const { graph, order } = this.cx.facts;
    const objects = objectsOf(this.state);
    const isOfOthers = objects !== undefined && subject === THIS && !order.mayConstruct(fn, objects);
    const entry = graph.entries.get(fn);
    const isEntered =
      entry && (entry.isCalled || entry.isCalledIndirectly || entry.isAccessor || (entry.isConstructed && !isOfOthers));
    const edges = graph
      .edgesInto(fn)
      .filter(({ operands }) => !(isOfOthers && operands && operands.receiver === undefined));
    return !isEntered && !fn.isAsync && !fn.isGenerator && edges.every(isDirect) ? edges.filter(isDirect) : undefined;
  }
}
