import { button, element } from './dom.ts';
import { helpFor, hintsFor, type Key, listenFor } from './keys.ts';
import { restoreTheme, toggleTheme } from './theme.ts';

export interface View {
  readonly parts: readonly HTMLElement[];
  readonly keys: readonly Key[];
  /** Called once the parts are in the page, and so have their sizes. */
  readonly mounted?: () => void;
}

/** Shows a view between the masthead and the key hints. It gets the data that `pageOf` was given. */
export function start(viewOf: (data: unknown) => View): void {
  restoreTheme();
  readData()
    .then((data) => mount(viewOf(data)))
    .catch((error: unknown) => {
      const advice = 'The file may be incomplete, or the browser too old.';
      document.body.append(element('p', { class: 'empty' }, `This report cannot be shown. ${advice} ${String(error)}`));
    });
}

async function readData(): Promise<unknown> {
  const binary = atob(document.getElementById('data')?.textContent ?? '');
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).json();
}

function mount(view: View): void {
  const showHelp = (): void => help.showModal();
  const keys: Key[] = [
    ...view.keys,
    { keys: ['t'], help: 'Light or dark', act: toggleTheme },
    { keys: ['?'], help: 'This help', hint: 'all keys', act: showHelp },
  ];
  const help = helpFor(keys);
  document.querySelector('.masthead')?.append(button({}, toggleTheme, 'Theme'), button({}, showHelp, 'Keys'));
  document.body.append(...view.parts, hintsFor(keys), help);
  listenFor(keys);
  view.mounted?.();
}
