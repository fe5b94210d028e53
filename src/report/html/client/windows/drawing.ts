/** The shapes of a plot. */
import type { Counts, Point } from '../../windows-data.ts';
import { type Curve, curvesOf } from './curves.ts';
import { HEIGHT, type Scale } from './scale.ts';
import { shape } from './svg.ts';

const PERCENTS = [0, 25, 50, 75, 100];

export function xAxisOf(scale: Scale, name: string): SVGElement {
  const { left, right, top, bottom } = scale;
  const ticks = scale
    .ticks()
    .flatMap((tick) => [
      shape('path', { d: `M${scale.x(tick)} ${top}V${bottom + 4}` }),
      shape('text', { class: 'tick', x: scale.x(tick), y: bottom + 17 }, String(tick)),
    ]);
  const title = shape('text', { x: (left + right) / 2, y: HEIGHT - 6 }, `${name}, at most (log scale)`);
  return shape('g', { class: 'axis x' }, ...ticks, title);
}

export function yAxisOf(scale: Scale): SVGElement {
  const { left, right, top, bottom } = scale;
  const ticks = PERCENTS.flatMap((percent) => [
    shape('path', { d: `M${left - 4} ${scale.y(percent / 100)}H${right}` }),
    shape('text', { class: 'tick', x: left - 8, y: scale.y(percent / 100), dy: 4 }, `${percent}%`),
  ]);
  const title = shape('text', { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` }, 'share of places');
  return shape('g', { class: 'axis y' }, ...ticks, title);
}

export function stepsOf(scale: Scale, points: readonly Point[], curve: Curve, total: number): SVGElement {
  const steps = points.map((point) => `H${scale.x(point.distance)}V${scale.y(point[curve] / total)}`);
  const d = `M${scale.left} ${scale.bottom}${steps.join('')}H${scale.right}`;
  return shape('path', { class: `curve stroke ${curve}`, d });
}

export function cursorOf(scale: Scale, point: Point, measured: Counts): SVGElement[] {
  const cx = scale.x(point.distance);
  const dots = curvesOf(measured).map((curve) =>
    shape('circle', { class: curve, cx, cy: scale.y(point[curve] / measured[curve]), r: 3.5 }),
  );
  return [shape('path', { d: `M${cx} ${scale.top}V${scale.bottom}` }), ...dots];
}
