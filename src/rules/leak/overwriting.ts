/** An interval whose handle is overwritten by the next one's runs for good, whatever the tear-down does. */
import type { Facts } from '../../facts/facts.ts';
import type { Edge } from '../../facts/graph.ts';
import { operandOf } from '../../facts/spans.ts';
import { runsOnce } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { type Fn, isWithin } from '../../ir/program.ts';
import { MOUNTING_HOOKS, TEAR_DOWNS } from '../../models/lifetimes.ts';
import { ONE_SHOT } from '../../models/scheduling.ts';
import { isDirect } from '../../refute/frames.ts';
import { type Note, noteAt } from '../ruling.ts';
import type { Catalogue } from './catalogue.ts';
import { conditionsAbove, instrsBefore } from './conditions.ts';
import { isCallback } from './cutters.ts';
import { type Handle, handleOf, type Home } from './handles.ts';
import type { Mortals } from './mortals.ts';
import { callersOf, isParameter, isThis, type Reference, type References } from './references.ts';
import { spelt } from './roots.ts';

export interface Overwriting {
  readonly name: string;
  /** How the interval comes to be started again. */
  readonly notes: readonly Note[];
  readonly clearing: Instr;
  readonly isByProject: boolean;
}

/** A way up from the interval, the latest point last. */
type Way = readonly Instr[];

const LONGEST = 10;
const MOST_WAYS = 300;
/** Frameworks call these once, or in turn with their last hook; so do most programs what they name so. */
const SETTING_UP = /^(?:mounted|created|_construct|_*(?:init|setup|bootstrap).*)$/i;

