/** What a run did to each object: the paper's call sequences. */
import { append, cached } from '../../ir/collections.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import { valuesIn } from '../../runtime/values/value.ts';

/** How an object takes part in a call. A number is the index of the argument that is or holds it. */
export type Role = 'made' | 'receiver' | number;

export interface Event {
  readonly call: RecordedCall;
  readonly role: Role;
}

export interface Knowledge {
  /** Whether a test could make the call. */
  readonly isPublic: (call: RecordedCall) => boolean;
  /** Whether the call leaves the object in that role as it was. */
  readonly preserves: (event: Event) => boolean;
  /** For a function that a module exports: that module. */
  readonly moduleOf: (call: RecordedCall) => number | undefined;
}

/** Objects have the ids of the records, and modules those below 0. */
export const idOfModule = (entry: number): number => -1 - entry;

/** Of a long history, only the ends are looked at. */
const [FIRST_CHANGES, LAST_CHANGES] = [10, 50];

export class Histories {
  /** In the order in which the calls began. */
  readonly events = new Map<number, Event[]>();
  private readonly changes = new Map<number, readonly Event[]>();
  private readonly bySerial: ReadonlyMap<number, RecordedCall>;

  constructor(
    readonly calls: readonly RecordedCall[],
    readonly knowledge: Knowledge,
  ) {
    this.bySerial = new Map(calls.map((call) => [call.serial, call]));
    for (const call of calls) for (const [id, role] of this.rolesIn(call)) append(this.events, id, { call, role });
    for (const [id, events] of this.events) this.events.set(id, this.withOneMaking(events));
  }

  /** The calls that it ran under, the nearest first. */
  ancestorsOf(call: RecordedCall): RecordedCall[] {
    const parent = call.parent === undefined ? undefined : this.bySerial.get(call.parent);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  /**
   * A path through the object's own graph, up to the start of a call. Where a call `isOpened`, the path takes those nested in it.
   * It is empty if no public call has made the object.
   */
  pathTo(id: number, goal: RecordedCall, isOpened: (call: RecordedCall) => boolean): Event[] {
    const running = new Set(this.ancestorsOf(goal));
    const taken = new Set<RecordedCall>();
    const path: Event[] = [];
    const earlier = this.changesOf(id).filter(({ call }) => call.serial < goal.serial);
    for (const event of earlier.toSpliced(FIRST_CHANGES, earlier.length - FIRST_CHANGES - LAST_CHANGES)) {
      const { call, role } = event;
      if (running.has(call) || isOpened(call) || (role === 'made') !== (path.length === 0)) continue;
      if (this.ancestorsOf(call).some((above) => taken.has(above))) continue;
      taken.add(call);
      path.push(event);
    }
    return path;
  }

  private changesOf(id: number): readonly Event[] {
    const { isPublic, preserves } = this.knowledge;
    const isChange = (event: Event): boolean =>
      event.call.ended !== 'threw' && isPublic(event.call) && !preserves(event);
    return cached(this.changes, id, () => (this.events.get(id) ?? []).filter(isChange));
  }

  private rolesIn(call: RecordedCall): Map<number, Role> {
    const roles = new Map<number, Role>();
    if (call.result !== undefined) roles.set(call.result, 'made');
    call.args.forEach((arg, index) => {
      for (const value of valuesIn(arg)) if (value.is === 'recorded') roles.set(value.id, index);
    });
    const module = this.knowledge.moduleOf(call);
    const holder = module === undefined ? call.receiver : idOfModule(module);
    if (holder !== undefined) roles.set(holder, 'receiver');
    return roles;
  }

  /** A later call that gives the object only finds it. One that is nested in the first may well have made it. */
  private withOneMaking(events: readonly Event[]): Event[] {
    const first = events.find(({ role }) => role === 'made')?.call;
    const makes = (call: RecordedCall): boolean => call === first || this.ancestorsOf(call).some((a) => a === first);
    return events.filter(({ call, role }) => role !== 'made' || makes(call));
  }
}
