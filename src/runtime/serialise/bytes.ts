/** The nodes of buffers and of their views. */
import { contentsOf, extentOf, propOf, typeOfBytes } from '../state/contents.ts';
import type { Node, Prop } from '../state/graph.ts';
import type { Table } from './table.ts';

const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');
const { isTypedArray } = process.getBuiltinModule('node:util').types;

/** To list the names on a typed array is to list each element too. */
const MOST_LISTED_BYTES = 4096;
/** No element is larger, so a view whose offset changes by a multiple of this stays aligned. */
const ALIGNMENT = 8;

/** A view that was saved without the rest of its buffer. */
interface Part {
  readonly id: number;
  readonly start: number;
  readonly end: number;
}

export class Buffers {
  private readonly parts = new Map<object, Part[]>();

  constructor(private readonly table: Table) {}

  /** The rest of a pool or of a large buffer belongs to others, and is left out. */
  nodeOf(object: object): Node {
    const [type, [buffer, start, length]] = [typeOfBytes(object), extentOf(object)];
    const room = extentOf(buffer)[2];
    if (buffer !== object && (room === length || room < Bytes.poolSize))
      return { is: 'view', made: [type, this.table.slotOf(buffer), start, length] };
    if (buffer !== object) this.partsOf(buffer).push({ id: this.table.idOf(object) ?? 0, start, end: start + length });
    return { is: 'bytes', made: [type], items: contentsOf(object, 'bytes').items as string[] };
  }

  /** Parts become views again where it shows: their buffer has been saved after all, or they overlap. */
  finish(): void {
    for (const [buffer, parts] of this.parts) {
      const id = this.table.idOf(buffer) ?? -1;
      if (this.table.nodes[id]?.is === 'bytes') this.makeViews(parts, id, 0);
      else for (const group of overlapping(parts)) if (group.length > 1) this.join(buffer, group);
    }
  }

  private partsOf(buffer: object): Part[] {
    if (!this.parts.has(buffer)) this.parts.set(buffer, []);
    return this.parts.get(buffer) ?? [];
  }

  private join(buffer: object, group: readonly Part[]): void {
    const start = group[0]?.start ?? 0;
    const end = group.reduce((last, part) => Math.max(last, part.end), 0);
    const margin = Bytes.alloc(start % ALIGNMENT);
    const bytes = Bytes.concat([margin, Bytes.from(buffer as ArrayBuffer, start, end - start)]);
    const id = this.table.add({ is: 'bytes', made: ['ArrayBuffer'], items: [bytes.toString('base64')] });
    this.makeViews(group, id, start - margin.length);
  }

  private makeViews(parts: readonly Part[], buffer: number, shift: number): void {
    for (const { id, start, end } of parts) {
      const { made: [type = ''] = [], items: _, ...rest } = this.table.nodes[id] as Node;
      this.table.nodes[id] = { ...rest, is: 'view', made: [type, [buffer], start - shift, end - start] };
    }
  }
}

/** Each group is in the order of its starts. */
function overlapping(parts: Part[]): Part[][] {
  const groups: Part[][] = [];
  let end = 0;
  for (const part of parts.sort((a, b) => a.start - b.start)) {
    if (part.start >= end) groups.push([]);
    groups.at(-1)?.push(part);
    end = Math.max(end, part.end);
  }
  return groups;
}

/** What the program has stored on the object, besides its elements. */
export function propsOfBytes(object: object): Prop<unknown>[] {
  const hasElements = isTypedArray(object);
  const isLong = hasElements && extentOf(object)[2] > MOST_LISTED_BYTES;
  const keys = isLong ? Object.getOwnPropertySymbols(object) : Reflect.ownKeys(object);
  const isElement = (key: PropertyKey): boolean => hasElements && typeof key === 'string' && /^\d+$/.test(key);
  return keys.filter((key) => !isElement(key)).map((key) => propOf(object, key));
}
