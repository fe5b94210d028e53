/**
 * An interval whose handle is overwritten by the next one's runs for good, whatever the tear-down does. A *way* leads up from
 * the interval, through calls and the making of callbacks, and passes no guard. It must get to something that repeats.
 */
import type { Facts } from '../../facts/facts.ts';
import type { Edge } from '../../facts/graph.ts';
import { operandOf } from '../../facts/spans.ts';
import { runsOnce } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { type Fn, THIS } from '../../ir/program.ts';
import { MOUNTING_HOOKS, SETTING_UP } from '../../models/lifetimes.ts';
import { ONE_SHOT } from '../../models/scheduling.ts';
import { isDirect } from '../../refute/frames.ts';
import { type Note, noteAt } from '../ruling.ts';
import { type Catalogue, isConstant } from './catalogue.ts';
import { constructs, isCallback, isRunByEvent, isRunOnce } from './functions.ts';
import { Guards } from './guards.ts';
import { assignmentsBeside, type Handle, handleOf, type Home } from './handles.ts';
import type { Mortals } from './mortals.ts';
import { callersOf, isThis, type Reference, type References } from './references.ts';
import { spelt } from './roots.ts';

interface Repetition {
  readonly notes: readonly Note[];
  /** Otherwise it takes outside code to call a function twice. */
  readonly isByProject: boolean;
}

export interface Overwriting extends Repetition {
  readonly name: string;
  readonly clearing: Instr;
}

type Way = readonly Instr[];

const LONGEST = 10;
const MOST_WAYS = 300;

const lastOf = (way: Way): Instr => at(way, way.length - 1);

/** The call of the function that starts the interval. */
const callOn = (way: Way): Instr | undefined => way.slice(1).find(({ op }) => op === 'call');

export class Overwritings {
  private readonly handle: Handle;
  private readonly guards: Guards;

  constructor(
    private readonly facts: Facts,
    catalogue: Catalogue,
    private readonly references: References,
    private readonly mortals: Mortals,
    private readonly start: Instr,
  ) {
    this.handle = handleOf(facts, catalogue, start);
    this.guards = new Guards(facts, catalogue, references, start, this.handle);
  }

  find(): Overwriting | undefined {
    const { homes, users, isLost } = this.handle;
    const [home, other] = homes;
    const clearings = users.filter((user) => user.op === 'call' && /^clear(?:Interval|Timeout)$/.test(user.text));
    const clearing = clearings.find(({ block }) => block.fn.module === this.start.block.fn.module) ?? clearings[0];
    if (!home || other || isLost || !clearing) return undefined;
    const repetition = this.bySequence(home) ?? this.byInstances(home) ?? this.search(home);
    const name = home.op === 'write' ? home.cell.name : `this.${spelt(home.key ?? '')}`;
    return repetition && { name: `\`${name}\``, clearing, ...repetition };
  }

  /** Whether one call overwrites what another has stored. */
  private isShared(home: Home): boolean {
    if (home.op === 'write') return home.cell.owner !== home.block.fn;
    return this.references.of(operandOf(home, 0), []).every((holder) => isThis(holder) && holder.keys.length === 0);
  }

  private bySequence(home: Home): Repetition | undefined {
    const isNext = (later: Home): boolean =>
      later.block === home.block && later.index > home.index && !isConstant(later, later.op === 'write' ? 0 : 1);
    const next = assignmentsBeside(home).find(isNext);
    return next && !this.guards.isUsedBetween(home, next)
      ? { notes: [noteAt(next, 'this overwrites it')], isByProject: true }
      : undefined;
  }

  private byInstances(home: Home): Repetition | undefined {
    const { fn } = this.start.block;
    const isOfModule = home.op === 'write' && runsOnce(home.cell.owner);
    if (!isOfModule || fn.kind !== 'constructor' || isRunOnce(this.facts, fn) || this.guards.isGuarded(this.start))
      return undefined;
    return { notes: [noteAt(fn, 'all instances share that variable')], isByProject: false };
  }

  private search(home: Home): Repetition | undefined {
    if (!this.isShared(home)) return undefined;
    const ways: Way[] = [[this.start]];
    const seen = new Set<Instr>();
    for (const way of ways) {
      const point = lastOf(way);
      if (seen.has(point) || seen.add(point).size > MOST_WAYS || this.guards.isGuarded(point)) continue;
      // A call under a test of the object's state is likely one that is made only when nothing runs yet.
      if (point === callOn(way) && this.guards.stateTestedAbove(point).length > 0) continue;
      const isCycle = way.slice(0, -1).some(({ block }) => block.fn === point.block.fn);
      const repetition = isCycle ? this.byCycle(way) : this.byEntry(way);
      if (repetition) return repetition;
      if (way.length < LONGEST) ways.push(...this.above(point.block.fn, home).map((next) => [...way, next]));
    }
    return undefined;
  }

