/** What the analysis tells the generators of a project. It is plain data, since it comes from another thread. */
import type { Constant } from '../../ir/kinds.ts';
import type { Compiled, Entry } from '../executor/protocol.ts';
import type { Shape } from './shape.ts';

export type Mutability = 'mutable' | 'immutable' | 'unknown';

export interface Subject {
  /** Paths are those of the project, not of its copy. */
  readonly files: readonly File[];
  /** The modules that a test may import. */
  readonly entries: readonly PublicEntry[];
  /** By number. A module's top level is one too. */
  readonly functions: readonly Routine[];
  /** For each block, the number of its function. */
  readonly blockOwners: readonly number[];
  /** The project's own types, by name. */
  readonly declared: ReadonlyMap<string, Shape>;
  /** The names of fields that are declared private or protected, and nowhere public. */
  readonly hiddenFields: ReadonlySet<string>;
  readonly warnings: readonly string[];
}

export interface File extends Omit<Compiled, 'code'> {
  readonly text: string;
  /** As CommonJS: with the executor's probes, and without. */
  readonly probed: string;
  readonly plain: string;
}

export interface PublicEntry extends Entry {
  /** What to call its exports as a whole. */
  readonly name: string;
}

export interface Routine {
  readonly name: string;
  readonly path: string;
  readonly pos: number;
  /** The number of the top level of its module. */
  readonly module: number;
  /** It lies in the paths that were named. */
  readonly isWanted: boolean;
  /** Outside code can call it, and is not asked to keep off. */
  readonly isPublic: boolean;
  readonly isAsync: boolean;
  /** It gives a value, and assigns no variable from around it. */
  readonly isQuery: boolean;
  readonly self: Mutability;
  readonly params: readonly Parameter[];
  /** As it is declared. */
  readonly result: Shape | undefined;
  /** What its code spells out, with texts that its regular expressions match. */
  readonly constants: readonly Constant[];
  readonly keys: readonly string[];
  readonly callees: readonly number[];
}

export interface Parameter {
  readonly name: string;
  readonly declared: Shape | undefined;
  /** What the code does with it. */
  readonly used: Shape;
  /** By its declaration or its default. */
  readonly isOptional: boolean;
  /** In JavaScript: the code tests whether it is there, or how many arguments there are. */
  readonly isTested: boolean;
  /** Then the shapes are those of one element. */
  readonly isRest: boolean;
  readonly mutability: Mutability;
}
