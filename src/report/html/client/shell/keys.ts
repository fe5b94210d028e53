/** One table gives the bindings, the hints and the help, so that they cannot disagree. */
import { button, element } from './dom.ts';

export interface Key {
  readonly keys: readonly string[];
  readonly help: string;
  /** A word or two for the foot of the page. */
  readonly hint?: string;
  /** Gets the position in `keys` of the one that was pressed. */
  readonly act: (index: number) => void;
}

export function listenFor(keys: readonly Key[]): void {
  document.addEventListener('keydown', (event) => {
    const bound = keys.find((key) => key.keys.includes(event.key));
    if (!bound || isMeantForOthers(event)) return;
    event.preventDefault();
    bound.act(bound.keys.indexOf(event.key));
  });
}

function isMeantForOthers({ ctrlKey, metaKey, altKey, target }: KeyboardEvent): boolean {
  const isTyping = target instanceof HTMLInputElement;
  return ctrlKey || metaKey || altKey || isTyping || document.querySelector('dialog[open]') !== null;
}

export function hintsFor(keys: readonly Key[]): HTMLElement {
  const hints = keys.map((key) => key.hint && element('span', {}, ...capsOf(key), ` ${key.hint}`));
  return element('footer', { class: 'hints' }, ...hints);
}

export function helpFor(keys: readonly Key[]): HTMLDialogElement {
  const rows = keys.flatMap((key) => [element('dt', {}, ...capsOf(key)), element('dd', {}, key.help)]);
  const dialog: HTMLDialogElement = element(
    'dialog',
    { 'aria-label': 'Keys', closedby: 'any' },
    element('h2', {}, 'Keys'),
    element('dl', { class: 'facts' }, ...rows),
    button({}, () => dialog.close(), 'Close'),
  );
  return dialog;
}

function capsOf({ keys }: Key): HTMLElement[] {
  return keys.map((key) => element('kbd', {}, key === 'Escape' ? 'Esc' : key));
}