  private above(fn: Fn, home: Home): readonly Instr[] {
    if (this.runsOncePerHandle(fn) || (home.op === 'write' && fn === home.cell.owner)) return [];
    const calls = this.callsOf(fn);
    const hasUnseenCallers = isCallback(fn) && (calls.length === 0 || this.facts.graph.entries.has(fn));
    return hasUnseenCallers ? [...calls, ...fn.creations] : calls;
  }

  private runsOncePerHandle(fn: Fn): boolean {
    return constructs(this.facts, fn) || runsOnce(fn) || MOUNTING_HOOKS.has(fn.name) || this.mortals.effects.has(fn);
  }

  /** A call with several targets counts where it names a plain function, or its receiver is likely the same object. */
  private callsOf(fn: Fn): Instr[] {
    const sure = callersOf(this.facts, fn, []);
    const isSame = (head: Reference): boolean =>
      !head.def && head.keys.length === 0 && (!isThis(head) || head.fn.module === fn.module);
    const isLikely = ({ instr }: Edge): boolean =>
      fn.usesThis
        ? this.references.of(operandOf(instr, 1), []).every(isSame)
        : instr.op === 'call' && instr.text === fn.name;
    const edges = this.facts.graph.edgesInto(fn).filter(isDirect);
    return edges.filter((edge) => sure.includes(edge) || isLikely(edge)).map(({ instr }) => instr);
  }

  /** As a client does that connects again. */
  private byCycle(way: Way): Repetition | undefined {
    const notes = notesOfCall(way);
    return notes.length > 0 && !this.isClearedByEvent([...this.guards.clearers])
      ? { notes, isByProject: true }
      : undefined;
  }

  private byEntry(way: Way): Repetition | undefined {
    const { graph, order } = this.facts;
    const point = lastOf(way);
    const { fn, inLoop } = point.block;
    const clearers = [...this.guards.clearers].flatMap((it) => [
      it,
      ...graph.edgesInto(it).map(({ instr }) => instr.block.fn),
    ]);
    if (way.some((instr) => this.guards.stateTestedAbove(instr).length > 0) || this.isClearedByEvent(clearers))
      return undefined;
    if (inLoop && way.length === 1) return { notes: [noteAt(point, 'the loop starts it again')], isByProject: true };
    const listening = order.listeningOf(fn);
    if (listening && !ONE_SHOT.has(listening.text) && listening.args.length === 4)
      return {
        notes: [noteAt(listening, 'this listener runs with each event'), ...notesOfCall(way)],
        isByProject: true,
      };
    const isPublic = graph.entries.get(fn)?.isCalled && !fn.isInternal && !isCallback(fn) && fn.name !== '';
    // Where the project has a call, the way goes on from there.
    if (!isPublic || graph.edgesInto(fn).length > 0 || this.mayBeHook(fn) || this.runsOncePerHandle(fn))
      return undefined;
    return { notes: [noteAt(fn, `nothing keeps \`${fn.name}\` from being called twice`)], isByProject: false };
  }

  /** A framework calls its hooks in turn, and a class that extends one of a dependency may have any. */
  private mayBeHook(fn: Fn): boolean {
    const objects = fn.usesThis ? this.facts.ofVariable(fn, THIS).values : [];
    const names = objects.flatMap((object) =>
      object.sort === 'object' ? [...this.facts.classes.namesOf(object)] : [],
    );
    return SETTING_UP.test(fn.name) || names.some((name) => name.includes(':') && !name.startsWith('node:'));
  }

  /** Such a clearing may well come before the next start. */
  private isClearedByEvent(clearers: readonly Fn[]): boolean {
    const isTearDown = (fn: Fn): boolean =>
      !!fn.parent && !!this.mortals.effects.get(fn.parent)?.tearDowns.includes(fn);
    const isCalledBack = (fn: Fn): boolean => isCallback(fn) && this.facts.graph.entries.has(fn) && !isTearDown(fn);
    return clearers.some((fn) => isRunByEvent(this.facts, fn) || isCalledBack(fn));
  }
}

function notesOfCall(way: Way): Note[] {
  const call = callOn(way);
  return call ? [noteAt(call, 'this call starts it again')] : [];
}
