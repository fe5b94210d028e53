import { element } from '../shell/dom.ts';
import { Rows } from '../shell/rows.ts';
import { codeOf } from './code.ts';
import { testOf } from './filter.ts';
import type { Place, SourceFile } from './report.ts';
import { fileOf, spotOf } from './state.ts';
import type { Part, Store } from './store.ts';
import { severityOf, signOf } from './verdicts.ts';

const LINE_HEIGHT = 22;

interface Listing {
  readonly file: SourceFile | undefined;
  readonly lines: readonly string[];
  readonly placesByLine: ReadonlyMap<number, readonly Place[]>;
}

export function sourcePart(store: Store): Part {
  const rows = new Rows(LINE_HEIGHT, { class: 'source', role: 'region', 'aria-label': 'Source' });
  let listing = listingOf(undefined);
  const draw = (): void => {
    const file = fileOf(store.focus);
    const isNew = file !== listing.file;
    if (isNew) listing = listingOf(file);
    if (isNew) rows.node.scrollTo(0, 0);
    const wanted = spotOf(store.focus) ?? (isNew ? worstOf(file?.places.filter(testOf(store.filter))) : undefined);
    const { scrollLeft } = rows.node;
    rows.show(listing.lines.length, (index) => lineOf(index + 1, listing, store), wanted && wanted.line - 1);
    rows.node.scrollLeft = scrollLeft;
    revealColumn(rows.node);
  };
  return { node: rows.node, draw };
}

function listingOf(file: SourceFile | undefined): Listing {
  const placesByLine = new Map<number, Place[]>();
  for (const place of file?.places ?? []) {
    const places = placesByLine.get(place.line) ?? [];
    places.push(place);
    placesByLine.set(place.line, places);
  }
  return { file, lines: file?.source?.trimEnd().split('\n') ?? [], placesByLine };
}

function worstOf(places: readonly Place[] = []): Place | undefined {
  return places.toSorted((a, b) => severityOf(b.verdict) - severityOf(a.verdict))[0];
}

function revealColumn(view: HTMLElement): void {
  const spot = view.querySelector('.spot')?.getBoundingClientRect();
  if (!spot) return;
  const { left, right, width } = view.getBoundingClientRect();
  const gutter = view.querySelector('.gutter')?.clientWidth ?? 0;
  const end = spot.right - left + view.scrollLeft;
  if (spot.left < left + gutter || spot.right > right) view.scrollLeft = end < width ? 0 : end - width / 2;
}

function lineOf(line: number, { file, lines, placesByLine }: Listing, store: Store): HTMLElement {
  const passes = testOf(store.filter);
  const places = placesByLine.get(line)?.filter((place) => place === store.focus.place || passes(place)) ?? [];
  const worst = worstOf(places)?.verdict;
  const isCurrent = spotOf(store.focus)?.line === line;
  const sign = worst !== undefined && worst !== 'safe' && signOf(worst);
  return element(
    'div',
    { class: 'line', 'aria-current': isCurrent },
    element('span', { class: 'gutter' }, stepOn(line, file, store), element('span', {}, String(line)), sign),
    element('span', { class: 'code' }, ...codeOf({ line, text: lines[line - 1] ?? '', places }, store)),
    isCurrent && noteOf(store),
  );
}

/** The number of a step on this line: of the current one, if it is here. */
function stepOn(line: number, file: SourceFile | undefined, store: Store): HTMLElement | undefined {
  const { place, step: current } = store.focus;
  const steps = place?.trace.flatMap((each, index) => (each.file === file && each.line === line ? [index + 1] : []));
  const step = steps?.find((each) => each === current) ?? steps?.[0];
  if (step === undefined) return undefined;
  const href = store.linkTo({ place, step });
  return element('a', { class: 'number', href, tabindex: -1, 'aria-current': step === current }, String(step));
}

function noteOf({ focus: { place, step } }: Store): HTMLElement | undefined {
  if (step !== undefined) return element('span', { class: 'note' }, place?.trace[step - 1]?.note.replaceAll('`', ''));
  return place?.value && element('span', { class: `note ${place.verdict}` }, `can be ${place.value}`);
}
