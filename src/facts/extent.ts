import { cached } from '../ir/collections.ts';
import { INDEX, isIndexKey } from '../ir/instructions.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import { ALL_NULLS, DYNAMIC_NULLS, kindsOfNulls, MISSING, type Nulls, OUTSIDE_UNDEFINED, UNSET } from './nulls.ts';
import { keyOf } from './properties.ts';
import type { Node } from './node.ts';
import type { Footprint } from './recall/footprints.ts';
import { listedMember } from './tables.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

const SMALL = 16;

/** All that a variable or an access path may hold, once the points-to analysis has ended. */
export class Extent {
  readonly kinds: Kinds;
  /** It may be an object that outside code made, or one of the project's that came back from there. */
  readonly isForeign: boolean;
  /** It is nothing but what outside code chooses. */
  readonly isOutsideData: boolean;
  readonly isBuiltin: boolean;
  private sights: Footprint | undefined;
  private ids: string | undefined;
  private asKeys: string[] | undefined;
  private members: ReadonlySet<Value> | undefined;
  private singles: readonly Extent[] | undefined;
  private properties: Map<string | Extent, Extent> | undefined;

  constructor(
    private readonly w: World,
    readonly values: readonly Value[],
    readonly nulls: Nulls,
  ) {
    const { outside, foreignString } = w.values;
    this.kinds = kindsOfNulls(nulls);
    this.isForeign = this.isBuiltin = false;
    this.isOutsideData = values.length > 0;
    for (const value of values) {
      this.kinds |= value.kinds & ANY;
      this.isForeign ||= value.sort === 'foreign' || value === foreignString;
      this.isBuiltin ||= value.sort === 'builtin';
      this.isOutsideData &&= value === outside || value === foreignString;
    }
  }

  get isEscaped(): boolean {
    return this.values.some((value) => this.w.escapes.isVisible(value));
  }

  /** It is a whole number for certain. */
  get isWhole(): boolean {
    const { whole, count } = this.w.values;
    return this.nulls === 0 && this.values.every((value) => value === whole || value === count);
  }

  /** It is a whole number for certain, and not negative. */
  get isCount(): boolean {
    return this.nulls === 0 && this.values.every((value) => value === this.w.values.count);
  }

  /** Whether a property may change without a store. */
  isVolatile(key: string): boolean {
    return this.values.some((object) => isVolatile(this.w, object, key));
  }

  /** What a question about the properties of its objects looks at. */
  get footprint(): Footprint {
    const { footprints } = this.w;
    return (this.sights ??= new Set(
      this.values.filter(({ sort }) => sort === 'object').map((object) => footprints.sightOf('object', object, 0)),
    ));
  }

  /** Equal for extents with the same objects. */
  get signature(): string {
    return (this.ids ??= this.values
      .filter(({ sort }) => sort !== 'primitive')
      .map(({ id }) => id)
      .sort((a, b) => a - b)
      .join());
  }

  /** An extent for each of its values. */
  get alternatives(): readonly Extent[] {
    return (this.singles ??= this.values.map((value) => new Extent(this.w, value.alone, 0)));
  }

  has(value: Value): boolean {
    if (this.values.length <= SMALL) return this.values.includes(value);
    return (this.members ??= new Set(this.values)).has(value);
  }

  /** Whether the two may be one object. */
  overlaps(other: Extent): boolean {
    if ((this.isForeign && other.isEscaped) || (other.isForeign && this.isEscaped)) return true;
    const [small, large] = this.values.length < other.values.length ? [this, other] : [other, this];
    return small.values.some((value) => value.sort !== 'primitive' && large.has(value));
  }

  /** The keys that it converts to. */
  get keys(): string[] {
    return (this.asKeys ??= this.findKeys());
  }

  private findKeys(): string[] {
    const keys = new Set(this.values.map(keyOf));
    if (this.nulls !== 0) keys.add('undefined').add('null');
    return [...keys];
  }

  /**
   * What a later read of a property may find. An object from which no instruction reads the key is left out: it cannot be
   * the one that is read, unless that is through a foreign value.
   */
  property(key: string | Extent): Extent {
    return cached((this.properties ??= new Map()), key, () => {
      const found: Node[] = [];
      let nulls = 0;
      for (const name of typeof key === 'string' ? [key] : key.keys) {
        for (const object of this.values) {
          const node = this.readOf(object, name);
          if (!node && this.mayPassAsForeign(object)) return this.anything();
          if (!node) continue;
          found.push(node);
          nulls |= node.nulls | this.absence(object, name);
        }
      }
      // A bound may speak of a length that no instruction reads.
      if (key === 'length') found.push(this.w.only(this.w.values.number));
      const values = new Set<Value>();
      for (const node of found) for (const value of node.values) if (value.sort !== 'accessor') values.add(value);
      return new Extent(this.w, [...values], nulls);
    });
  }

  private mayPassAsForeign(value: Value): boolean {
    return value.sort !== 'object' || value.isBlurred || this.w.escapes.isVisible(value);
  }

  private anything(): Extent {
    return new Extent(this.w, [this.w.values.blurred], ALL_NULLS & ~DYNAMIC_NULLS);
  }

  /** A computed key may have been read under a vaguer name than it has here. */
  private readOf(object: Value, key: string): Node | undefined {
    const { heap } = this.w;
    return (
      heap.knownRead(object, key) ??
      (isIndexKey(key) ? heap.knownRead(object, INDEX) : undefined) ??
      heap.knownRead(object, ANY_KEY)
    );
  }

  private absence(object: Value, key: string): Nulls {
    if (object.sort === 'foreign') return 0;
    if (key === ANY_KEY || isIndexKey(key)) return MISSING;
    return this.w.heap.isBorn(object, key) && !this.w.blanks.has(key) ? 0 : UNSET | OUTSIDE_UNDEFINED;
  }
}

function isVolatile(w: World, object: Value, key: string): boolean {
  if (object.isLive || key === '__proto__') return true;
  if (object.sort !== 'object' || key === 'length' || key === 'size' || isIndexKey(key)) return false;
  // A built-in parent's state, such as a regular expression's `lastIndex`, changes with its own methods.
  return w.escapes.ancestorsOf(object).some(({ owner }) => {
    const member = owner === undefined || owner === 'Object.prototype' ? undefined : listedMember(owner, key)?.member;
    return (
      member !== undefined &&
      'value' in member &&
      key !== 'constructor' &&
      owner !== 'Array.prototype' &&
      !owner?.includes('Error')
    );
  });
}
