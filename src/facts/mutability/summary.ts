/** What a call does to the caller's heap: where the state of its roots may be afterwards. */
import { at, cached, NONE } from '../../ir/collections.ts';
import { isWithin } from '../../ir/program.ts';
import type { Frame } from './frame.ts';
import { itself, rootOf } from './graph.ts';
import { cellIdOf, EVERY_KEY, type Place, type Places, unionOf } from './heap.ts';

/** Beside its parts, a summary knows the new objects that are returned, and all other new ones. */
export const RETURNED = -1;
export const INNER = -2;
/** A part, or one of those two. */
export type Term = number;

export interface Link {
  readonly from: Term;
  readonly key: string;
  readonly to: Term;
}

/** Beyond this many keys between two terms, any key leads from one to the other. */
const MOST_KEYS = 8;

/** It only grows. */
export class Summary {
  readonly results: Term[] = [];
  readonly links: Link[] = [];
  private readonly keys = new Map<string, Set<string>>();

  get size(): number {
    return this.results.length + this.links.length;
  }

  addResult(term: Term): void {
    if (!this.results.includes(term)) this.results.push(term);
  }

  addLink(from: Term, wanted: string, to: Term): void {
    const keys = cached(this.keys, `${from} ${to}`, () => new Set());
    const isCell = cellIdOf(wanted) !== undefined;
    if (keys.has(wanted) || (keys.has(EVERY_KEY) && !isCell)) return;
    const key = keys.size < MOST_KEYS || isCell ? wanted : EVERY_KEY;
    keys.add(key);
    this.links.push({ from, key, to });
  }
}

export function summarise(frame: Frame, summary: Summary): void {
  const { heap, results } = frame;
  const termOf = (place: Place): Term => (heap.isPart(place) ? place : results.includes(place) ? RETURNED : INNER);
  for (const place of results) summary.addResult(termOf(place));
  if (frame.setting.estimate !== 'under') return addAllLinks(frame, summary, termOf);
  for (const [place, fields] of heap.fields) {
    if (termOf(place) === INNER || isOfWorld(frame, place)) continue;
    for (const { key, values } of fields)
      for (const value of values) if (heap.isPart(value)) summary.addLink(termOf(place), key, value);
  }
}

const isOfWorld = ({ heap, roots }: Frame, place: Place): boolean =>
  heap.isPart(place) && rootOf(place) === roots.world;

function addAllLinks(frame: Frame, summary: Summary, termOf: (place: Place) => Term): void {
  const { heap } = frame;
  const holders = new Set([...frame.results, ...[...heap.fields.keys()].filter((place) => heap.isPart(place))]);
  const kept: Places[] = [heap.kept];
  for (const holder of holders) {
    for (const { key, values } of heap.fields.get(holder) ?? NONE) {
      const isCell = cellIdOf(key) !== undefined;
      // A variable that neither this function nor its callers can name is just a part of the world.
      if (isCell && !isCapturedBy(frame, key)) kept.push(values);
      else
        for (const value of values) {
          summary.addLink(termOf(holder), termOf(holder) === INNER ? EVERY_KEY : key, termOf(value));
          holders.add(value);
        }
    }
  }
  for (const place of heap.within(unionOf(kept))) {
    const isShown = heap.isPart(place) ? !isOfWorld(frame, place) : holders.has(place);
    if (isShown) summary.addLink(itself(frame.roots.world), EVERY_KEY, termOf(place));
  }
}

function isCapturedBy({ fn, setting }: Frame, key: string): boolean {
  const id = cellIdOf(key);
  const owner = id === undefined ? undefined : at(setting.cells, id).owner;
  return owner !== undefined && isWithin(fn, owner);
}
