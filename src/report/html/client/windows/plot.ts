import type { Counts, Distribution, Point } from '../../windows-data.ts';
import { element, fill } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';
import { CURVE_NAMES, curvesOf, shareOf, swatchOf } from './curves.ts';
import { cursorOf, stepsOf, xAxisOf, yAxisOf } from './drawing.ts';
import { HEIGHT, Scale } from './scale.ts';
import { shape } from './svg.ts';

const MOVES: Record<string, number> = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
  End: Infinity,
  Home: -Infinity,
};

/** A step plot with a cursor. To a screen reader it is a slider, which says the values as it moves. */
export class Plot {
  readonly canvas: HTMLElement;
  readonly readout = element('div', { class: 'readout', 'aria-hidden': true });
  readonly #cursor = shape('g', { class: 'cursor' });
  readonly #distribution: Distribution;
  readonly #measured: Counts;
  #chosen = 0;

  constructor(distribution: Distribution, measured: Counts) {
    this.#distribution = distribution;
    this.#measured = measured;
    this.canvas = element('div', {
      class: 'canvas',
      tabindex: 0,
      role: 'slider',
      'aria-label': `Share of places by ${distribution.name}`,
      'aria-valuemin': distribution.points[0]?.distance,
      'aria-valuemax': distribution.points.at(-1)?.distance,
    });
    this.canvas.addEventListener('pointermove', (event) => this.#follow(event));
    this.canvas.addEventListener('pointerdown', (event) => this.#follow(event));
    this.canvas.addEventListener('keydown', (event) => this.#obey(event));
  }

  /** It is drawn anew for each width, since a scaled drawing would shrink its labels. */
  mount(): void {
    this.#draw();
    new ResizeObserver(() => this.#draw()).observe(this.canvas);
  }

  get #scale(): Scale {
    return new Scale(this.canvas.clientWidth, this.#distribution.points.at(-1)?.distance ?? 0);
  }

  #draw(): void {
    const { name, points } = this.#distribution;
    const scale = this.#scale;
    const curves = curvesOf(this.#measured).map((curve) => stepsOf(scale, points, curve, this.#measured[curve]));
    const parts = [xAxisOf(scale, name), yAxisOf(scale), ...curves, this.#cursor];
    fill(this.canvas, [shape('svg', { width: '100%', height: HEIGHT, 'aria-hidden': true }, ...parts)]);
    this.#choose(this.#chosen);
  }

  #follow({ clientX }: PointerEvent): void {
    const x = clientX - this.canvas.getBoundingClientRect().left;
    const scale = this.#scale;
    const gaps = this.#distribution.points.map(({ distance }) => Math.abs(scale.x(distance) - x));
    this.#choose(gaps.indexOf(Math.min(...gaps)));
  }

  #obey(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.#choose(Math.max(0, Math.min(this.#distribution.points.length - 1, this.#chosen + move)));
  }

  #choose(index: number): void {
    const point = this.#distribution.points[index];
    if (!point) return;
    this.#chosen = index;
    fill(this.#cursor, cursorOf(this.#scale, point, this.#measured));
    this.#tell(point);
  }

  #tell(point: Point): void {
    const bound = `At most ${numeral(point.distance)}`;
    const values = curvesOf(this.#measured).map((curve) => ({
      curve,
      share: shareOf(point[curve], this.#measured[curve]),
    }));
    const rows = values.map(({ curve, share }) => element('span', {}, swatchOf(curve), share));
    fill(this.readout, [element('b', {}, bound), ...rows]);
    const spoken = values.map(({ curve, share }) => `${CURVE_NAMES[curve]}: ${share}`);
    this.canvas.ariaValueNow = String(point.distance);
    this.canvas.ariaValueText = [bound, ...spoken].join('. ');
  }
}
