/**
 * Call sequence graphs, after Artzi, Ernst, Kieżun, Pacheco and Perkins, "Finding the Needles in the Haystack: Generating Legal
 * Test Inputs for Object-Oriented Programs".
 *
 * A *state* stands for the objects that some calls have led to, and an *edge* for a call that may change them. The calls nested in
 * a call are another path between its two states. Calls that change nothing are no edges; they are kept at their state as *looks*,
 * with which a test can end. The graphs of all objects that one function made are *merged*, and so are those of one module.
 */
import { append, cached } from '../../ir/collections.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import type { Event, Histories } from './histories.ts';

export interface Edge {
  /** The calls that it stands for, each with the id of the object that was meant. */
  readonly examples: Example[];
  readonly to: State;
}

export interface Example extends Event {
  readonly id: number;
}

export class State {
  /** By function and role. */
  readonly edges = new Map<string, Edge>();
  readonly looks: Example[] = [];
  mergedInto: State | undefined;

  get current(): State {
    if (!this.mergedInto) return this;
    let last = this.mergedInto;
    while (last.mergedInto) last = last.mergedInto;
    return (this.mergedInto = last);
  }
}

/** No test is longer. */
const LONGEST = 40;

/** The root of each class's, factory's and module's graph. That of a module is a state in which it is loaded. */
export function graphsOf(histories: Histories): State[] {
  const roots = new Map<string, State>();
  for (const [id, events] of histories.events) {
    const maker = events.findLast(({ role }) => role === 'made')?.call;
    if (id >= 0 && (!maker || events.every(({ role }) => role === 'made'))) continue;
    const root = cached(roots, maker ? `made by ${maker.fn}` : `module ${id}`, () => new State());
    new Drawing(histories, id, events).draw(undefined, root, new State());
  }
  return [...roots.values()].map((root) => root.current).filter(({ edges, looks }) => edges.size + looks.length > 0);
}

/** The paper's Figure 2-3. Each edge is merged as it is added. */
class Drawing {
  /** By the nearest call around them in which the object takes part too. */
  private readonly nested = new Map<RecordedCall | undefined, Event[]>();

  constructor(
    private readonly histories: Histories,
    private readonly id: number,
    events: readonly Event[],
  ) {
    const calls = new Set(events.map(({ call }) => call));
    for (const event of events) {
      const around = histories.ancestorsOf(event.call).find((call) => calls.has(call));
      append(this.nested, around, event);
    }
  }

  draw(around: RecordedCall | undefined, start: State, end: State): void {
    const { isPublic, preserves } = this.histories.knowledge;
    let [last, length] = [start, 0];
    for (const event of this.nested.get(around) ?? []) {
      const example = { ...event, id: this.id };
      if (preserves(event) || event.call.ended === 'threw' || length === LONGEST) {
        if (isPublic(event.call) && event.role !== 'made') last.current.looks.push(example);
        continue;
      }
      // A private call from a timer or after an `await` has no other path around it, and would cut off all that follows.
      if (!around && !isPublic(event.call) && !this.nested.has(event.call)) continue;
      const next = new State();
      if (isPublic(event.call)) addEdge(last, labelOf(event), { examples: [example], to: next });
      this.draw(event.call, last, next);
      [last, length] = [next, length + 1];
    }
    if (length > 0) merge(end, last);
  }
}

const labelOf = ({ call, role }: Event): string => `${call.fn} ${role}`;

function addEdge(from: State, label: string, edge: Edge): void {
  const lone = new State();
  lone.edges.set(label, edge);
  merge(from, lone);
}

/** Two states that become one take the targets of their like edges along. */
function merge(first: State, second: State): void {
  const pending = [[first, second] as const];
  for (const pair of pending) {
    const [kept, gone] = [pair[0].current, pair[1].current];
    if (kept === gone) continue;
    gone.mergedInto = kept;
    for (const look of gone.looks) kept.looks.push(look);
    for (const [label, edge] of gone.edges) {
      const twin = kept.edges.get(label);
      if (!twin) kept.edges.set(label, edge);
      else pending.push([twin.to, edge.to]);
      if (twin) for (const example of edge.examples) twin.examples.push(example);
    }
  }
}
