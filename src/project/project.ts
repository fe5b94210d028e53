/** The files of one run and how they refer to each other. All paths here are absolute and free of symbolic links. */
export interface Project {
  /** Sorted by path: the files to report on, and the other sources of their packages. */
  readonly files: readonly SourceFile[];
  /** Source files that could not be read. */
  readonly unreadable: readonly { readonly path: string; readonly reason: string }[];
  /** The files whose exports outside code can reach. */
  readonly entries: ReadonlySet<string>;
  /** From `nullius.config.json`. */
  readonly lifecycles: readonly DeclaredLifecycle[];
  readonly shortLived: readonly ShortLived[];
  resolve(specifier: string, from: string, style: ImportStyle): Resolution;
  /** The source files that a text seems to import. For code that is part of the project but cannot be parsed. */
  mentionedIn(text: string, from: string): string[];
}

export interface DeclaredLifecycle {
  /** A class of the project by its name, or one of a dependency as `package:Export`. */
  readonly class: string;
  /** By hook, `constructor` among them: the hooks that may come next. */
  readonly order: Readonly<Record<string, readonly string[]>>;
  /** The hooks that also run when the one before has failed, or has not ended. */
  readonly afterFailure: readonly string[];
}

/** A class whose instances nothing should keep for good. */
export interface ShortLived extends Pick<DeclaredLifecycle, 'class'> {
  /** The method that ends an instance, if it has one. */
  readonly tearDown: string | undefined;
}

export interface SourceFile {
  readonly path: string;
  /** Decoded, without a byte-order mark. */
  readonly text: string;
  /** False for a file that is read only as a caller or callee. */
  readonly reported: boolean;
  /** What the extension or the nearest `package.json` says; `unknown` leaves it to the syntax. */
  readonly format: 'module' | 'commonjs' | 'unknown';
  /** By default, `removed`. */
  readonly typeImports?: TypeImports;
}

/** What the compiler does with an import, not marked `type`, whose names are used only as types. */
export type TypeImports = 'removed' | 'kept' | 'either';

export type ImportStyle = 'import' | 'require';

export type Resolution =
  /** One of `Project.files`. */
  | { readonly kind: 'source'; readonly path: string }
  /** A module of Node, named without `node:`. */
  | { readonly kind: 'builtin'; readonly name: string }
  /** A package, installed or not, or a file that is no code: JSON, a style sheet, an image. */
  | { readonly kind: 'dependency' }
  /** Code of the project that is missing, unreadable or left out. */
  | { readonly kind: 'unread' };
