/**
 * The heap as one call sees it. A *place* is a part of a root, or stands for the objects that one instruction makes.
 *
 * An *estimate* says which way to err. `under` goes through the code once, in order, and finds what some run does.
 * `over` also goes round the loops. `sound` ignores order, and takes any two objects that the call did not make for the same.
 *
 * What is stored into the world is *kept*: no load gives it back, and it is bound to the world as a whole instead. That keeps
 * the sets small. For `sound`, so is what is stored into any part.
 */
import { append, cached, NONE } from '../../ir/collections.ts';
import { dominates } from '../../ir/dominators.ts';
import { INDEX, isIndexKey } from '../../ir/instructions.ts';
import type { Block, Cell } from '../../ir/program.ts';
import { ANY_KEY } from '../value.ts';
import { below, rootOf } from './graph.ts';

export type Estimate = 'under' | 'over' | 'sound';
export type Place = number;
export type Places = readonly Place[];

/** What is stored under it is found under every key. `ANY_KEY` is some one key. */
export const EVERY_KEY = '\0every';
/** What calling a function gives. */
export const RESULT = '\0result';
export const MAP_VALUE = '\0value';

const CELL = '\0cell';
export const keyOfCell = ({ id }: Cell): string => CELL + id;
export const cellIdOf = (key: string): number | undefined =>
  key.startsWith(CELL) ? Number(key.slice(CELL.length)) : undefined;

export interface Field {
  readonly key: string;
  values: Places;
  /** For the under-estimate: where it was stored, if that replaces what was there. */
  readonly block: Block | undefined;
}

/** Thrown when one function has cost more than any is worth. */
export class TooLarge extends Error {}

/** For a function; a long one gets more. */
const FIRST_STEPS = 30_000;
const STEPS_PER_INSTRUCTION = 200;

/** It gives `a` itself where `b` adds nothing. */
export function union(a: Places, b: Places): Places {
  if (a.length === 0 || a === b) return b;
  if (b.length === 0) return a;
  const known = a.length * b.length > 400 ? new Set(a) : undefined;
  let all: Place[] | undefined;
  for (const place of b) if (!(known ? known.has(place) : a.includes(place))) (all ??= a.slice()).push(place);
  return all ?? a;
}

export const unionOf = (sets: readonly Places[]): Places => sets.reduce(union, NONE);

export class LocalHeap {
  /** It rises whenever a field grows. */
  version = 0;
  readonly fields = new Map<Place, Field[]>();
  kept: Places = NONE;
  /** All that lies in the world. */
  readonly anything: Places;
  /** What was stored into any part under a name, where an alias may find it. */
  private readonly named = new Map<string, Places>();
  /** A call with many targets asks the same again and again. Sets are never changed, so they are known by identity. */
  private readonly closures = new Map<Places, { version: number; places: Places }>();
  private readonly stored = new Map<Places, Map<string, Set<Places>>>();
  private stepsLeft: number;

  constructor(
    private readonly estimate: Estimate,
    private readonly partCount: number,
    private readonly world: number,
    instructions: number,
  ) {
    this.stepsLeft = FIRST_STEPS + instructions * STEPS_PER_INSTRUCTION;
    this.anything = estimate === 'under' ? NONE : [below(world)];
  }

  isPart(place: Place): boolean {
    return place < this.partCount;
  }

  store(targets: Places, key: string, values: Places, block?: Block): void {
    if (targets.length === 0 || (this.estimate !== 'under' && this.isRepeated(targets, key, values))) return;
    this.spend(targets.length * (1 + values.length));
    if (this.estimate === 'under') this.version++;
    for (const target of targets) {
      if (this.estimate !== 'under') this.accumulate(target, key, values);
      // All that lies below a root is one place, in which a store would seem to reach every load.
      else if (!this.isPart(target) || target % 2 === 0) append(this.fields, target, { key, values, block });
    }
  }

  load(objects: Places, key: string, block?: Block): Places {
    let found: Places = NONE;
    for (const object of objects) {
      const fields = this.fields.get(object) ?? NONE;
      this.spend(fields.length + found.length);
      found = union(found, this.estimate === 'under' ? this.latest(object, key, block) : this.all(object, key));
    }
    const hasAliases = this.named.has(key) && objects.some((object) => this.isPart(object));
    return hasAliases ? union(found, this.named.get(key) ?? NONE) : found;
  }

  /** All that one or more loads may give. */
  beneath(objects: Places): Places {
    if (objects.length === 0) return NONE;
    const known = this.closures.get(objects);
    if (known?.version === this.version) return known.places;
    const found = this.search(objects);
    const places = known?.places.length === found.length ? known.places : found;
    this.closures.set(objects, { version: this.version, places });
    return places;
  }

