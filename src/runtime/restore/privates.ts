/** Private fields, which only code inside their class can name, and only its constructor can add. */
import type { Private } from '../state/graph.ts';
import { isClass } from '../state/outline.ts';
import { checkedName, DUMMIES, type Opened, whileBlank } from './hooks.ts';
import type { Modules } from './modules.ts';

type Type = new (...args: unknown[]) => object;

export class Privates {
  constructor(private readonly modules: Modules) {}

  /** An object that each of the fields' classes has built, with none of their code run. `make` gives one that none has. */
  stamped(fields: readonly Private[], prototype: object | null, make: () => object): object {
    const probe = Object.create(prototype) as object;
    const classes = new Map(
      fields.map(([file, path]) => [this.classOf(probe, file, path)?.type, this.isBase(file, path)]),
    );
    const newTarget = Object.assign(function () {}, { prototype });
    let object: object | undefined;
    for (const [type, isBase] of classes) {
      if (!type) continue;
      const [parent, made] = [Object.getPrototypeOf(type) as object, isBase ? undefined : (object ?? make())];
      // What a parent's constructor returns becomes the `this` of its heir.
      const giver = function (): object | undefined {
        return made;
      };
      if (made) Reflect.setPrototypeOf(type, giver);
      object = whileBlank(undefined, () => Reflect.construct(type as Type, DUMMIES, newTarget) as object);
      Reflect.setPrototypeOf(type, parent);
    }
    return object ?? make();
  }

  read(object: object, file: unknown, path: string, name: string): unknown {
    return this.accessor(object, file, path, name, 'o=>o.%')?.(object);
  }

  write(object: object, [file, path, name]: Private, value: unknown): void {
    if (name !== '') this.accessor(object, file, path, name, '(o,v)=>o.%=v')?.(object, value);
  }

  /** Nothing, if the class has no such field any more. */
  private accessor(
    object: object,
    file: unknown,
    path: string,
    name: string,
    code: string,
  ): ((...args: unknown[]) => unknown) | undefined {
    const isField = this.modules
      .sourceOf(file)
      ?.placeAt(path)
      ?.privates.some((member) => member.isField && member.name === name);
    const found = isField ? this.classOf(object, file, path) : undefined;
    return found?.evaluate(code.replace('%', () => checkedName(name))) as ((...args: unknown[]) => unknown) | undefined;
  }

  private classOf(object: object, file: unknown, path: string): Opened | undefined {
    const source = this.modules.sourceOf(file);
    const isOwner = ({ type }: Opened): boolean =>
      type === object || Object.prototype.isPrototypeOf.call((type as Type).prototype, object);
    return source?.openedAt(source.placeAt(path)).find(isOwner);
  }

  private isBase(file: number, path: string): boolean {
    const node = this.modules.sourceOf(file)?.placeAt(path)?.node;
    return node !== undefined && isClass(node) && !node.superClass;
  }
}
