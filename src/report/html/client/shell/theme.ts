const STORED = 'nullius-theme';
const { dataset } = document.documentElement;

export function restoreTheme(): void {
  withStorage((storage) => apply(storage.getItem(STORED) ?? undefined));
}

/** Back at the system's theme, the page follows the system again. */
export function toggleTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const wanted = (dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  apply(wanted === system ? undefined : wanted);
  withStorage((storage) => (wanted === system ? storage.removeItem(STORED) : storage.setItem(STORED, wanted)));
}

function apply(theme: string | undefined): void {
  if (theme === undefined) delete dataset.theme;
  else dataset.theme = theme;
}

function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    // A sandboxed frame has no storage. The choice then lasts as long as the page.
  }
}
