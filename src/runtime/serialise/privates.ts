/** The private fields of an object. The inspector gives only their names, so the sources tell which class has each. */
import { textOf } from '../peek.ts';
import type { Private } from '../state/graph.ts';
import type { Closure, Closures } from './closures.ts';
import type { Inspector } from './inspector.ts';
import { classesOf } from './platform.ts';
import type { Scripts } from './scripts.ts';
import type { Table } from './table.ts';

export class PrivateFields {
  private readonly sealed = new Map<object, Closure | undefined>();

  constructor(
    private readonly inspector: Inspector,
    private readonly scripts: Scripts,
    private readonly closures: Closures,
    private readonly table: Table,
  ) {}

  of(object: object): Private[] {
    const isStatic = typeof object === 'function';
    const classes = (isStatic ? [object] : classesOf(object))
      .flatMap((type) => this.closureIfSealed(type) ?? [])
      .filter(({ place }) => place.privates.some((member) => member.isStatic === isStatic));
    if (classes.length === 0) return [];
    const { privates, slots } = this.inspector.internalsOf(object);
    const left = [...privates];
    return classes.flatMap(({ script, place }): Private[] => {
      const file = this.scripts.numberOf(script);
      const declared = place.privates.filter((member) => member.isField && member.isStatic === isStatic);
      const fields = declared.flatMap(({ name }): Private[] => {
        // A class and its parent may have the same name, and then the parent's comes first.
        const index = left.findIndex(([known]) => known === name);
        return index < 0 ? [] : [[file, place.path, name, this.table.slotOf(left.splice(index, 1)[0]?.[1])]];
      });
      const hasMethods = !isStatic && (declared.length === 0 || slots.has('[[PrivateMethods]]'));
      return fields.length === 0 && hasMethods ? [[file, place.path, '', null]] : fields;
    });
  }

  /** The text of a class rules most out, at less cost than the inspector. */
  private closureIfSealed(type: object): Closure | undefined {
    if (!this.sealed.has(type))
      this.sealed.set(type, /^class\b[^]*#/.test(textOf(type)) ? this.closures.of(type) : undefined);
    return this.sealed.get(type);
  }
}