export class Overwritings {
  private readonly handle: Handle;
  private readonly clearers = new Set<Fn>();

  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly mortals: Mortals,
    private readonly start: Instr,
  ) {
    this.handle = handleOf(facts, catalogue, start);
  }

  find(): Overwriting | undefined {
    const { homes, users, isLost } = this.handle;
    const [home, other] = homes;
    const clearings = users.filter((user) => user.op === 'call' && /^clear(?:Interval|Timeout)$/.test(user.text));
    const clearing = clearings.find(({ block }) => block.fn.module === this.start.block.fn.module) ?? clearings[0];
    if (!home || other || isLost || !clearing || !this.isShared(home)) return undefined;
    this.findClearers();
    const name = `\`${home.op === 'write' ? home.cell.name : `this.${spelt(home.key ?? '')}`}\``;
    const ways: Way[] = [[this.start]];
    const seen = new Set<Instr>();
    for (const way of ways) {
      const point = at(way, way.length - 1);
      if (seen.has(point) || seen.add(point).size > MOST_WAYS || this.isGuarded(point)) continue;
      const again = this.repetitionOf(way);
      if (again) return { name, clearing, ...again };
      if (way.length < LONGEST && !this.isRare(way))
        ways.push(...this.above(point.block.fn, home).map((next) => [...way, next]));
    }
    return undefined;
  }

  /** Whether one call overwrites what another has stored. */
  private isShared(home: Home): boolean {
    if (home.op === 'write') return home.cell.owner !== home.block.fn;
    return this.references
      .of(operandOf(home, 0), [])
      .every((reference) => isThis(reference) && reference.keys.length === 0);
  }

  /** The functions that clear it whatever their arguments are. */
  private findClearers(): void {
    const clears = new Set(this.handle.users);
    for (const instr of clears) {
      const { fn } = instr.block;
      const isAsked = conditionsAbove(instr.block).some(({ subject }) =>
        this.references.of({ fn, variable: subject }, []).some((it) => isParameter(it) && it.fn === fn),
      );
      if (isAsked || this.clearers.has(fn) || clears.size > MOST_WAYS) continue;
      this.clearers.add(fn);
      // Whoever calls a tear-down means more than the interval, and mostly does so only on failure.
      if (TEAR_DOWNS.has(fn.name)) continue;
      for (const edge of this.facts.graph.edgesInto(fn)) if (!edge.isLater) clears.add(edge.instr);
    }
  }

  private clears(instr: Instr): boolean {
    return (
      this.handle.users.includes(instr) ||
      this.facts.graph.edgesFrom(instr).some((edge) => isDirect(edge) && this.clearers.has(edge.callee))
    );
  }

  private isGuarded(point: Instr): boolean {
    const looks = (instr: Instr): boolean =>
      this.handle.reads.includes(instr) ||
      this.facts.graph
        .edgesFrom(instr)
        .some(({ callee }) => instr.op === 'load' && this.handle.reads.some(({ block }) => block.fn === callee));
    if (instrsBefore(point).some((instr) => looks(instr) || this.clears(instr))) return true;
    return this.stateTestedAbove(point).some(
      (writes) => writes?.every(({ block: { fn } }) => this.isInStep(fn, point)) ?? point === this.start,
    );
  }

  /** For each test of state that decides whether a point is reached: the writes of that state, if it is a plain flag. */
  private stateTestedAbove({ block }: Instr): (readonly Instr[] | undefined)[] {
    const { fn } = block;
    const subjects = conditionsAbove(block).flatMap(({ subject }) => this.references.of({ fn, variable: subject }, []));
    const isState = (subject: Reference): boolean =>
      !isParameter(subject) && subject.def?.op !== 'opaque' && subject.def?.op !== 'const';
    return subjects.filter(isState).map((subject) => {
      const { def, keys } = subject;
      if (def?.op === 'read' && keys.length === 0) return def.cell.writes;
      if (!isThis(subject) || keys.length !== 1) return undefined;
      const objects = this.facts.ofVariable(subject.fn, subject.variable);
      return this.catalogue.storesOf(at(keys, 0)).filter((store) => this.facts.ofOperand(store, 0).overlaps(objects));
    });
  }

  /** A flag that changes only where the interval starts or ends stands for it. */
  private isInStep(writer: Fn, point: Instr): boolean {
    const isWhileStarting = [point, this.start].some(
      ({ block }) => isWithin(block.fn, writer) || isWithin(writer, block.fn),
    );
    return (
      isWhileStarting ||
      writer.kind === 'constructor' ||
      this.facts.effects.initialises(writer) ||
      this.clearers.has(writer)
    );
  }

  private above(fn: Fn, home: Home): readonly Instr[] {
    const isFresh =
      fn.kind === 'constructor' ||
      this.facts.effects.initialises(fn) ||
      (home.op === 'write' && fn === home.cell.owner);
    if (isFresh || runsOnce(fn) || MOUNTING_HOOKS.has(fn.name) || this.mortals.effects.has(fn)) return [];
    const callers = this.callsOf(fn);
    return isCallback(fn) && (callers.length === 0 || this.facts.graph.entries.has(fn))
      ? [...callers, ...fn.creations]
      : callers;
  }

  /** A call with several targets counts where its receiver is passed around as it is, and so is likely the same object. */
  private callsOf(fn: Fn): Instr[] {
    const sure = callersOf(this.facts, fn, []);
    const isOnSameObject = ({ instr }: Edge): boolean =>
      this.references.of(operandOf(instr, 1), []).every(({ def, keys }) => !def && keys.length === 0);
    const edges = this.facts.graph.edgesInto(fn).filter(isDirect);
    return edges.filter((edge) => sure.includes(edge) || isOnSameObject(edge)).map(({ instr }) => instr);
  }

  /** A call under a test of the object's state is likely one that is made only when nothing runs yet. */
  private isRare(way: Way): boolean {
    const call = way.slice(1).find(({ op }) => op === 'call');
    return call !== undefined && this.stateTestedAbove(call).length > 0;
  }

  private repetitionOf(way: Way): Pick<Overwriting, 'notes' | 'isByProject'> | undefined {
    const point = at(way, way.length - 1);
    const { fn } = point.block;
    const call = way.slice(1).find(({ op }) => op === 'call');
    const calls = call ? [noteAt(call, 'this call starts it again')] : [];
    if (way.slice(0, -1).some(({ block }) => block.fn === fn)) {
      return call && !this.isRare(way) && !this.isClearedUnasked(false)
        ? { notes: calls, isByProject: true }
        : undefined;
    }
    if (way.some((instr) => this.stateTestedAbove(instr).length > 0) || this.isClearedUnasked(true)) return undefined;
    if (point.block.inLoop && way.length === 1)
      return { notes: [noteAt(point, 'the loop starts it again')], isByProject: true };
    const listening = this.facts.order.listeningOf(fn);
    if (listening && !ONE_SHOT.has(listening.text) && listening.args.length === 4)
      return {
        notes: [noteAt(listening, 'this listener starts it again with each event'), ...calls],
        isByProject: true,
      };
    const isPublic = this.facts.graph.entries.get(fn)?.isCalled && !fn.isInternal && !isCallback(fn) && fn.name !== '';
    if (
      !isPublic ||
      SETTING_UP.test(fn.name) ||
      MOUNTING_HOOKS.has(fn.name) ||
      fn.kind === 'constructor' ||
      this.mortals.effects.has(fn)
    )
      return undefined;
    return { notes: [noteAt(fn, `nothing keeps \`${fn.name}\` from being called twice`)], isByProject: false };
  }

  /** Whether some callback clears it, which may well come before the next start. */
  private isClearedUnasked(countsTearDown: boolean): boolean {
    const { graph, order } = this.facts;
    const isEvent = (fn: Fn): boolean =>
      !!order.listeningOf(fn) ||
      graph.edgesInto(fn).some(({ isLater }) => isLater) ||
      (isCallback(fn) && graph.entries.has(fn));
    const around = (fn: Fn): Fn[] => (countsTearDown ? graph.edgesInto(fn).map(({ instr }) => instr.block.fn) : []);
    return [...this.clearers].some((fn) => [fn, ...around(fn)].some(isEvent) && !this.isReturned(fn));
  }

  private isReturned(fn: Fn): boolean {
    return !!fn.parent && (this.mortals.effects.get(fn.parent)?.tearDowns.includes(fn) ?? false);
  }
}
