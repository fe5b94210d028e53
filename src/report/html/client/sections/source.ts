import type { SourceLine } from '../../source-line.ts';
import { element } from '../shell/dom.ts';

/** `colour` is the class that gives the marks their ink. */
export function sourceOf(lines: readonly SourceLine[], colour: string): HTMLElement {
  return lines.length > 0
    ? element('div', { class: `source ${colour}` }, ...lines.map(lineOf))
    : element('p', { class: 'faint' }, 'This source is not in the report.');
}

function lineOf([line, before, value, after]: SourceLine): HTMLElement {
  const code = element('span', { class: 'code' }, before, value && element('mark', {}, value), after);
  return element('div', { class: 'line' }, element('span', { class: 'faint' }, String(line)), code);
}
