/**
 * Refuting alarms, after Blackshear, Chang and Sridharan, "Thresher: Precise Refutations for Heap Reachability".
 *
 * An *alarm* is a path of the points-to graph from a root, through the edge that an anchor makes, to a mortal. Every other
 * edge of it has *producers*, the stores that may make it. An edge is refuted if none of them can run with its base from the
 * edge's source and its value from its target; then another path is sought. The anchor's own edge is asked about last, with
 * all sources and targets that are left.
 */
import type { Facts } from '../../facts/facts.ts';
import { type Hold, type Holder, isCell } from '../../facts/retention.ts';
import type { Named } from '../../facts/spans.ts';
import { usesOf } from '../../facts/structure.ts';
import { ANY_KEY, MAP_KEY, type Value } from '../../facts/value.ts';
import { at, cached } from '../../ir/collections.ts';
import { INDEX, type Instr } from '../../ir/instructions.ts';
import { defOf } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import { isDirect } from '../../refute/frames.ts';
import { type Answer, mayOccur } from '../../refute/occurrence.ts';
import type { Claim } from '../../refute/predicates.ts';
import { type Region, regionOf } from '../../refute/regions.ts';
import { type Anchor, anchorAt } from './anchors.ts';
import type { Catalogue } from './catalogue.ts';
import type { HeapPaths } from './heap-paths.ts';
import { Ownership } from './ownership.ts';
import type { Approach } from './references.ts';

/** For one anchor, and for one edge. Beyond them an edge counts as witnessed. */
const MOST_EDGES = 8;
const MOST_PRODUCERS = 4;
/** With more candidates on one side, the chance that all are refuted is not worth the searches. */
const MOST_OBJECTS = 6;

export class Threshing {
  private readonly facts: Facts;
  private readonly ownership: Ownership;
  private readonly refuted = new Map<Hold, boolean>();
  private readonly rooted: Region;

  constructor(
    private readonly engine: Engine,
    catalogue: Catalogue,
    private readonly paths: HeapPaths,
  ) {
    this.facts = engine.facts;
    this.ownership = new Ownership(this.facts, catalogue, paths);
    this.rooted = this.confinedOut(regionOf(objectsAmong([...paths.rooted])));
  }

  isAlarm({ instr, sort, base, values }: Anchor): boolean {
    // An emitter of the project has an anchor of its own inside.
    if (sort === 'listener' && this.facts.graph.edgesFrom(instr).some(isDirect)) return false;
    const { rooted, holding } = this.paths;
    return (
      (!base || this.among(base, rooted).length > 0) && values.some((value) => this.among(value, holding).length > 0)
    );
  }

  /** Whether an anchor can make a root reach a mortal. */
  ask(anchor: Anchor): Answer {
    const { paths } = this;
    const isHeap = anchor.sort !== 'listener' && anchor.base !== undefined;
    const bases = anchor.base && isHeap ? this.surviving(anchor.base, 'fromRoot') : undefined;
    const cases = anchor.base && bases ? this.casesOfBase(anchor.base, bases) : [[]];
    const queries = anchor.values.flatMap((value) => {
      const held = this.from(value, this.widened(regionOf(this.surviving(value, 'toMortal')), paths.holding));
      return cases.map((claims) => [...claims, held]);
    });
    return worst(queries, (claims) => mayOccur(this.engine, anchor.instr, claims));
  }

  /** Whether an instruction can run at all, by these calls. */
  mayRun(instr: Instr, approach: Approach = []): boolean {
    return mayOccur(this.engine, instr, [], approach) !== 'refuted';
  }

  /** Whether a store can run, by these calls, with a base that a root may reach. */
  mayStoreIntoRoot({ instr, base, sort }: Anchor, approach: Approach): boolean {
    const bases = base && sort !== 'listener' ? this.among(base, this.paths.rooted) : [];
    const isKnown = base && bases.length > 0 && !this.facts.ofVariable(base.fn, base.variable).isForeign;
    const cases = isKnown ? this.casesOfBase(base, bases) : [[]];
    return worst(cases, (claims) => mayOccur(this.engine, instr, claims, approach)) !== 'refuted';
  }

  private among({ fn, variable }: Named, holders: ReadonlySet<Holder>): Value[] {
    return this.facts.ofVariable(fn, variable).values.filter((object) => holders.has(object));
  }

  /** The objects of a variable that keep a path when its refuted edges are taken out. */
  private surviving(named: Named, way: 'fromRoot' | 'toMortal'): Value[] {
    const objects = this.among(named, way === 'fromRoot' ? this.paths.rooted : this.paths.holding);
    if (objects.length > MOST_OBJECTS) return objects;
    // Kept apart from what other anchors have asked, so that no verdict depends on their order.
    const [asked, gone] = [new Set<Hold>(), new Set<Hold>()];
    const isRefuted = (hold: Hold): boolean =>
      (asked.has(hold) || asked.size < MOST_EDGES) && asked.add(hold) && this.isRefuted(hold);
    return objects.filter((object) => {
      for (;;) {
        const path = this.paths[way](object, (hold) => !gone.has(hold));
        const refuted = path?.find(isRefuted);
        if (!refuted) return path !== undefined;
        gone.add(refuted);
      }
    });
  }