  private search(objects: Places): Places {
    const found = new Set<Place>();
    const expand = (object: Place): void => {
      if (this.isPart(object)) found.add(below(rootOf(object)));
      for (const { key, values } of this.estimate === 'under'
        ? this.copiedInto(object)
        : (this.fields.get(object) ?? NONE)) {
        if (this.isPart(object) && cellIdOf(key) !== undefined) continue;
        this.spend(values.length);
        for (const value of values) found.add(value);
      }
    };
    objects.forEach(expand);
    for (const object of found) expand(object);
    return [...found];
  }

  /** A write below a shallow copy is one below the original, unless objects were put into the copy afterwards. */
  private copiedInto(object: Place): readonly Field[] {
    const fields = this.isPart(object) ? NONE : (this.fields.get(object) ?? NONE);
    return fields.slice(fields.findLastIndex(({ key, values }) => key !== EVERY_KEY && values.length > 0) + 1);
  }

  within(objects: Places): Places {
    return union(objects, this.beneath(objects));
  }

  /** A shallow copy, as by a spread. */
  copy(targets: Places, sources: Places): void {
    for (const source of sources) {
      if (this.isPart(source)) this.store(targets, EVERY_KEY, this.load([source], EVERY_KEY));
      else for (const { key, values } of this.fields.get(source)?.slice() ?? NONE) this.store(targets, key, values);
    }
  }

  keep(places: Places): void {
    const before = this.kept.length;
    this.kept = union(this.kept, places);
    if (this.kept.length > before) this.version++;
  }

  inherit(heirs: Places, prototypes: Places): void {
    this.copy(heirs, prototypes);
    this.store(heirs, '__proto__', prototypes);
  }

  /** A promise that the call has made stands for its value too. Any other holds it. */
  awaited(promises: Places): Places {
    const given = promises.filter((place) => this.isPart(place));
    return union(promises, this.load(given, INDEX));
  }

  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw new TooLarge();
  }

  private isRepeated(targets: Places, key: string, values: Places): boolean {
    if (values.length === 0) return true;
    const byKey = cached(this.stored, targets, () => new Map<string, Set<Places>>());
    const known = cached(byKey, key, () => new Set());
    return known.size === known.add(values).size;
  }

  private accumulate(target: Place, key: string, values: Places): void {
    const fields = cached(this.fields, target, () => []);
    const isCell = cellIdOf(key) !== undefined;
    if (this.estimate === 'sound' && this.isPart(target)) {
      this.keep(values);
      this.grow(fields, isCell ? key : EVERY_KEY, this.anything);
    } else if (rootOf(target) === this.world && !isCell) this.keep(values);
    else {
      // Elements move, so their positions are not kept.
      this.grow(fields, isIndexKey(key) ? INDEX : key, values);
      if (this.isPart(target) && !key.startsWith('\0')) this.named.set(key, union(this.named.get(key) ?? NONE, values));
    }
  }

  private grow(fields: Field[], key: string, values: Places): void {
    let field = fields.find((known) => known.key === key);
    if (!field) fields.push((field = { key, values: NONE, block: undefined }));
    const before = field.values.length;
    field.values = union(field.values, values);
    if (field.values.length > before) this.version++;
  }

  private all(object: Place, key: string): Places {
    let found: Places = this.isPart(object) ? [below(rootOf(object))] : NONE;
    for (const field of this.fields.get(object) ?? NONE)
      if (mayMatch(field.key, key)) found = union(found, field.values);
    return found;
  }

  private latest(object: Place, key: string, block: Block | undefined): Places {
    let found: Places = NONE;
    for (const field of this.fields.get(object)?.toReversed() ?? NONE) {
      if (!likelyMatch(field.key, key)) continue;
      found = union(found, field.values);
      const isReplaced = field.key === key && !isVague(key) && field.block && (!block || dominates(field.block, block));
      if (isReplaced) return found;
    }
    return this.isPart(object) ? union(found, [below(rootOf(object))]) : found;
  }
}

const isVague = (key: string): boolean => key === INDEX || key === ANY_KEY || key === EVERY_KEY;

function mayMatch(stored: string, key: string): boolean {
  if (stored === key || stored === EVERY_KEY || key === EVERY_KEY) return true;
  if (key === ANY_KEY) return cellIdOf(stored) === undefined;
  return stored === ANY_KEY ? cellIdOf(key) === undefined : stored === INDEX && isIndexKey(key);
}

function likelyMatch(stored: string, key: string): boolean {
  if (stored === key || stored === EVERY_KEY || key === EVERY_KEY) return true;
  const isElement = (name: string): boolean => name === ANY_KEY || isIndexKey(name);
  return (isVague(stored) || isVague(key)) && isElement(stored) && isElement(key);
}
