/** Names for functions and values that mostly outlast an edit. Within one run, no two share a name. */
import { at } from '../../ir/collections.ts';
import type { Fn } from '../../ir/program.ts';
import type { Value } from '../value.ts';
import type { World } from '../world.ts';
import { Hash, hashOf } from './hash.ts';

export class Names {
  readonly functions = new Map<number, Fn>();
  readonly values = new Map<number, Value>();
  private readonly ofFunctions: number[] = [];
  private readonly ofValues: number[] = [];
  private readonly counts = new Map<number, number>();

  constructor(private readonly w: World) {
    for (const fn of w.program.functions) {
      const around = fn.parent ? this.ofFunction(fn.parent) : hashOf(fn.module.path);
      const name = this.unique(new Hash().number(around).text(fn.name));
      this.functions.set((this.ofFunctions[fn.id] = name), fn);
    }
    this.nameNewValues();
  }

  ofFunction({ id }: Fn): number {
    return at(this.ofFunctions, id);
  }

  ofValue({ id }: Value): number {
    if (id >= this.ofValues.length) this.nameNewValues();
    return at(this.ofValues, id);
  }

  private nameNewValues(): void {
    for (const value of this.w.values.all.slice(this.ofValues.length)) {
      const { fn, constructedBy, generator, origin, namespaceOf, accessor } = value;
      const maker =
        fn ?? constructedBy ?? generator ?? origin?.block.fn ?? accessor?.fn.fn ?? namespaceOf?.functions[0];
      const hash = new Hash().number(maker ? this.ofFunction(maker) : 0).text(value.name);
      const name = this.unique(hash.text(value.text ?? value.key));
      this.values.set((this.ofValues[value.id] = name), value);
    }
  }

  private unique(hash: Hash): number {
    const earlier = this.counts.get(hash.value) ?? 0;
    this.counts.set(hash.value, earlier + 1);
    return hash.number(earlier).value;
  }
}
