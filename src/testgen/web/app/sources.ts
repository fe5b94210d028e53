/** The project's sources as the probes know them: where a point lies, and which lines have run. */
import { sep } from 'node:path';
import { at } from '../../../ir/collections.ts';
import { Locations, type Text } from '../../../rules/locations.ts';
import { countWhile } from '../../../runtime/state/shifts.ts';
import { spotsIn } from '../../../runtime/state/stack.ts';

export interface Source extends Text {
  /** The point of its first character. */
  readonly base: number;
  readonly isReported: boolean;
  /** Their points, in order. */
  readonly statements: readonly number[];
}

export interface Place {
  readonly file: string;
  readonly line: number;
}

export class Sources {
  readonly covered = new Set<number>();
  /** Those that the app hands to the browser. Unless it also runs them, they are no part of the server. */
  readonly served = new Set<Source>();
  private readonly locations: Locations;

  constructor(
    readonly all: readonly Source[],
    cwd: string,
    /** The folder that holds the copy, and the way from its paths to the user's. */
    private readonly copy: { readonly root: string; readonly withOriginalPaths: (text: string) => string },
  ) {
    this.locations = new Locations(cwd);
  }

  placeAt(point: number): Place | undefined {
    const source = this.sourceAt(point);
    return source && this.placeIn(source, point - source.base);
  }

  placeIn(text: Text, offset: number): Place {
    const { file, line } = this.locations.of(text, offset);
    return { file, line };
  }

  /** The innermost place of a stack that is the project's own. */
  placeOn(stack: string): Place | undefined {
    for (const { path, line } of spotsIn(stack)) {
      const place = this.ownPlace(path, line);
      if (place) return place;
    }
    return undefined;
  }

  /** Nothing for a path that is not in the copy, or is a library's. */
  ownPlace(path: string, line: number): Place | undefined {
    const original = this.copy.withOriginalPaths(path);
    const isOwn = original !== path && !path.slice(this.copy.root.length).includes(`${sep}node_modules${sep}`);
    return isOwn ? { file: this.locations.nameOf(original), line } : undefined;
  }

  /** The text of the line, as far as it lies near the point. */
  textAround(point: number): string {
    const { text = '', base = 0 } = this.sourceAt(point) ?? {};
    const offset = point - base;
    return text.slice(Math.max(offset - 200, text.lastIndexOf('\n', offset)), offset + 1);
  }

  /** Of the lines on which a statement begins, by file. */
  lines(): { file: string; covered: number; all: number }[] {
    return this.all.flatMap((source) => {
      const linesOf = (points: readonly number[]): number =>
        new Set(points.map((point) => this.placeIn(source, point - source.base).line)).size;
      const covered = linesOf(source.statements.filter((point) => this.covered.has(point)));
      const counts = source.isReported && source.statements.length > 0 && (covered > 0 || !this.served.has(source));
      return counts ? [{ file: this.locations.nameOf(source.path), covered, all: linesOf(source.statements) }] : [];
    });
  }

  private sourceAt(point: number): Source | undefined {
    return this.all[countWhile(this.all.length, (index) => at(this.all, index).base <= point) - 1];
  }
}
