/** A unit as plain data, for another thread. Only the thread that has found the files looks at the disk. */
import type { DeclaredLifecycle, ImportStyle, Project, Resolution, SourceFile } from '../../project/project.ts';

export interface Parcel {
  readonly files: readonly SourceFile[];
  readonly entries: readonly string[];
  readonly lifecycles: readonly DeclaredLifecycle[];
  readonly shortLived: Project['shortLived'];
  /** By file and specifier: one resolution, or that of `import` and that of `require`. */
  readonly resolutions: ReadonlyMap<string, ReadonlyMap<string, readonly Resolution[]>>;
  /** By file, the number of its package. */
  readonly owners: readonly number[];
  /** By package, those that another unit analyses without it. What it writes into their state, that unit misses. */
  readonly seenWithout: readonly (readonly number[])[];
}

/** What a parcel does not say: where an import leads that no search of the text has found, or what a file seems to import. */
export type Question =
  | { readonly kind: 'resolve'; readonly from: string; readonly specifier: string; readonly style: ImportStyle }
  | { readonly kind: 'mentions'; readonly from: string };

export type Answer = Resolution | string[];

export function unpack(
  { files, entries, lifecycles, shortLived, resolutions }: Parcel,
  ask: (question: Question) => Answer,
): Project {
  return {
    files,
    unreadable: [],
    entries: new Set(entries),
    lifecycles,
    shortLived,
    resolve: (specifier, from, style) =>
      resolutions
        .get(from)
        ?.get(specifier)
        ?.at(style === 'import' ? 0 : -1) ?? (ask({ kind: 'resolve', from, specifier, style }) as Resolution),
    mentionedIn: (_text, from) => ask({ kind: 'mentions', from }) as string[],
  };
}
