import type { DefaultTreeAdapterTypes as Dom } from 'parse5';

/** In the order of the document. */
export function elementsIn(top: Dom.ParentNode): Dom.Element[] {
  const elements: Dom.Element[] = [];
  const pending = top.childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!('tagName' in node)) continue;
    elements.push(node);
    for (const child of node.childNodes.toReversed()) pending.push(child);
  }
  return elements;
}

export const attributeOf = ({ attrs }: Dom.Element, name: string): string | undefined =>
  attrs.find((attribute) => attribute.name === name)?.value;

export const textIn = ({ childNodes }: Dom.Element): string =>
  childNodes.map((child) => ('value' in child ? child.value : '')).join('');
