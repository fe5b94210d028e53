/** The four plots, with their legend and their tables. */
import type { Counts, Distribution, Metric, WindowsData } from '../../windows-data.ts';
import { element } from '../shell/dom.ts';
import { counted, numeral, prose } from '../shell/words.ts';
import { CURVE_NAMES, curvesOf, shareOf, swatchOf } from './curves.ts';
import { folded } from '../sections/folded.ts';
import { Plot } from './plot.ts';

const MEANINGS: Record<Metric['key'], string> = {
  inliningDepth: 'Levels of calls between check and use',
  methodSet: 'Functions that ran between check and use',
  flowCount: 'Times the value was stored in a field',
  fieldSet: 'Distinct fields that the value went through',
};

export function distributionsOf(data: WindowsData): { node: HTMLElement; plots: Plot[] } {
  const { measured, library } = data;
  const figures = measured.all > 0 ? data.distributions.map((each) => figureOf(each, measured)) : [];
  const node = element(
    'section',
    {},
    element('h2', {}, 'Distance from the last check'),
    measured.all > 0 ? legendOf(measured) : element('p', { class: 'empty' }, 'No place was measured.'),
    library.all > 0 && element('p', { class: 'left-out faint' }, ...prose(leftOutOf(data))),
    measured.all > 0 && element('div', { class: 'plots' }, ...figures.map(({ figure }) => figure)),
  );
  return { node, plots: figures.map(({ plot }) => plot) };
}

function legendOf({ all, unproved }: Counts): HTMLElement {
  const withoutProof = `${CURVE_NAMES.unproved} by \`check\`: ${unproved > 0 ? counted(unproved, 'place') : 'none'}`;
  return element(
    'ul',
    { class: 'legend' },
    element('li', {}, swatchOf('all'), `${CURVE_NAMES.all}: ${counted(all, 'place')}`),
    element('li', {}, swatchOf('unproved'), ...prose(withoutProof)),
  );
}

function leftOutOf({ library: { all, unproved }, heap }: WindowsData): string {
  const fields = heap ? '' : " With `--no-heap`, whatever is read from a field counts as a library's.";
  const places = `${counted(all, 'place')} that a library's value comes to unchecked`;
  return `Left out of the curves: ${places}, ${numeral(unproved)} of them without a proof.${fields}`;
}

function figureOf(distribution: Distribution, measured: Counts): { figure: HTMLElement; plot: Plot } {
  const { key, name } = distribution;
  const plot = new Plot(distribution, measured);
  const figure = element(
    'figure',
    {},
    element('figcaption', {}, element('h3', {}, name), element('p', { class: 'faint' }, MEANINGS[key])),
    plot.canvas,
    plot.readout,
    folded([`Table of ${name}`], () => tableOf(distribution, measured)),
  );
  return { figure, plot };
}

function tableOf({ name, points }: Distribution, measured: Counts): HTMLElement {
  const curves = curvesOf(measured);
  const heads = ['At most', ...curves.map((curve) => CURVE_NAMES[curve])];
  const rows = points.map((point) => {
    const cells = curves.map((curve) => element('td', {}, shareOf(point[curve], measured[curve])));
    return element('tr', {}, element('th', { scope: 'row' }, numeral(point.distance)), ...cells);
  });
  const table = element(
    'table',
    { 'aria-label': `Share of places by ${name}` },
    element('thead', {}, element('tr', {}, ...heads.map((head) => element('th', { scope: 'col' }, head)))),
    element('tbody', {}, ...rows),
  );
  return element('div', { class: 'values', tabindex: 0 }, table);
}
