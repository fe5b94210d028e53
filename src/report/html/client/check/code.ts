/** One line of source, with its places marked. */
import { type Child, element } from '../shell/dom.ts';
import { counted } from '../shell/words.ts';
import type { Place } from './report.ts';
import { fileOf, type Focus, placesAt, spotOf } from './state.ts';
import type { Store } from './store.ts';
import { type Span, syntaxOf, endOfWord } from './syntax.ts';

/** Of a longer line only a part is drawn, so that a minified file costs no more than any other. */
const LONGEST = 400;

interface Line {
  readonly line: number;
  readonly text: string;
  readonly places: readonly Place[];
}

interface Mark extends Span {
  readonly place: Place;
}

export function codeOf(line: Line, store: Store): Child[] {
  const { text } = line;
  const { start, end } = shownPartOf(line, store.focus);
  const spans = [...syntaxOf(text.slice(start, end), start), ...highlightsOf(line, store.focus)];
  const children: Child[] = [start > 0 && gapOf(start)];
  let done = start;
  for (const mark of marksOf(line, start, end)) {
    children.push(...piecesOf(text, done, mark.start, spans));
    children.push(markOf(mark, piecesOf(text, mark.start, mark.end, spans), store));
    done = mark.end;
  }
  return [...children, ...piecesOf(text, done, end, spans), end < text.length && gapOf(text.length - end)];
}

function shownPartOf({ line, text }: Line, focus: Focus): { start: number; end: number } {
  const spot = spotOf(focus);
  const middle = spot?.line === line ? spot.column : 0;
  const start = Math.max(0, Math.min(middle - LONGEST / 2, text.length - LONGEST));
  return { start, end: Math.min(text.length, start + LONGEST) };
}

function gapOf(length: number): HTMLElement {
  return element('span', { class: 'gap' }, `… ${counted(length, 'character')} …`);
}

/** One mark a position, with the worst of its verdicts. */
function marksOf({ text, places }: Line, from: number, to: number): Mark[] {
  const shown = places.filter(
    ({ column }, index) => column > from && column <= to && column !== places[index - 1]?.column,
  );
  return shown.map((place, index) => {
    const start = place.column - 1;
    const next = (shown[index + 1]?.column ?? Infinity) - 1;
    return { place, start, end: Math.min(endOfWord(text, start), next, to), style: place.verdict };
  });
}

/** The value of the chosen place, and the word at which the place or its current step stands. */
function highlightsOf({ line, text }: Line, focus: Focus): Span[] {
  const { place } = focus;
  const spot = spotOf(focus);
  const spans: Span[] = [];
  if (spot?.line === line) spans.push({ start: spot.column - 1, end: endOfWord(text, spot.column - 1), style: 'spot' });
  if (!place || place.file !== fileOf(focus) || line < place.range.start.line || line > place.range.end.line)
    return spans;
  const start = line === place.range.start.line ? place.range.start.column - 1 : text.search(/\S|$/);
  const end = line === place.range.end.line ? place.range.end.column - 1 : text.length;
  return [...spans, { start, end, style: `value ${place.verdict}` }];
}

/** Spans may overlap, so the text is cut wherever one starts or ends. */
function piecesOf(text: string, from: number, to: number, spans: readonly Span[]): Child[] {
  const inner = spans.flatMap(({ start, end }) => [start, end]).filter((cut) => cut > from && cut < to);
  const cuts = [...new Set([from, ...inner])].sort((a, b) => a - b);
  return cuts.map((cut, index) => {
    const piece = text.slice(cut, cuts[index + 1] ?? to);
    const styles = spans.filter(({ start, end }) => start <= cut && cut < end).map(({ style }) => style);
    return piece && styles.length > 0 ? element('span', { class: styles.join(' ') }, piece) : piece;
  });
}

/** Where places share a position, each click goes on to the next of them. */
function markOf({ place, style }: Mark, pieces: readonly Child[], store: Store): HTMLElement {
  const mark = element('span', { class: `mark ${style}`, title: `${place.verdict}: ${place.message}` }, ...pieces);
  mark.addEventListener('click', () => {
    const places = placesAt(place);
    const chosen = places.findIndex((each) => each === store.focus.place);
    store.show({ place: chosen < 0 ? place : places[(chosen + 1) % places.length] });
  });
  return mark;
}
