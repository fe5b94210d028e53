/**
 * The hunts that found no witness, kept from one run to the next. They take more time than all proofs, and one is not made
 * again while all that it looked at is the same (`facts/recall/footprints.ts`). Proofs are never kept.
 */
import { deserialize, serialize } from 'node:v8';
import type { Facts } from '../../facts/facts.ts';
import type { Digests } from '../../facts/recall/digests.ts';
import type { Footprint, Sight, Topic } from '../../facts/recall/footprints.ts';
import { Hash } from '../../facts/recall/hash.ts';
import { at, cached } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Census } from './evidence/census.ts';

/** A footprint is the indexes of its parts, which come before it. */
type Entry = number[] | [topic: Topic, name: number | string, dst: number, detail: number, digest: number];

interface Saved {
  readonly global: number;
  readonly entries: readonly Entry[];
  /** By the name of the hunt. */
  readonly hunts: ReadonlyMap<number, number>;
}

const isFootprint = (entry: Entry): entry is number[] => typeof entry[0] !== 'string';

export class FruitlessHunts {
  /** How many hunts were spared. */
  spared = 0;
  private readonly digests: Digests;
  private readonly saved: Saved | undefined;
  private readonly restored = new Map<number, Sight | Footprint | null>();
  private readonly answers = new Map<Sight, number>();
  private readonly hunts = new Map<number, Footprint>();

  constructor(
    private readonly facts: Facts,
    private readonly census: Census,
    blob: Uint8Array | undefined,
  ) {
    this.digests = facts.newDigests();
    const saved = blob && (deserialize(blob) as Saved);
    this.saved = saved?.global === this.digests.heap.global ? saved : undefined;
  }

  /** `declared` sums up what the compiler has said of the place. */
  unlessFruitless<T>(instr: Instr, declared: string, hunt: () => T | undefined): T | undefined {
    const { fn } = instr.block;
    const name = new Hash().number(this.digests.names.ofFunction(fn)).number(instr.dst).text(declared).value;
    const index = this.saved?.hunts.get(name);
    const known = index === undefined ? null : this.restore(index);
    if (known instanceof Set) {
      this.spared++;
      return void this.hunts.set(name, known);
    }
    const footprint: Footprint = new Set([this.facts.footprints.sightOf('body', fn, 0)]);
    const found = this.facts.footprints.during(footprint, hunt);
    if (found === undefined) this.hunts.set(name, footprint);
    return found;
  }

  save(): Uint8Array {
    const entries: Entry[] = [];
    const indexes = new Map<Sight | Footprint, number>();
    const enter = (part: Sight | Footprint): number =>
      cached(indexes, part, () => entries.push(part instanceof Set ? [...part].map(enter) : this.entryOf(part)) - 1);
    const hunts = new Map([...this.hunts].map(([name, footprint]) => [name, enter(footprint)]));
    return serialize({ global: this.digests.heap.global, entries, hunts } satisfies Saved);
  }

  private entryOf(sight: Sight): Entry {
    const { names } = this.digests;
    const { topic, detail } = sight;
    const digest = this.digestOf(sight);
    switch (sight.topic) {
      case 'stores':
      case 'unknown':
        return [topic, sight.subject, 0, detail, digest];
      case 'object':
        return [topic, names.ofValue(sight.subject), 0, detail, digest];
      case 'census':
      case 'bare':
        return [topic, names.ofFunction(sight.subject.block.fn), sight.subject.dst, detail, digest];
      default:
        return [topic, names.ofFunction(sight.subject), 0, detail, digest];
    }
  }

  /** Null where something has changed. */
  private restore(index: number): Sight | Footprint | null {
    return cached(this.restored, index, () => {
      const entry = at(this.saved?.entries ?? [], index);
      if (!isFootprint(entry)) {
        const sight = this.sightOf(entry);
        return sight && this.digestOf(sight) === entry[4] ? sight : null;
      }
      const footprint: Footprint = new Set();
      for (const inner of entry) {
        const part = this.restore(inner);
        if (!part) return null;
        footprint.add(part);
      }
      return footprint;
    });
  }

  private sightOf([topic, name, dst, detail]: Exclude<Entry, number[]>): Sight | undefined {
    const { names } = this.digests;
    const { footprints } = this.facts;
    if (typeof name === 'string') return topic === 'stores' ? footprints.sightOf(topic, name, detail) : undefined;
    const [fn, object] = [names.functions.get(name), names.values.get(name)];
    if (topic === 'object') return object && footprints.sightOf(topic, object, detail);
    if (topic !== 'census' && topic !== 'bare') return fn && footprints.sightOf(topic, fn, detail);
    const def = fn?.defs[dst];
    return def && def.op !== 'phi' ? footprints.sightOf(topic, def, detail) : undefined;
  }

  private digestOf(sight: Sight): number {
    return cached(this.answers, sight, () => {
      const { digests, census } = this;
      switch (sight.topic) {
        case 'body':
          return digests.ofBody(sight.subject);
        case 'callers':
          return digests.ofCallers(sight.subject);
        case 'events':
          return digests.ofEvents(sight.subject);
        case 'exit':
          return this.facts.exitKinds(sight.subject, sight.detail);
        case 'object':
          return digests.heap.ofValue(sight.subject);
        case 'census':
          return this.digestOfCensus(sight.subject);
        case 'bare':
          return census.bareUsersOf(sight.subject, sight.detail);
        case 'stores':
          return this.addOutlines(new Hash(), census.storesOf(sight.subject)).value;
        case 'unknown':
          return 0;
      }
    });
  }

  private digestOfCensus(maker: Instr): number {
    const { census } = this;
    const hash = new Hash().flags(census.peersOf(maker).length === 1);
    return this.addOutlines(this.addOutlines(hash, census.testsOf(maker)).number(0), census.writesOf(maker)).value;
  }

  private addOutlines(hash: Hash, places: readonly Pick<Instr, 'block'>[]): Hash {
    for (const { block } of places) hash.number(this.digests.ofOutline(block.fn));
    return hash;
  }
}
