/** The only way by which text gets into a page. It is never parsed as markup, and its controls are spelt out. */
import { visible } from '../../../visible.ts';

export type Child = Node | string | false | undefined;

/** An attribute that is `undefined` is left out. */
export type Attributes = Record<string, string | number | boolean | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, visible(String(value)));
  }
  fill(made, children);
  return made;
}

export function fill(parent: Element, children: readonly Child[]): void {
  parent.replaceChildren();
  for (const child of children) {
    if (child) parent.append(typeof child === 'string' ? child.split('\t').map(visible).join('\t') : child);
  }
}

export function button(attributes: Attributes, act: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  made.addEventListener('click', act);
  return made;
}

/** Redraws, and gives the focus back to the element with the same `data-focus`, or else to the fallback. */
export function keepingFocus(redraw: () => void, fallback: () => HTMLElement): void {
  const before = document.activeElement;
  redraw();
  if (!(before instanceof HTMLElement) || before === document.body || before.checkVisibility()) return;
  const { focus } = before.dataset;
  const successor = focus && document.querySelector<HTMLElement>(`[data-focus="${CSS.escape(focus)}"]`);
  (successor || fallback()).focus({ preventScroll: true });
}
