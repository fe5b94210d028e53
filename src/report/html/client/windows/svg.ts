import { type Attributes, type Child, fill } from '../shell/dom.ts';

/** The attributes are the page's own words and numbers. Text goes through `fill`, as everywhere. */
export function shape(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, String(value));
  }
  fill(made, children);
  return made;
}
