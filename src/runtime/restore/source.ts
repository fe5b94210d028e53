/** A file of the project as it is now, opened at the places that a test needs. */
import { isClass, outlineOf, type Place } from '../state/outline.ts';
import { Lines, Shifts } from '../state/shifts.ts';
import { originIn, type Spot } from '../state/stack.ts';
import type { Compiled } from './compile.ts';
import { type Evaluator, hooks, META, type Opened } from './hooks.ts';
import { Opening } from './opening.ts';
import type { TestSource } from './state.ts';

const { SourceMap } = process.getBuiltinModule('node:module');
const { pathToFileURL } = process.getBuiltinModule('node:url');

export class Source {
  readonly top: Place;
  readonly opened: string;
  private readonly shifts: Shifts;
  private readonly lines: { readonly original: Lines; readonly opened: Lines };
  private readonly numbers = new Map<Place, number>();
  private readonly places = new Map<string, Place | undefined>();

  /** `paths` are those of the places to open. Throws if the text does not parse. */
  constructor(
    readonly path: string,
    readonly file: TestSource,
    private readonly compiled: Compiled,
    paths: Iterable<string>,
  ) {
    this.top = outlineOf(compiled.text, file.format);
    const opening = new Opening(compiled.text);
    const named = [...paths].flatMap((one) => this.placeAt(one) ?? []);
    const sealed = named.flatMap(({ ancestors }) => ancestors.filter(({ privates }) => privates.length > 0));
    for (const place of new Set([this.top, ...named, ...sealed])) {
      this.numbers.set(place, hooks().opened.push([]) - 1);
      opening.open(place, hooks().opened.length - 1);
    }
    if (file.format === 'module') opening.openModule(this.top, file.detached ?? []);
    const { text, insertions } = opening.result();
    [this.opened, this.shifts] = [text, new Shifts(insertions)];
    this.lines = { original: new Lines(compiled.text), opened: new Lines(text) };
  }

  placeAt(path: string): Place | undefined {
    if (!this.places.has(path)) this.places.set(path, this.top.find(path));
    return this.places.get(path);
  }

  openedAt(place: Place | undefined): readonly Opened[] {
    return (place && hooks().opened[this.numbers.get(place) ?? -1]) ?? [];
  }

  /** As the file has it. */
  original({ start, end }: { start: number; end: number }): string {
    return this.compiled.text.slice(start, end);
  }

  /** As the engine gets it. */
  slice(start: number, end: number): string {
    return this.opened.slice(this.shifts.forth(start), this.shifts.forth(end - 1) + 1);
  }

  /** Whether a function was made from this place. The text of a method begins with its key. */
  isTextOf(place: Place, text: string): boolean {
    const own = this.slice(place.node.start, place.node.end);
    return place.isMethod && !isClass(place.node) ? text.endsWith(own) : text === own;
  }

  /** Evaluates a part of the text, between `before` and `after`, so that a stack trace shows it where it stands. */
  evaluate(evaluate: Evaluator, before: string, start: number, end: number, after: string): unknown {
    const { line, column } = this.lines.opened.positionOf(this.shifts.forth(start));
    const margin = '\n'.repeat(line - 1) + ' '.repeat(Math.max(0, column - 1 - (line === 1 ? before.length : 0)));
    const text =
      this.file.format === 'module'
        ? this.slice(start, end).replace(/\bimport\.meta\b/g, META)
        : this.slice(start, end);
    const url = pathToFileURL(this.path).href.replaceAll("'", '%27');
    return evaluate(`${before}${margin}${text}${after}\n//# sourceURL=${url}`);
  }

  /** From a position in the opened text to one in the file. */
  locate({ line, column }: Spot): Spot {
    const offset = this.shifts.back(this.lines.opened.offsetOf(line, column));
    const spot = { path: this.path, ...this.lines.original.positionOf(offset) };
    const { map } = this.compiled;
    const origin = map ? originIn(new SourceMap(JSON.parse(map)), spot) : undefined;
    return origin ? { ...origin, path: this.path } : spot;
  }
}
