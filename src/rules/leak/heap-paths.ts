/** The flow-insensitive alarms: which objects a root may reach, and which may reach a mortal. */
import type { Facts } from '../../facts/facts.ts';
import { type Hold, type Holder, isCell } from '../../facts/retention.ts';
import { happensOnce } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { append, at, NONE } from '../../ir/collections.ts';
import { defOf } from '../../ir/program.ts';
import type { Mortals } from './mortals.ts';

export class HeapPaths {
  readonly roots: ReadonlySet<Holder>;
  /** The long-lived: what a root reaches without passing a mortal, but for one that a module makes for itself. */
  readonly rooted: ReadonlySet<Holder>;
  /** The mortals as objects of the graph: instances, the closures that an effect makes, and the variables of requests. */
  readonly ends: ReadonlySet<Holder>;
  readonly holding: ReadonlySet<Holder>;
  private readonly into = new Map<Holder, Hold[]>();

  constructor(
    private readonly facts: Facts,
    mortals: Mortals,
  ) {
    const { retention, program } = facts;
    const { objects } = retention;
    this.roots = new Set(retention.roots);
    const cells = program.modules.flatMap((module) => module.cells);
    const isEnd = (object: Value): boolean =>
      mortals.instances.has(object) || (object.fn?.parent !== undefined && mortals.effects.has(object.fn.parent));
    const requests = cells.filter(({ owner, pos }) =>
      [...(mortals.requests.get(owner)?.keys() ?? [])].some((param) => owner.params[param - 1]?.pos === pos),
    );
    this.ends = new Set([...objects.filter(isEnd), ...requests]);
    this.rooted = reached(this.roots, (holder) =>
      retention.heldBy(holder).flatMap(({ to }) => (this.ends.has(to) && !isMadeAtLoad(holder) ? [] : to)),
    );
    for (const holder of new Set([...objects, ...cells, ...this.roots]))
      for (const hold of retention.heldBy(holder)) append(this.into, hold.to, hold);
    this.holding = reached(this.ends, (holder) => this.holdersOf(holder).map(({ from }) => from));
  }

  holdersOf(holder: Holder): readonly Hold[] {
    return this.into.get(holder) ?? NONE;
  }

  /** A shortest path from an object to a mortal, along edges that are allowed. */
  toMortal(object: Holder, isAllowed: (hold: Hold) => boolean): Hold[] | undefined {
    const onward = (holder: Holder): Hold[] =>
      this.facts.retention.heldBy(holder).filter((hold) => this.holding.has(hold.to) && isAllowed(hold));
    return shortest(object, this.ends, onward, ({ to }) => to);
  }

  /** The same from a root, with the last edge first. */
  fromRoot(object: Holder, isAllowed: (hold: Hold) => boolean): Hold[] | undefined {
    const onward = (holder: Holder): Hold[] =>
      this.holdersOf(holder).filter((hold) => this.rooted.has(hold.from) && isAllowed(hold));
    return shortest(object, this.roots, onward, ({ from }) => from);
  }

  /** Whether the graph shows all that these objects may hold, short of the mortals. */
  isClosed(objects: readonly Holder[]): boolean {
    const { retention } = this.facts;
    const seen = new Set(objects);
    for (const holder of seen) {
      if (this.ends.has(holder)) continue;
      if (retention.isOpen(holder)) return false;
      // What only a module's own objects hold is no doing of a store.
      for (const { to } of retention.heldBy(holder))
        if (isCell(to) || !(to.isSingle && (to.fn ?? to.isPrototype))) seen.add(to);
    }
    return true;
  }
}

const isMadeAtLoad = (holder: Holder): boolean =>
  isCell(holder) &&
  holder.writes.every((write) => happensOnce(write) && defOf(write.block.fn, at(write.args, 0))?.op === 'call');

function reached(start: Iterable<Holder>, next: (holder: Holder) => readonly Holder[]): Set<Holder> {
  const found = new Set(start);
  for (const holder of found) for (const other of next(holder)) found.add(other);
  return found;
}

function shortest(
  start: Holder,
  goals: ReadonlySet<Holder>,
  onward: (holder: Holder) => readonly Hold[],
  across: (hold: Hold) => Holder,
): Hold[] | undefined {
  const paths = new Map<Holder, Hold[]>([[start, []]]);
  for (const [holder, path] of paths) {
    if (goals.has(holder)) return path;
    for (const hold of onward(holder)) if (!paths.has(across(hold))) paths.set(across(hold), [...path, hold]);
  }
  return undefined;
}
