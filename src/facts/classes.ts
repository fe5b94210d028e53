/** Classes as the points-to analysis sees them, whether they are written with `class` or with a prototype. */
import { cached } from '../ir/collections.ts';
import { instrsOf, type Fn } from '../ir/program.ts';
import { classNamesOf } from './events/hooks.ts';
import { listedMember } from './tables.ts';
import type { Value } from './value.ts';
import { isConstructible, type World } from './world.ts';

export interface Class {
  readonly constructor: Fn;
  /** Its prototype object; several where that is replaced. */
  readonly prototypes: readonly Value[];
  /** Outside code can get hold of it. */
  readonly isPublic: boolean;
}

export interface Method {
  readonly owner: Class;
  readonly fn: Fn;
}

export class Classes {
  private known: readonly Class[] | undefined;
  private readonly methods = new Map<string, readonly Method[]>();

  constructor(private readonly w: World) {}

  private get all(): readonly Class[] {
    return (this.known ??= this.w.program.functions.filter(isConstructible).flatMap((fn) => this.classOf(fn)));
  }

  /** The methods of a name that classes define themselves. */
  methodsNamed(name: string): readonly Method[] {
    return cached(this.methods, name, () => this.all.flatMap((owner) => this.methodsOf(owner, name)));
  }

  extends(heir: Class, parent: Class): boolean {
    const inherited = heir.prototypes.flatMap((prototype) => this.w.escapes.ancestorsOf(prototype).slice(1));
    return heir !== parent && parent.prototypes.some((prototype) => inherited.includes(prototype));
  }

  heirsOf(parent: Class): Class[] {
    return this.all.filter((heir) => this.extends(heir, parent));
  }

  /** Whether the project gives an object, or one of its prototypes, a value under a key. */
  hasOwnMember(object: Value, key: string): boolean {
    return this.w.escapes.ancestorsOf(object).some((holder) => this.storedIn(holder, key).length > 0);
  }

  /** Whether all that the platform gives an object under a key is what every object has. */
  hasOnlyDefault(object: Value, key: string): boolean {
    return this.w.escapes.ancestorsOf(object).every(({ sort, owner }) => {
      if (sort === 'object') return true;
      return owner !== undefined && listedMember(owner, key)?.name === `Object.prototype.${key}`;
    });
  }

  namesOf(object: Value): ReadonlySet<string> {
    return classNamesOf(this.w, object);
  }

  /** By key, the functions of the project that an object has or inherits. One that is overridden is left out. */
  functionsOf(object: Value): Map<string, Fn[]> {
    const { heap, escapes } = this.w;
    const found = new Map<string, Fn[]>();
    for (const holder of escapes.ancestorsOf(object)) {
      const mixins = holder.sort === 'object' ? heap.copiesOf(holder).flatMap(({ source }) => source.values) : [];
      for (const part of [holder, ...mixins].filter(({ sort }) => sort === 'object'))
        for (const [key, { values }] of heap.fieldsOf(part)) {
          const functions = values
            .flatMap((value) => value.bound?.target.values ?? value)
            .flatMap(({ fn }) => fn ?? []);
          if (functions.length > 0 && !found.has(key)) found.set(key, functions);
        }
    }
    return found;
  }

  private methodsOf(owner: Class, name: string): Method[] {
    return owner.prototypes
      .flatMap((prototype) => this.storedIn(prototype, name))
      .flatMap(({ fn }) => (fn && instrsOf(fn).length > 0 ? [{ owner, fn }] : []));
  }

  private classOf(constructor: Fn): Class[] {
    const [creation] = constructor.creations;
    const value = creation && this.w.result(creation).values.find(({ fn }) => fn === constructor);
    if (!value) return [];
    const prototypes = this.storedIn(value, 'prototype').filter(({ sort }) => sort === 'object');
    return [{ constructor, prototypes, isPublic: this.w.graph.entries.get(constructor)?.isConstructed === true }];
  }

  private storedIn(holder: Value, key: string): readonly Value[] {
    return holder.sort === 'object' ? (this.w.heap.fieldsOf(holder).get(key)?.values ?? []) : [];
  }
}
