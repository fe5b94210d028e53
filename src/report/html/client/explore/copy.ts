import { button, fill } from '../shell/dom.ts';

const LABEL = 'Copy';
/** Milliseconds. */
const ANSWER_STAYS = 2000;

/** Copies `text` as it is, where `shown` has its controls spelt out. */
export function copyButtonFor(text: string, shown: HTMLElement): HTMLButtonElement {
  const answer = (word: string): void => {
    fill(made, [word]);
    setTimeout(() => fill(made, [LABEL]), ANSWER_STAYS);
  };
  const made = button({ 'aria-live': 'polite' }, () => void copy(text, shown).then(answer), LABEL);
  return made;
}

async function copy(text: string, shown: HTMLElement): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return 'Copied';
  } catch {
    // A page that came over plain HTTP has no clipboard. The reader can still copy a selection.
    getSelection()?.selectAllChildren(shown);
    return 'Selected';
  }
}
