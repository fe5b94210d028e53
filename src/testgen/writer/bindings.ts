/** The names by which tests know the project's exports. */
import { at, cached } from '../../ir/collections.ts';
import type { ValueOf } from '../../runtime/values/value.ts';
import type { PublicEntry } from '../subject/subject.ts';
import { access, quoted } from './literals.ts';
import { Names } from './names.ts';

export interface Binding {
  readonly entry: number;
  /** None for `module.exports` as a whole. */
  readonly exported: string | undefined;
  readonly local: string;
}

export class Bindings {
  private readonly names = new Names();
  private readonly known = new Map<string, Binding>();

  constructor(readonly entries: readonly PublicEntry[]) {}

  /** `wish` is for an export that has no name of its own, and counts only the first time. */
  of({ entry, path }: ValueOf<'export'>, wish?: string): Binding {
    const { hasNames, name } = at(this.entries, entry);
    const exported = hasNames ? path[0] : undefined;
    const named = exported === 'default' ? undefined : exported;
    return cached(this.known, `${entry} ${exported}`, () => ({
      entry,
      exported,
      local: this.names.take(named ?? (wish || name)),
    }));
  }

  print(value: ValueOf<'export'>): string {
    const { exported, local } = this.of(value);
    return (
      local +
      value.path
        .slice(exported === undefined ? 0 : 1)
        .map(access)
        .join('')
    );
  }
}

/** For a script of the executor. */
export function preludeOf(bindings: Iterable<Binding>): string {
  const lines = [...bindings].map(
    ({ entry, exported, local }) =>
      `const ${local} = $.entry(${entry})${exported === undefined ? '' : `[${quoted(exported)}]`};\n`,
  );
  return lines.join('');
}