  private isRefuted(hold: Hold): boolean {
    return cached(this.refuted, hold, () => {
      const { from, to } = hold;
      const producers = isCell(to) ? undefined : this.producersOf(hold);
      if (!producers || producers.length === 0 || producers.length > MOST_PRODUCERS || isCell(to)) return false;
      const queries = producers.flatMap(({ instr, base, values }) => {
        const source = base && !isCell(from) ? [this.from(base, regionOf([from]))] : [];
        return values.map((value) => ({ instr, claims: [...source, this.from(value, regionOf([to]))] }));
      });
      return worst(queries, ({ instr, claims }) => mayOccur(this.engine, instr, claims)) === 'refuted';
    });
  }

  /** Undefined where more than the project's plain stores may make the edge. */
  private producersOf({ from, key, to }: Hold): Pick<Anchor, 'instr' | 'base' | 'values'>[] | undefined {
    const { facts } = this;
    if (isCell(from)) {
      const written = (instr: Instr): Named[] => [{ fn: instr.block.fn, variable: at(instr.args, 0) }];
      return facts.order.isPatched(from)
        ? undefined
        : from.writes.map((instr) => ({ instr, base: undefined, values: written(instr) }));
    }
    if (key === undefined || isCell(to) || !startsEmpty(from) || from.isEscaped) return undefined;
    const [objects, written] = [facts.order.only(from), key === MAP_KEY || key === ANY_KEY ? INDEX : key];
    if (facts.effects.isBeyondAnalysis(objects, written) || (key === ANY_KEY && !from.collection)) return undefined;
    const births = from.origin ? usesOf(from.origin.block.fn, from.origin.dst).flatMap(({ instr }) => instr ?? []) : [];
    const writers = [
      ...facts.effects.writesTo(objects, written),
      ...births.filter(({ op }) => op === 'store' || op === 'spread'),
    ];
    const stores = [...new Set(writers)].filter((instr) => !isRemoval(instr)).map((instr) => anchorAt(facts, instr));
    const isPlain = (store: Anchor | undefined): store is Anchor =>
      store !== undefined &&
      store.base !== undefined &&
      !(store.instr.op === 'call' && (store.instr.spread || store.instr.text === 'assign'));
    return stores.every(isPlain) ? stores : undefined;
  }

  /** What only one object ever holds is reached by a root only if that one is. So go its `new` sites. */
  private casesOfBase(base: Named, objects: readonly Value[]): Claim[][] {
    const load = defOf(base.fn, base.variable);
    const key = load?.op === 'load' ? load.key : undefined;
    const owned = key === undefined ? [] : objects.filter((object) => this.ownership.isOwned(object, key));
    const shared = this.widened(regionOf(objects.filter((object) => !owned.includes(object))), this.paths.rooted);
    const cases = [[this.from(base, this.confinedOut(shared))]];
    if (!load || owned.length === 0) return cases;
    const owner = { fn: base.fn, variable: at(load.args, 0) };
    return [...cases, [this.from(base, regionOf(owned)), this.from(owner, this.rooted)]];
  }

  /** A foreign value may be any of the holders that has escaped. */
  private widened(region: Region, holders: ReadonlySet<Holder>): Region {
    return { has: (object) => region.has(object), hasEscaped: region.hasEscaped || this.ownership.hasEscaped(holders) };
  }

  private confinedOut(region: Region): Region {
    return { ...region, excludes: (allocation) => this.ownership.isConfined(allocation) };
  }

  private from({ fn, variable }: Named, region: Region): Claim {
    return { tag: 'from', term: this.engine.terms.variable(fn, variable), region };
  }
}

const objectsAmong = (holders: readonly Holder[]): Value[] =>
  holders.filter((holder): holder is Value => !isCell(holder));

const isRemoval = (instr: Instr): boolean =>
  instr.op === 'delete' || (instr.op === 'call' && ['delete', 'clear', 'pop', 'shift'].includes(instr.text));

function startsEmpty({ origin, constructedBy }: Value): boolean {
  if (constructedBy) return true;
  return origin?.op === 'object' || (origin?.op === 'call' && origin.kind === 'new' && origin.args.length === 2);
}

function worst<Query>(queries: readonly Query[], ask: (query: Query) => Answer): Answer {
  for (const query of queries) {
    const answer = ask(query);
    if (answer !== 'refuted') return answer;
  }
  return 'refuted';
}
