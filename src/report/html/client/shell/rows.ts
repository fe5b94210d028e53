import { type Attributes, element, fill } from './dom.ts';

/** Drawn beyond each edge, so that scrolling shows no gap. */
const SPARE_ROWS = 12;

/** A scrolling list of rows of one height, of which only those in sight are in the page. */
export class Rows {
  readonly node: HTMLElement;
  readonly #sheet = element('div', { class: 'sheet' });
  readonly #height: number;
  readonly #drawn = new Map<number, HTMLElement>();
  #count = 0;
  #rowAt: (index: number) => HTMLElement = () => element('div');

  constructor(height: number, attributes: Attributes) {
    this.#height = height;
    this.node = element('div', { tabindex: 0, ...attributes }, this.#sheet);
    this.node.classList.add('rows');
    this.node.style.setProperty('--row', `${height}px`);
    this.node.addEventListener('scroll', () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.node);
  }

  /** Replaces the rows, and scrolls to the `wanted` one unless it is in sight. */
  show(count: number, rowAt: (index: number) => HTMLElement, wanted?: number): void {
    this.#count = count;
    this.#rowAt = rowAt;
    this.#sheet.style.height = `${count * this.#height}px`;
    // The old padding could keep a shorter sheet too tall.
    this.#sheet.style.paddingTop = '0';
    this.#drawn.clear();
    fill(this.#sheet, []);
    if (wanted !== undefined) this.#reveal(wanted);
    this.#draw();
  }

  #reveal(index: number): void {
    const { scrollTop, clientHeight } = this.node;
    const top = index * this.#height;
    if (top >= scrollTop && top + this.#height <= scrollTop + clientHeight) return;
    this.node.scrollTop = top - (clientHeight - this.#height) / 2;
  }

  /** A row that stays in sight is kept, and with it any text that is selected there. */
  #draw(): void {
    const { scrollTop, clientHeight } = this.node;
    const first = Math.max(0, Math.floor(scrollTop / this.#height) - SPARE_ROWS);
    const end = Math.min(this.#count, Math.ceil((scrollTop + clientHeight) / this.#height) + SPARE_ROWS);
    for (const [index, row] of this.#drawn) {
      if (index >= first && index < end) continue;
      row.remove();
      this.#drawn.delete(index);
    }
    for (let index = end - 1; index >= first; index--) {
      if (this.#drawn.has(index)) continue;
      this.#drawn.set(index, this.#sheet.insertBefore(this.#rowAt(index), this.#drawn.get(index + 1) ?? null));
    }
    this.#sheet.style.paddingTop = `${first * this.#height}px`;
  }
}
