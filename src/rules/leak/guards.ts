/** What keeps an interval from being started while the last one runs: a clearing, or a test that stands for it. */
import type { Facts } from '../../facts/facts.ts';
import { between } from '../../facts/spans.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { type Fn, isWithin } from '../../ir/program.ts';
import { TEAR_DOWNS } from '../../models/lifetimes.ts';
import { isDirect } from '../../refute/frames.ts';
import type { Catalogue } from './catalogue.ts';
import { conditionsAbove, instrsBefore } from './conditions.ts';
import { constructs, isCallback } from './functions.ts';
import type { Handle } from './handles.ts';
import { isParameter, isThis, type Reference, type References } from './references.ts';

const MOST_CLEARINGS = 300;

export class Guards {
  /** The functions that clear the interval whatever their arguments are. */
  readonly clearers = new Set<Fn>();

  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly start: Instr,
    private readonly handle: Handle,
  ) {
    const clearings = new Set(handle.users);
    for (const instr of clearings) {
      const { fn } = instr.block;
      const isAsked = this.testedAbove(instr).some((subject) => isParameter(subject) && subject.fn === fn);
      if (isAsked || this.clearers.has(fn) || clearings.size > MOST_CLEARINGS) continue;
      this.clearers.add(fn);
      // Whoever calls a tear-down means more than the interval, and mostly does so only on failure.
      if (TEAR_DOWNS.has(fn.name)) continue;
      for (const edge of facts.graph.edgesInto(fn)) if (!edge.isLater) clearings.add(edge.instr);
    }
  }

  isGuarded(point: Instr): boolean {
    if (instrsBefore(point).some((instr) => this.looksAtHandle(instr) || this.clears(instr))) return true;
    const standsForIt = (state: Reference): boolean =>
      this.writesOf(state)?.every(({ block }) => this.isInStep(block.fn, point)) ?? point === this.start;
    return this.stateTestedAbove(point).some(standsForIt);
  }

  isUsedBetween(first: Instr, second: Instr): boolean {
    return between(first, second).some((instr) => this.looksAtHandle(instr) || this.clears(instr));
  }

  stateTestedAbove(point: Instr): Reference[] {
    return this.testedAbove(point).filter(
      (it) => !isParameter(it) && it.def?.op !== 'opaque' && it.def?.op !== 'const',
    );
  }

  private testedAbove({ block }: Instr): Reference[] {
    return conditionsAbove(block).flatMap(({ subject }) => this.references.of({ fn: block.fn, variable: subject }, []));
  }

  private looksAtHandle(instr: Instr): boolean {
    const { reads } = this.handle;
    const callees = this.facts.graph.edgesFrom(instr).filter(({ isLater, callee }) => !isLater && !isCallback(callee));
    return reads.includes(instr) || callees.some(({ callee }) => reads.some(({ block }) => block.fn === callee));
  }

  private clears(instr: Instr): boolean {
    const callees = this.facts.graph.edgesFrom(instr).filter(isDirect);
    return this.handle.users.includes(instr) || callees.some(({ callee }) => this.clearers.has(callee));
  }

  /** Undefined unless the state is a variable, or a field of `this`. */
  private writesOf(state: Reference): readonly Instr[] | undefined {
    const { def, keys } = state;
    if (def?.op === 'read' && keys.length === 0) return def.cell.writes;
    if (!isThis(state) || keys.length !== 1) return undefined;
    const objects = this.facts.ofVariable(state.fn, state.variable);
    return this.catalogue.storesOf(at(keys, 0)).filter((store) => this.facts.ofOperand(store, 0).overlaps(objects));
  }

  /** A flag that changes only where the interval starts or ends stands for it. */
  private isInStep(writer: Fn, point: Instr): boolean {
    const isAround = ({ block: { fn } }: Instr): boolean => isWithin(fn, writer) || isWithin(writer, fn);
    return isAround(point) || isAround(this.start) || constructs(this.facts, writer) || this.clearers.has(writer);
  }
}
